#include "input/pasted.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/minus.h"

static const char NO_BREAK_SPACE[] = "\u00A0", OPENING_QUOTE[] = "“", CLOSING_QUOTE[] = "”";

enum {
    QUOTE_LENGTH = sizeof OPENING_QUOTE - 1,
    ESCAPE_LENGTH = 6,
    PAIR_LENGTH = 2 * ESCAPE_LENGTH
};

/* The ten bits of an escape such as \uD83D that is a surrogate from `first` on, or -1. */
static long surrogate_bits(const char *at, long first)
{
    char digits[5] = {0};
    if (strncmp(at, "\\u", 2) != 0 || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return -1;
    long bits = strtol(memcpy(digits, at + 2, 4), NULL, 16) - first;
    return bits >= 0 && bits < 0x400 ? bits : -1;
}

/* JSON escapes a character beyond U+FFFF in two halves, and YAML as a whole. */
static void join_surrogates(char *text)
{
    char *out = text;
    for (const char *in = text; *in;) {
        long high = surrogate_bits(in, 0xD800);
        long low = high < 0 ? -1 : surrogate_bits(in + ESCAPE_LENGTH, 0xDC00);
        if (low >= 0) {
            out += snprintf(out, PAIR_LENGTH, "\\U%08X", (unsigned)(0x10000 + (high << 10 | low)));
            in += PAIR_LENGTH;
            continue;
        }
        if (in[0] == '\\' && in[1])
            *out++ = *in++;
        *out++ = *in++;
    }
    *out = '\0';
}

/* Where YAML needs a space: in the indentation, and after its punctuation. */
static void replace_no_break_spaces(char *text)
{
    char *out = text;
    for (const char *in = text; *in;) {
        bool is_space = strncmp(in, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0 &&
                        (out == text || strchr("\n ,:-[{", out[-1]));
        *out++ = (char)(is_space ? ' ' : *in);
        in += is_space ? strlen(NO_BREAK_SPACE) : 1;
    }
    *out = '\0';
}

/* The closing quote, if curly ones enclose a whole value that starts at `at`. */
static const char *end_of_curly_value(const char *at)
{
    if (strncmp(at, OPENING_QUOTE, QUOTE_LENGTH) != 0)
        return NULL;
    const char *end = at + QUOTE_LENGTH;
    while (!strchr("\n\\", *end) && strncmp(end, OPENING_QUOTE, QUOTE_LENGTH) != 0 &&
           strncmp(end, CLOSING_QUOTE, QUOTE_LENGTH) != 0)
        end++;
    if (strncmp(end, CLOSING_QUOTE, QUOTE_LENGTH) != 0)
        return NULL;
    const char *after = end + QUOTE_LENGTH;
    return strchr("\n,:]}#", after[strspn(after, " ")]) ? end : NULL;
}

/* A word processor turns a list's hyphens into dashes, and curls quotes. A line that has straight
 * quotes too may hold the curly ones as text. */
static void undo_autocorrection(char *text)
{
    char *out = text, mark = '\n'; /* the last character that is no space */
    const char *closing = NULL;
    bool is_quoted = false;
    for (const char *in = text; *in;) {
        if (in == text || out[-1] == '\n')
            is_quoted = strcspn(in, "\"'\n") < strcspn(in, "\n");
        size_t dash = mark == '\n' ? minus_length(in) : 0;
        bool is_bullet = dash && in[dash] == ' ';
        bool may_open = !is_quoted && !closing && strchr("\n:,-[{", mark);
        if (may_open)
            closing = end_of_curly_value(in);
        bool is_quote = may_open ? closing != NULL : in == closing;
        if (in == closing)
            closing = NULL;
        *out++ = (char)(is_bullet ? '-' : is_quote ? '"' : *in);
        in += is_bullet ? dash : is_quote ? QUOTE_LENGTH : 1;
        if (out[-1] != ' ')
            mark = out[-1];
    }
    *out = '\0';
}

/* A heading in words above the first key, which no YAML could start with. */
static bool is_title_row(const char *line)
{
    size_t length = strcspn(line, ":=[{\n");
    const char *next = line + length + strspn(line + length, "\n");
    return !strchr("-%\"'&!?", *line) && line[length] == '\n' && !strchr(" \t", *next) &&
           next[strcspn(next, ":\n")] == ':';
}

void repair_pasted(char *text)
{
    replace_no_break_spaces(text);
    undo_autocorrection(text);
    const char *content = NULL;
    for (char *line = text; *line;) {
        char *start = line + strspn(line, " \t");
        if (strncmp(line, "```", 3) == 0 || strncmp(start, "//", 2) == 0)
            *start = '#';
        if (!content && !strchr("#\n", *start) && is_title_row(start))
            memset(start, '#', strcspn(start, "\n"));
        if (!content && !strchr("#\n", *start))
            content = start;
        line = start + strcspn(start, "\n");
        line += *line == '\n';
    }
    if (content && *content == '{')
        join_surrogates(text);
}
