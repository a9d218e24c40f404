/* Recursive descent over
 *     comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed}
 *     signed     = ("+" | "-") signed | atom ["^" signed]
 *     atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
 */
#include <math.h>
#include <string.h>

#include "formula/algebra.h"
#include "formula/fault.h"
#include "formula/lexer.h"
#include "formula/names.h"
#include "formula/pool.h"

enum { MAX_NESTING = 500 };

typedef struct {
    FormulaPool *pool;
    const char *text;
    Token token, previous;
    int nesting;
    FormulaFault *fault;
} Parser;

/* The arguments of a "%.*s" that prints a token. */
#define QUOTE(parser, token) quoted_length((token).length), (parser)->text + (token).offset

static bool parse_comparison(Parser *parser, Formula *result);

static bool advance(Parser *parser)
{
    parser->previous = parser->token;
    size_t offset = parser->token.offset + parser->token.length;
    return pool_check_text(parser->pool, parser->previous.offset, parser->fault) &&
           lexer_read(parser->text, offset, parser->pool->c_locale, &parser->token, parser->fault);
}

static bool token_is(const Parser *parser, const char *word)
{
    return parser->token.length == strlen(word) &&
           strncmp(parser->text + parser->token.offset, word, parser->token.length) == 0;
}

static bool at_decimal_comma(const Parser *parser)
{
    const char *at = parser->text + parser->token.offset;
    return parser->token.kind == TOKEN_COMMA && parser->previous.kind == TOKEN_NUMBER &&
           is_digit(at[-1]) && is_digit(at[1]);
}

static bool refuse_decimal_comma(const Parser *parser, size_t offset)
{
    return FAULT(parser->fault, offset,
                 "a comma stands inside a number: write a decimal point, as in 1.5, and no "
                 "separator of thousands");
}

/* A value is wanted, and the token cannot start one. */
static bool refuse_missing_value(const Parser *parser)
{
    Token token = parser->token, previous = parser->previous;
    if (previous.kind == TOKEN_END && token.kind == TOKEN_END)
        return FAULT(parser->fault, 0, "the formula is empty: write a number or an expression");
    if (token.kind == TOKEN_END)
        return FAULT(parser->fault, previous.offset, "the formula ends after '%.*s': add a value",
                     QUOTE(parser, previous));
    return FAULT(parser->fault, token.offset,
                 "a value is missing before '%.*s': add a number, a name or '('",
                 QUOTE(parser, token));
}

/* A value is complete, and the token can neither continue nor close it. */
static bool refuse_after_value(const Parser *parser)
{
    Token token = parser->token, previous = parser->previous;
    FormulaFault *fault = parser->fault;
    if (at_decimal_comma(parser))
        return refuse_decimal_comma(parser, token.offset);
    if (token.kind == TOKEN_COMMA)
        return FAULT(fault, token.offset,
                     "a comma only separates a function's arguments: write one value here");
    if (token.kind == TOKEN_CLOSE)
        return FAULT(fault, token.offset, "this ')' closes nothing: remove it, or add its '('");
    if (token_is(parser, "and") || token_is(parser, "or"))
        return FAULT(fault, token.offset,
                     "write (x > 0)*(y > 0) for 'and', and max(x > 0, y > 0) for 'or'");
    if (token_is(parser, "if"))
        return FAULT(fault, token.offset,
                     "an operator is missing before 'if': a choice is written if(condition, a, b)");
    if (token.kind == TOKEN_NUMBER && previous.kind == TOKEN_NUMBER)
        return FAULT(fault, token.offset,
                     "an operator is missing between %.*s and %.*s: add one, or remove the space",
                     QUOTE(parser, previous), QUOTE(parser, token));
    return FAULT(fault, token.offset,
                 "an operator is missing before '%.*s': to multiply, write %.*s*%.*s",
                 QUOTE(parser, token), QUOTE(parser, previous), QUOTE(parser, token));
}

static bool parse_close(Parser *parser, size_t open_offset)
{
    if (parser->token.kind == TOKEN_END)
        return FAULT(parser->fault, open_offset, "this '(' is never closed: add its ')'");
    return parser->token.kind == TOKEN_CLOSE ? advance(parser) : refuse_after_value(parser);
}

typedef struct {
    Formula values[MAX_OPERANDS];
    size_t offsets[MAX_OPERANDS];
} Arguments;

