/* Users' text, kept as text in each syntax that we write. NULL is empty text, and a byte that is
 * not UTF-8 becomes U+FFFD. */
#ifndef DDELM_TRACE_TEXT_H
#define DDELM_TRACE_TEXT_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef enum { SYNTAX_PLAIN, SYNTAX_PAJE, SYNTAX_DOT, SYNTAX_XML } Syntax;

/* Prints what goes between the syntax's quotes, on one line: control characters become spaces, and
 * a text too long for a heading ends in "...". */
void text_print(FILE *stream, const char *text, Syntax syntax);

/* The same, however long it is. */
void text_print_whole(FILE *stream, const char *text, Syntax syntax);
/* Whether it is UTF-8 without control characters, so that printing changes none of them. */
bool text_is_printable(const char *text);

/* How many characters text_print shows. */
int text_width(const char *text);

/* The whole text as a JSON string, or NULL without memory. */
json_t *text_to_json(const char *text);

#endif
