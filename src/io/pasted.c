#include "io/pasted.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char NO_BREAK_SPACE[] = "\u00A0";

enum { ESCAPE_LENGTH = 6, PAIR_LENGTH = 2 * ESCAPE_LENGTH };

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

void repair_pasted(char *text)
{
    replace_no_break_spaces(text);
    const char *content = NULL;
    for (char *line = text; *line;) {
        char *start = line + strspn(line, " \t");
        if (strncmp(line, "```", 3) == 0 || strncmp(start, "//", 2) == 0)
            *start = '#';
        if (!content && !strchr("#\n", *start))
            content = start;
        line = start + strcspn(start, "\n");
        line += *line == '\n';
    }
    if (content && *content == '{')
        join_surrogates(text);
}