static bool parse_arguments(Parser *parser, const Function *function, Arguments *arguments)
{
    size_t name_offset = parser->previous.offset, open_offset = parser->token.offset;
    size_t count = 0, decimal_comma = 0;
    do {
        if (at_decimal_comma(parser))
            decimal_comma = parser->token.offset;
        if (!advance(parser))
            return false;
        if (count == 0 && parser->token.kind == TOKEN_CLOSE)
            break;
        size_t at = count < MAX_OPERANDS ? count : MAX_OPERANDS - 1;
        arguments->offsets[at] = parser->token.offset;
        if (!parse_comparison(parser, &arguments->values[at]))
            return false;
        count++;
    } while (parser->token.kind == TOKEN_COMMA);
    if (!parse_close(parser, open_offset))
        return false;
    if (count == (size_t)function->arity)
        return true;
    bool blame_comma = count > (size_t)function->arity && decimal_comma > 0;
    return FAULT(parser->fault, blame_comma ? decimal_comma : name_offset,
                 "%s takes %d argument%s, not %zu: write %s(%s)%s", function->name, function->arity,
                 function->arity == 1 ? "" : "s", count, function->name, function->parameters,
                 blame_comma ? ", with decimal points as in 1.5" : "");
}

static bool build_random_field(const Parser *parser, const Arguments *arguments, Formula *result)
{
    static const char *const names[] = {"alpha", "sigma", "seed"};
    double values[COUNT_OF(names)];
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (!formula_is_constant(parser->pool, arguments->values[i], &values[i]) ||
            !isfinite(values[i]) || values[i] < 0)
            return FAULT(parser->fault, arguments->offsets[i],
                         "the %s of random_field must be a finite constant, 0 or more", names[i]);
    double seed = values[2];
    if (seed != rint(seed) || seed >= 0x1p53)
        return FAULT(parser->fault, arguments->offsets[2],
                     "the seed of random_field must be a whole number below 2^53");
    *result = formula_random_field(parser->pool, values[0], values[1], (uint64_t)seed);
    return true;
}

static bool parse_call(Parser *parser, const Function *function, Formula *result)
{
    if (parser->token.kind == TOKEN_POWER)
        return FAULT(parser->fault, parser->token.offset,
                     "a power follows the arguments: write %s(%s)^2", function->name,
                     function->parameters);
    if (parser->token.kind != TOKEN_OPEN)
        return FAULT(parser->fault, parser->previous.offset,
                     "%s is a function and needs parentheses: write %s(%s)", function->name,
                     function->name, function->parameters);
    Arguments arguments = {0};
    if (!parse_arguments(parser, function, &arguments))
        return false;
    const Formula *values = arguments.values;
    if (function->operation == OP_COUNT)
        return build_random_field(parser, &arguments, result);
    if (function->arity == 1)
        *result = formula_unary(parser->pool, function->operation, values[0]);
    else if (function->arity == 2)
        *result = formula_binary(parser->pool, function->operation, values[0], values[1]);
    else
        *result = formula_if(parser->pool, values[0], values[1], values[2]);
    return true;
}

static bool parse_name(Parser *parser, Formula *result)
{
    Token token = parser->token;
    const char *name = parser->text + token.offset;
    if (!advance(parser))
        return false;
    bool is_called = parser->token.kind == TOKEN_OPEN;
    if (names_find_value(parser->pool, name, token.length, result))
        return !is_called || FAULT(parser->fault, parser->token.offset,
                                   "'%.*s' is not a function: use it without arguments, or write "
                                   "%.*s*(...) to multiply",
                                   QUOTE(parser, token), QUOTE(parser, token));
    const Function *function = names_find_function(name, token.length);
    if (function)
        return parse_call(parser, function, result);
    names_explain_unknown(parser->pool, name, token.length, is_called, token.offset, parser->fault);
    return false;
}

static bool parse_atom(Parser *parser, Formula *result)
{
    Token token = parser->token;
    switch (token.kind) {
    case TOKEN_NUMBER:
        *result = formula_number(parser->pool, token.number);
        return advance(parser);
    case TOKEN_NAME:
        return parse_name(parser, result);
    case TOKEN_OPEN:
        return advance(parser) && parse_comparison(parser, result) &&
               parse_close(parser, token.offset);
    default:
        return refuse_missing_value(parser);
    }
}

static bool parse_signed(Parser *parser, Formula *result);

static bool parse_power(Parser *parser, Formula *result)
{
    if (!parse_atom(parser, result))
        return false;
    if (parser->token.kind != TOKEN_POWER)
        return true;
    Formula exponent = FORMULA_ZERO;
    if (!advance(parser) || !parse_signed(parser, &exponent))
        return false;
    *result = formula_binary(parser->pool, OP_POWER, *result, exponent);
    return true;
}

