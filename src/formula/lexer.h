/* Cuts a formula's text into tokens. */
#ifndef DDELM_FORMULA_LEXER_H
#define DDELM_FORMULA_LEXER_H

#include <locale.h>

#include "formula/formula.h"

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_COMMA,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_POWER,
    /* Comparisons come last. */
    TOKEN_LESS,
    TOKEN_LESS_EQUAL,
    TOKEN_GREATER,
    TOKEN_GREATER_EQUAL,
    TOKEN_EQUAL,
    TOKEN_NOT_EQUAL
} TokenKind;

typedef struct {
    TokenKind kind;
    size_t offset, length;
    double number;
} Token;

/* The first token at or after `offset`. */
bool lexer_read(const char *text, size_t offset, locale_t c_locale, Token *token,
                FormulaFault *fault);

/* Of the name that starts `text`, or 0. */
size_t lexer_name_length(const char *text);

/* Not isdigit, which follows the locale. */
static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

#endif
