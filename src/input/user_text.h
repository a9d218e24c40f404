/* Users' text: the one place that decodes it, and how it is shown back. */
#ifndef DDELM_INPUT_USER_TEXT_H
#define DDELM_INPUT_USER_TEXT_H

#include <stddef.h>

#include "base/error.h"

enum { MAX_PROBLEM_BYTES = 16 << 20 };

/* A file as UTF-8 with \n line ends and no byte-order mark; free it. The file may be UTF-8, UTF-16
 * or UTF-32, and is taken as Windows-1252 otherwise. NULL on an error. */
char *text_read(const char *path, size_t max_bytes, Error *error);

/* The same for bytes in memory, which messages call `name`. */
char *text_decode(const char *name, const char *bytes, size_t size, Error *error);

/* The same for a problem, or a part of one, in a string. */
char *problem_text(const char *name, const char *text, Error *error);

/* The line and column, in characters, of `at` within `text`. */
Place text_place(const char *name, const char *text, const char *at);

/* The character after the one at `at`. */
const char *text_next(const char *at);

/* Equal but for the case of ASCII letters, and _ for -. */
bool text_same_word(const char *a, const char *b);

/* Puts ? in place of bytes that are not UTF-8, and of control characters other than \n. */
void text_neutralise(char *text);

enum { EXCERPT_BYTES = 72 };
typedef struct {
    char text[EXCERPT_BYTES + sizeof "..."];
} Excerpt;

/* The text on one short line that is safe for a terminal. */
Excerpt excerpt(const char *text);

#endif