/* Every recursion of the grammar passes through here. */
static bool parse_signed(Parser *parser, Formula *result)
{
    if (parser->nesting > MAX_NESTING)
        return FAULT(parser->fault, parser->token.offset,
                     "the formula nests more than %d deep: name its inner parts under 'define'",
                     MAX_NESTING);
    TokenKind kind = parser->token.kind;
    parser->nesting++;
    bool ok = kind == TOKEN_PLUS || kind == TOKEN_MINUS
                  ? advance(parser) && parse_signed(parser, result)
                  : parse_power(parser, result);
    parser->nesting--;
    if (ok && kind == TOKEN_MINUS)
        *result = formula_negate(parser->pool, *result);
    return ok;
}

static bool parse_product(Parser *parser, Formula *result)
{
    if (!parse_signed(parser, result))
        return false;
    while (parser->token.kind == TOKEN_TIMES || parser->token.kind == TOKEN_DIVIDE) {
        Operation operation = parser->token.kind == TOKEN_TIMES ? OP_MULTIPLY : OP_DIVIDE;
        Formula factor;
        if (!advance(parser) || !parse_signed(parser, &factor))
            return false;
        *result = formula_binary(parser->pool, operation, *result, factor);
    }
    return true;
}

static bool parse_sum(Parser *parser, Formula *result)
{
    if (!parse_product(parser, result))
        return false;
    while (parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS) {
        bool subtracts = parser->token.kind == TOKEN_MINUS;
        Formula term;
        if (!advance(parser) || !parse_product(parser, &term))
            return false;
        *result = (subtracts ? formula_subtract : formula_add)(parser->pool, *result, term);
    }
    return true;
}

static Formula compare(FormulaPool *pool, TokenKind kind, Formula left, Formula right)
{
    switch (kind) {
    case TOKEN_LESS:
        return formula_binary(pool, OP_LESS, left, right);
    case TOKEN_LESS_EQUAL:
        return formula_binary(pool, OP_LESS_EQUAL, left, right);
    case TOKEN_GREATER:
        return formula_binary(pool, OP_LESS, right, left);
    case TOKEN_GREATER_EQUAL:
        return formula_binary(pool, OP_LESS_EQUAL, right, left);
    default:
        return formula_binary(pool, kind == TOKEN_EQUAL ? OP_EQUAL : OP_NOT_EQUAL, left, right);
    }
}

/* A chain holds if all its links do, as in mathematics. */
static bool parse_comparison(Parser *parser, Formula *result)
{
    if (!parse_sum(parser, result))
        return false;
    Formula left = *result, right;
    for (TokenKind last = TOKEN_END; parser->token.kind >= TOKEN_LESS; left = right) {
        TokenKind kind = parser->token.kind;
        bool is_first = last == TOKEN_END;
        if (!is_first && (kind == TOKEN_NOT_EQUAL || last == TOKEN_NOT_EQUAL))
            return FAULT(parser->fault, parser->token.offset,
                         "a chain of comparisons with != is ambiguous: write (a != b)*(b != c)");
        if (!advance(parser) || !parse_sum(parser, &right))
            return false;
        Formula link = compare(parser->pool, kind, left, right);
        *result = is_first ? link : formula_multiply(parser->pool, *result, link);
        last = kind;
    }
    return true;
}

bool formula_parse(FormulaPool *pool, const char *text, Formula *formula, FormulaFault *fault)
{
    Parser parser = {.pool = pool, .text = text, .fault = fault};
    Formula result;
    if (!advance(&parser) || !parse_comparison(&parser, &result))
        return false;
    if (parser.token.kind != TOKEN_END)
        return refuse_after_value(&parser);
    if (!pool_check_text(pool, 0, fault))
        return false;
    *formula = result;
    return true;
}

bool formula_parse_with(FormulaPool *pool, const char *text, const char *const *names,
                        const Formula *meanings, int count, Formula *formula, FormulaFault *fault)
{
    Definitions outer = pool->definitions;
    pool->definitions = (Definitions){0};
    bool ok = true;
    for (int i = 0; ok && i < count; i++)
        ok = formula_define(pool, names[i], meanings[i], fault);
    ok = ok && formula_parse(pool, text, formula, fault);
    definitions_free(&pool->definitions);
    pool->definitions = outer;
    return ok;
}
