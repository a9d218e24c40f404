/* Papers and word processors have their own minus signs. */
#ifndef DDELM_BASE_MINUS_H
#define DDELM_BASE_MINUS_H

#include <string.h>

#include "base/numbers.h"

/* In bytes, of the minus sign that starts UTF-8 `text`, or 0. */
static inline size_t minus_length(const char *text)
{
    static const char *const SIGNS[] = {"\u2212", "\u2013", "\u2010", "\u2011", "\u2012"};
    for (size_t i = 0; i < COUNT_OF(SIGNS); i++)
        if (text[0] == SIGNS[i][0] && strncmp(text, SIGNS[i], strlen(SIGNS[i])) == 0)
            return strlen(SIGNS[i]);
    return text[0] == '-';
}

/* Copies the characters of a decimal number from the front of `text`, with plain minus signs, until
 * `digits` is full. Returns the bytes that it took. */
static inline size_t copy_number(const char *text, char *digits, size_t capacity)
{
    size_t taken = 0;
    for (; capacity > 1 && text[taken]; capacity--) {
        size_t minus = minus_length(text + taken);
        if (!minus && !strchr("0123456789+.eE", text[taken]))
            break;
        *digits++ = (char)(minus ? '-' : text[taken]);
        taken += minus ? minus : 1;
    }
    *digits = '\0';
    return taken;
}

#endif
