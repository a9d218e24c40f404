#include "mesh/msh_scanner.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool scan_fail(Scanner *scanner, const char *format, ...)
{
    if (scanner->failed)
        return false;
    scanner->failed = true;
    char message[MESSAGE_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    Place place = {scanner->name, !scanner->is_binary, 1};
    const char *last = scanner->at;
    while (last > scanner->start && (unsigned char)last[-1] > ' ')
        last--;
    for (const char *at = scanner->start; place.line > 0 && at < last; at++) {
        place.line += *at == '\n';
        place.column = *at == '\n' ? 1 : place.column + 1;
    }
    return RAISE_AT(scanner->error, place, "%s", message);
}

bool scan_truncated(Scanner *scanner)
{
    return scan_fail(scanner,
                     "the mesh file is truncated: it ends within its %s section; write or copy it "
                     "again",
                     scanner->section.text);
}

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

Word scan_word(Scanner *scanner)
{
    Word word = {.is_whole = true};
    while (scanner->at < scanner->end && is_blank(*scanner->at))
        scanner->at++;
    for (int length = 0; scanner->at < scanner->end && !is_blank(*scanner->at); scanner->at++) {
        char c = *scanner->at;
        if (length + 1 == WORD_CAPACITY)
            word.is_whole = false;
        else
            word.text[length++] = (char)(c > ' ' && c <= '~' ? c : '?');
    }
    return word;
}

static const char *line_end(const Scanner *scanner)
{
    const char *end = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
    return end ? end : scanner->end;
}

void scan_begin_data(Scanner *scanner)
{
    if (!scanner->is_binary)
        return;
    scanner->at = line_end(scanner);
    scanner->at += scanner->at < scanner->end;
    scanner->in_binary = true;
}

bool scan_end_section(Scanner *scanner)
{
    scanner->in_binary = false;
    if (scanner->failed)
        return false;
    Word word = scan_word(scanner);
    if (strncmp(word.text, "$End", 4) == 0 && strcmp(word.text + 4, scanner->section.text + 1) == 0)
        return true;
    if (scanner->at == scanner->end)
        return scan_truncated(scanner);
    return scan_fail(scanner,
                     "the mesh file is damaged: its %s section does not end where its counts say, "
                     "and has '%s' there",
                     scanner->section.text, word.text);
}

bool scan_skip_section(Scanner *scanner)
{
    char last[WORD_CAPACITY + 4];
    size_t length = (size_t)snprintf(last, sizeof last, "$End%s", scanner->section.text + 1);
    const char *found = memmem(scanner->at, (size_t)(scanner->end - scanner->at), last, length);
    scanner->at = found ? found + length : scanner->end;
    return found || scan_truncated(scanner);
}

static void scan_bytes(Scanner *scanner, void *value, size_t size)
{
    if ((size_t)(scanner->end - scanner->at) < size)
        scan_truncated(scanner);
    if (scanner->failed)
        return;
    for (size_t i = 0; i < size; i++)
        ((char *)value)[scanner->is_swapped ? size - 1 - i : i] = *scanner->at++;
}

/* Whether a conversion that stopped at `stop` took all of the word. */
static bool is_number(Scanner *scanner, const Word *word, const char *stop, const char *kind)
{
    if (scanner->at == scanner->end)
        return scan_truncated(scanner);
    if (word->text[0] == '$')
        return scan_fail(scanner,
                         "the mesh file is damaged: its %s section is shorter than its counts say",
                         scanner->section.text);
    return (word->is_whole && !*stop) ||
           scan_fail(scanner, "the mesh file is damaged: '%s' in its %s section should be %s",
                     word->text, scanner->section.text, kind);
}

static int64_t scan_integer(Scanner *scanner, size_t bytes, int64_t least, int64_t most)
{
    int64_t value = 0;
    if (scanner->in_binary && bytes == sizeof value) {
        scan_bytes(scanner, &value, sizeof value);
    } else if (scanner->in_binary) {
        int32_t narrow = 0;
        scan_bytes(scanner, &narrow, sizeof narrow);
        value = narrow;
    } else if (!scanner->failed) {
        Word word = scan_word(scanner);
        char *stop;
        value = strtoll(word.text, &stop, 10);
        is_number(scanner, &word, stop, "a whole number");
    }
    if (value < least || value > most)
        scan_fail(scanner, "the mesh file is damaged: %lld in its %s section is out of range",
                  (long long)value, scanner->section.text);
    return scanner->failed ? 0 : value;
}

int scan_int(Scanner *scanner)
{
    return (int)scan_integer(scanner, sizeof(int32_t), -INT_MAX, INT_MAX);
}

int64_t scan_size(Scanner *scanner)
{
    return scan_integer(scanner, scanner->size_bytes, 0, INT64_MAX - 1);
}

double scan_double(Scanner *scanner)
{
    double value = 0;
    if (scanner->in_binary) {
        scan_bytes(scanner, &value, sizeof value);
    } else if (!scanner->failed) {
        Word word = scan_word(scanner);
        char *stop;
        value = strtod_l(word.text, &stop, scanner->c_locale);
        is_number(scanner, &word, stop, "a number");
    }
    return scanner->failed ? 0 : value;
}

int scan_count(Scanner *scanner, int limit, const char *items)
{
    int64_t count = scan_size(scanner);
    if (count > limit)
        scan_fail(scanner, "the mesh has %lld %s, and the limit is %d", (long long)count, items,
                  limit);
    else if (count > (scanner->end - scanner->at) / 2)
        scan_truncated(scanner);
    return scanner->failed ? 0 : (int)count;
}

size_t scan_quoted(Scanner *scanner, const char **text)
{
    const char *first = scanner->at, *last = scanner->at = line_end(scanner);
    while (first < last && is_blank(*first))
        first++;
    while (first < last && is_blank(last[-1]))
        last--;
    bool is_quoted = last - first >= 2 && *first == '"' && last[-1] == '"';
    *text = first + is_quoted;
    return (size_t)(last - is_quoted - *text);
}
