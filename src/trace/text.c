#include "trace/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 100, ELLIPSIS_WIDTH = 3, REPLACEMENT_SIZE = 3 };

typedef struct {
    uint32_t code;
    const char *bytes;
    size_t size;
} Character;

static const Character REPLACEMENT = {0xFFFD, "\xEF\xBF\xBD", REPLACEMENT_SIZE};

/* Decodes one character, and moves past it. */
static Character next_character(const char **text)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const char *start = (*text)++;
    uint32_t code = (unsigned char)*start;
    if (code < 0x80)
        return (Character){code, start, 1};
    if (code < 0xC0 || code > 0xF4)
        return REPLACEMENT;
    size_t size = code < 0xE0 ? 2 : code < 0xF0 ? 3 : 4;
    code &= 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        uint32_t byte = (unsigned char)start[i];
        if ((byte & 0xC0U) != 0x80U)
            return REPLACEMENT;
        code = code << 6 | (byte & 0x3FU);
    }
    if (code < smallest[size] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return REPLACEMENT;
    *text = start + size;
    return (Character){code, start, size};
}

/* Terminals act on these, or XML forbids them. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0xFFFE || code == 0xFFFF;
}

static const char *escape_of(uint32_t code, Syntax syntax)
{
    /* Paje has no escapes at all, and Graphviz expands entities in labels. */
    static const char *const escapes[][128] = {
        [SYNTAX_PAJE] = {['"'] = "'"},
        [SYNTAX_DOT] = {['"'] = "\\\"", ['\\'] = "\\\\", ['&'] = "&amp;"},
        [SYNTAX_XML] = {['"'] = "&quot;", ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;"}};
    if (is_control(code))
        return " ";
    return code < 128 ? escapes[syntax][code] : NULL;
}

int text_width(const char *text)
{
    int width = 0;
    for (; text && *text && width < LONGEST_LINE; width++)
        next_character(&text);
    return text && *text ? width + ELLIPSIS_WIDTH : width;
}

static void print_next(FILE *stream, const char **text, Syntax syntax)
{
    Character character = next_character(text);
    const char *escape = escape_of(character.code, syntax);
    if (escape)
        fputs(escape, stream);
    else
        fwrite(character.bytes, 1, character.size, stream);
}

void text_print(FILE *stream, const char *text, Syntax syntax)
{
    for (int width = 0; text && *text && width < LONGEST_LINE; width++)
        print_next(stream, &text, syntax);
    if (text && *text)
        fputs("...", stream);
}

void text_print_whole(FILE *stream, const char *text, Syntax syntax)
{
    while (text && *text)
        print_next(stream, &text, syntax);
}

bool text_is_printable(const char *text)
{
    while (text && *text) {
        Character character = next_character(&text);
        if (character.bytes == REPLACEMENT.bytes || is_control(character.code))
            return false;
    }
    return true;
}

json_t *text_to_json(const char *text)
{
    if (!text)
        return json_string("");
    char *valid = malloc(REPLACEMENT_SIZE * strlen(text) + 1);
    if (!valid)
        return NULL;
    size_t size = 0;
    while (*text) {
        Character character = next_character(&text);
        memcpy(valid + size, character.bytes, character.size);
        size += character.size;
    }
    valid[size] = '\0';
    json_t *string = json_string(valid);
    free(valid);
    return string;
}
