#include "formula/lexer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/minus.h"
#include "formula/fault.h"

enum { LONGEST_PASTED_NUMBER = 64 };

/* With the no-break, thin, zero-width and narrow spaces that come along with pasted text. */
static const char *const SPACES[] = {" ", "\n", "\t", "\r", "\u00A0", "\u2009", "\u200B", "\u202F"};

/* A symbol comes before those that it starts with. */
static const struct {
    const char *text;
    TokenKind kind;
} SYMBOLS[] = {
    {"(", TOKEN_OPEN},       {")", TOKEN_CLOSE},          {",", TOKEN_COMMA},
    {"+", TOKEN_PLUS},       {"**", TOKEN_POWER},         {"*", TOKEN_TIMES},
    {"/", TOKEN_DIVIDE},     {"^", TOKEN_POWER},          {"<=", TOKEN_LESS_EQUAL},
    {"<", TOKEN_LESS},       {">=", TOKEN_GREATER_EQUAL}, {">", TOKEN_GREATER},
    {"==", TOKEN_EQUAL},     {"!=", TOKEN_NOT_EQUAL},     {"∗", TOKEN_TIMES},
    {"×", TOKEN_TIMES},      {"·", TOKEN_TIMES},          {"⋅", TOKEN_TIMES},
    {"≤", TOKEN_LESS_EQUAL}, {"≥", TOKEN_GREATER_EQUAL},  {"≠", TOKEN_NOT_EQUAL},
    {"π", TOKEN_NAME},       {"𝜋", TOKEN_NAME},
};

/* Symbols of other notations, and what to write here. */
static const struct {
    const char *text, *fix;
} FOREIGN[] = {
    {"=<", "write <="},
    {"=>", "write >="},
    {"=", "write only the right-hand side, or == to compare"},
    {"&", "for 'and', multiply the conditions, as in (x > 0)*(y > 0)"},
    {"|", "write abs(x) for |x|, and max(x > 0, y > 0) for 'or'"},
    {"!", "write != to compare, and 1 - (x > 0) for 'not'"},
    {"?", "write if(condition, a, b)"},
    {"[", "group with ( and )"},
    {"]", "group with ( and )"},
    {"{", "group with ( and )"},
    {"}", "group with ( and )"},
    {";", "separate arguments with commas"},
    {"\\", "write names without a backslash, as in sin(pi*x)"},
    {"#", "put the comment on a line of its own, outside the formula"},
    {".", "write numbers like 0.5, and operators and names without a dot"},
    {"²", "write ^2"},
    {"³", "write ^3"},
    {"√", "write sqrt(...)"},
    {"÷", "write /"},
    {"—", "it is a dash, so write - for minus"},
};

/* The length of `prefix` if `text` starts with it, or 0. */
static size_t match(const char *text, const char *prefix)
{
    if (text[0] != prefix[0])
        return 0;
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? length : 0;
}

static size_t space_length(const char *text)
{
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(SPACES) && length == 0; i++)
        length = match(text, SPACES[i]);
    return length;
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

size_t lexer_name_length(const char *text)
{
    size_t length = 0;
    while (is_letter(text[length]) || (length > 0 && is_digit(text[length])))
        length++;
    return length;
}

static size_t digits_length(const char *text)
{
    return strspn(text, "0123456789");
}

/* Of an exponent such as "e-3" that starts with one of `letters`, or 0. */
static size_t exponent_length(const char *text, const char *letters)
{
    if (text[0] != letters[0] && text[0] != letters[1])
        return 0;
    size_t sign = text[1] == '+' ? 1 : minus_length(text + 1);
    size_t digits = digits_length(text + 1 + sign);
    return digits > 0 ? 1 + sign + digits : 0;
}

static bool read_number(const char *text, locale_t c_locale, Token *token, FormulaFault *fault)
{
    const char *start = text + token->offset;
    size_t mantissa = digits_length(start);
    if (start[mantissa] == '.')
        mantissa += 1 + digits_length(start + mantissa + 1);
    token->kind = TOKEN_NUMBER;
    token->length = mantissa + exponent_length(start + mantissa, "eE");
    token->number = strtod_l(start, NULL, c_locale);
    if (token->length > mantissa && minus_length(start + mantissa + 1) > 1) {
        char digits[LONGEST_PASTED_NUMBER];
        if (copy_number(start, digits, sizeof digits) < token->length)
            return FAULT(fault, token->offset, "write the exponent's sign as a plain -");
        token->number = strtod_l(digits, NULL, c_locale);
    }

    const char *after = start + token->length;
    size_t after_offset = token->offset + token->length;
    int quoted = quoted_length(token->length);
    if (*after == '.')
        return FAULT(fault, after_offset, "a stray '.' follows the number %.*s: remove it", quoted,
                     start);
    if (exponent_length(after, "dD") > 0)
        return FAULT(fault, after_offset, "an exponent is written with e, as in 1.5e-3");
    if (is_letter(*after))
        return true; /* The parser refuses it; strtod may have taken it for hexadecimal. */
    if (isinf(token->number) || (token->number == 0 && strspn(start, "0.") < mantissa))
        return FAULT(
            fault, token->offset,
            "the number %.*s is beyond double precision: keep sizes between 1e-308 and 1e308",
            quoted, start);
    return true;
}

/* The code point that starts `text`, or 0 if that is not UTF-8. */
static unsigned code_point(const char *text)
{
    unsigned first = (unsigned char)text[0];
    if (first < 0x80)
        return first;
    if (first < 0xC2 || first > 0xF4)
        return 0;
    int following = 1 + (first >= 0xE0) + (first >= 0xF0);
    unsigned code = first & (0x3FU >> following);
    for (int i = 1; i <= following; i++) {
        if (((unsigned char)text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    return code;
}

static bool refuse_character(const char *text, size_t offset, FormulaFault *fault)
{
    for (size_t i = 0; i < COUNT_OF(FOREIGN); i++)
        if (match(text + offset, FOREIGN[i].text))
            return FAULT(fault, offset, "'%s' cannot stand here: %s", FOREIGN[i].text,
                         FOREIGN[i].fix);
    unsigned code = code_point(text + offset);
    if (code == 0)
        return FAULT(fault, offset, "the text is not UTF-8: save it in that encoding");
    if (code > ' ' && code <= '~')
        return FAULT(fault, offset,
                     "'%c' cannot stand here: the operators are + - * / ^ and comparisons",
                     (char)code);
    return FAULT(fault, offset, "the character U+%04X cannot stand here: retype it in plain ASCII",
                 code);
}

bool lexer_read(const char *text, size_t offset, locale_t c_locale, Token *token,
                FormulaFault *fault)
{
    for (size_t space; (space = space_length(text + offset)) > 0;)
        offset += space;
    const char *start = text + offset;
    *token = (Token){.kind = TOKEN_END, .offset = offset};
    if (*start == '\0')
        return true;
    if (is_digit(start[0]) || (start[0] == '.' && is_digit(start[1])))
        return read_number(text, c_locale, token, fault);
    size_t minus = minus_length(start);
    token->kind = minus ? TOKEN_MINUS : TOKEN_NAME;
    token->length = minus ? minus : lexer_name_length(start);
    for (size_t i = 0; i < COUNT_OF(SYMBOLS) && token->length == 0; i++) {
        token->kind = SYMBOLS[i].kind;
        token->length = match(start, SYMBOLS[i].text);
    }
    return token->length > 0 || refuse_character(text, offset, fault);
}
