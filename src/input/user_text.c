#include "input/user_text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

enum { FIRST_READ = 1 << 16, UTF8_GROWTH = 3, DOS_END_OF_FILE = 0x1A };

typedef struct {
    const char *name, *mark;
    size_t mark_size;
} Encoding;

/* UTF-32LE's mark begins with UTF-16LE's, so it comes first. */
static const Encoding MARKED[] = {
    {"UTF-8", "\xEF\xBB\xBF", 3}, {"UTF-32LE", "\xFF\xFE\0\0", 4}, {"UTF-32BE", "\0\0\xFE\xFF", 4},
    {"UTF-16LE", "\xFF\xFE", 2},  {"UTF-16BE", "\xFE\xFF", 2},
};

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0U) == 0x80U;
}

/* The length of the well-formed UTF-8 character that starts `size` bytes, or 0. */
static size_t character_length(const char *at, size_t size)
{
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned lead = (unsigned char)*at;
    if (lead < 0x80)
        return 1;
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC0 || lead > 0xF4 || length > size)
        return 0;
    uint32_t code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(at[i]))
            return 0;
        code = code << 6 | ((unsigned char)at[i] & 0x3FU);
    }
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= SMALLEST[length] && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

static bool is_utf8(const char *bytes, size_t size)
{
    size_t at = 0, length = 1;
    while (at < size && length > 0)
        at += length = character_length(bytes + at, size - at);
    return at == size;
}

static Encoding detect_encoding(const char *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(MARKED); i++)
        if (size >= MARKED[i].mark_size && memcmp(bytes, MARKED[i].mark, MARKED[i].mark_size) == 0)
            return MARKED[i];
    /* Our files begin with ASCII, of which UTF-16 leaves every other byte 0. */
    if (size >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return (Encoding){.name = "UTF-16LE"};
    if (size >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3])
        return (Encoding){.name = "UTF-16BE"};
    return (Encoding){.name = is_utf8(bytes, size) ? "UTF-8" : "WINDOWS-1252"};
}

static void unify_line_ends(char *text)
{
    char *out = text;
    for (const char *in = text; *in && !(*in == DOS_END_OF_FILE && !in[1]); in++)
        if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n')
            *out++ = '\n';
    *out = '\0';
}

static bool convert(const char *name, const char *bytes, size_t size, char *text, Error *error)
{
    Encoding encoding = detect_encoding(bytes, size);
    iconv_t converter = iconv_open("UTF-8", encoding.name);
    if ((intptr_t)converter == -1)
        return RAISE_AT(error, (Place){.source = name},
                        "this system cannot decode %s; save the file as UTF-8", encoding.name);
    char *in = (char *)bytes + encoding.mark_size, *out = text;
    size_t in_left = size - encoding.mark_size, out_left = UTF8_GROWTH * size;
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    *out = '\0';
    if (text + strlen(text) != out)
        return RAISE_AT(error, (Place){.source = name},
                        "this is not a text file; save it as plain text, a spreadsheet as CSV");
    unify_line_ends(text);
    if (in_left > 0)
        return RAISE_AT(error, text_place(name, text, text + strlen(text)),
                        "byte 0x%02X is not valid %s; save the file as UTF-8", (unsigned char)*in,
                        encoding.name);
    return true;
}

char *text_decode(const char *name, const char *bytes, size_t size, Error *error)
{
    char *text = malloc(UTF8_GROWTH * size + 1);
    if (text ? convert(name, bytes, size, text, error) : RAISE_NO_MEMORY(error))
        return text;
    free(text);
    return NULL;
}

char *problem_text(const char *name, const char *text, Error *error)
{
    size_t size = strlen(text);
    if (size <= MAX_PROBLEM_BYTES)
        return text_decode(name, text, size, error);
    error_set_at(error, (Place){.source = name}, "the text is larger than the limit of %d MiB",
                 MAX_PROBLEM_BYTES >> 20);
    return NULL;
}

static bool refuse_file(const char *path, Error *error)
{
    const char *cause = errno == ENOENT   ? "no such file; check its name and folder"
                        : errno == EISDIR ? "this is a folder; name a file"
                                          : strerror(errno);
    return RAISE_AT(error, (Place){.source = path}, "%s", cause);
}

/* A pipe has no size to ask for, so the buffer grows. */
static bool read_bytes(FILE *stream, const char *path, size_t max_bytes, char **bytes, size_t *size,
                       Error *error)
{
    for (size_t capacity = FIRST_READ;; capacity *= 2) {
        if (capacity > max_bytes)
            capacity = max_bytes + 1;
        char *larger = realloc(*bytes, capacity);
        if (!larger)
            return RAISE_NO_MEMORY(error);
        *bytes = larger;
        *size += fread(larger + *size, 1, capacity - *size, stream);
        if (*size > max_bytes)
            return RAISE_AT(error, (Place){.source = path},
                            "the file is larger than the limit of %zu MiB; is it the right one?",
                            max_bytes >> 20);
        if (*size < capacity)
            return !ferror(stream) || refuse_file(path, error);
    }
}

char *text_read(const char *path, size_t max_bytes, Error *error)
{
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        refuse_file(path, error);
        return NULL;
    }
    char *bytes = NULL, *text = NULL;
    size_t size = 0;
    if (read_bytes(stream, path, max_bytes, &bytes, &size, error))
        text = text_decode(path, bytes, size, error);
    fclose(stream);
    free(bytes);
    return text;
}

const char *text_next(const char *at)
{
    do
        at++;
    while (is_continuation(*at));
    return at;
}

Place text_place(const char *name, const char *text, const char *at)
{
    Place place = {name, 1, 1};
    for (; text < at && *text; text = text_next(text)) {
        place.line += *text == '\n';
        place.column = *text == '\n' ? 1 : place.column + 1;
    }
    return place;
}

static int fold(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c == '_' ? '-' : c;
}

bool text_same_word(const char *a, const char *b)
{
    while (*a && fold(*a) == fold(*b))
        a++, b++;
    return !*a && !*b;
}

static bool is_control(const char *at)
{
    unsigned lead = (unsigned char)at[0];
    return (lead < ' ' && lead != '\n') || lead == 0x7F ||
           (lead == 0xC2 && (unsigned char)at[1] < 0xA0);
}

void text_neutralise(char *text)
{
    const char *in = text, *end = text + strlen(text);
    while (in < end) {
        size_t length = character_length(in, (size_t)(end - in));
        if (length == 0 || is_control(in)) {
            *text++ = '?';
        } else {
            memmove(text, in, length);
            text += length;
        }
        in += length ? length : 1;
    }
    *text = '\0';
}

Excerpt excerpt(const char *text)
{
    static const char SPACES[] = " \t\n";
    Excerpt result = {{0}};
    size_t length = 0;
    text += strspn(text, SPACES);
    while (*text && length < EXCERPT_BYTES) {
        size_t gap = strspn(text, SPACES);
        if (gap == 0)
            result.text[length++] = *text++;
        else if (*(text += gap))
            result.text[length++] = ' ';
    }
    if (text[strspn(text, SPACES)]) {
        for (; length > 0 && is_continuation(*text); text--)
            length--;
        memcpy(result.text + length, "...", sizeof "...");
    }
    text_neutralise(result.text);
    return result;
}
