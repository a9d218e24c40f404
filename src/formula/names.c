#include "formula/names.h"

#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "formula/fault.h"
#include "formula/lexer.h"
#include "formula/pool.h"

static const Function FUNCTIONS[] = {
    {"sin", "x", 1, OP_SIN},
    {"cos", "x", 1, OP_COS},
    {"tan", "x", 1, OP_TAN},
    {"asin", "x", 1, OP_ASIN},
    {"acos", "x", 1, OP_ACOS},
    {"atan", "x", 1, OP_ATAN},
    {"sinh", "x", 1, OP_SINH},
    {"cosh", "x", 1, OP_COSH},
    {"tanh", "x", 1, OP_TANH},
    {"exp", "x", 1, OP_EXP},
    {"log", "x", 1, OP_LOG},
    {"sqrt", "x", 1, OP_SQRT},
    {"abs", "x", 1, OP_ABS},
    {"erf", "x", 1, OP_ERF},
    {"atan2", "y, x", 2, OP_ATAN2},
    {"min", "a, b", 2, OP_MIN},
    {"max", "a, b", 2, OP_MAX},
    {"hypot", "a, b", 2, OP_HYPOT},
    {"if", "condition, a, b", 3, OP_IF},
    {"random_field", "alpha, sigma, seed", 3, OP_COUNT},
};

/* The variables in their order, then the constants. */
static const char *const VALUES[] = {"x", "y", "z", "nx", "ny", "nz", "e", "pi", "π", "𝜋"};

/* Functions of other languages that spelling would not lead to ours. */
static const struct {
    const char *name, *ours;
} SYNONYMS[] = {
    {"ln", "log"},
    {"log10", "log(x)/log(10)"},
    {"log2", "log(x)/log(2)"},
    {"pow", "a^b"},
    {"sqr", "x^2 or sqrt"},
    {"arctan2", "atan2"},
    {"erfc", "1 - erf(x)"},
    {"cot", "1/tan(x)"},
    {"sec", "1/cos(x)"},
    {"csc", "1/sin(x)"},
    {"sech", "1/cosh(x)"},
    {"coth", "1/tanh(x)"},
    {"sinc", "if(x == 0, 1, sin(x)/x)"},
    {"asinh", "log(x + hypot(x, 1))"},
    {"acosh", "log(x + sqrt(x^2 - 1))"},
    {"atanh", "log((1 + x)/(1 - x))/2"},
    {"sign", "(x > 0) - (x < 0)"},
    {"heaviside", "(x > 0)"},
    {"step", "(x > 0)"},
    {"where", "if"},
};

static bool is_named(const char *name, size_t length, const char *candidate)
{
    return strncmp(candidate, name, length) == 0 && candidate[length] == '\0';
}

const Function *names_find_function(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
        if (is_named(name, length, FUNCTIONS[i].name))
            return &FUNCTIONS[i];
    return NULL;
}

const char *names_of_function(Operation operation)
{
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
        if (FUNCTIONS[i].operation == operation)
            return FUNCTIONS[i].name;
    return "";
}

const char *names_of_variable(Variable variable)
{
    return VALUES[variable];
}

static bool find_built_in_value(FormulaPool *pool, const char *name, size_t length,
                                Formula *formula)
{
    for (size_t i = 0; i < COUNT_OF(VALUES); i++) {
        if (is_named(name, length, VALUES[i])) {
            *formula = i < VARIABLE_COUNT ? formula_variable(pool, (Variable)i)
                                          : formula_number(pool, name[0] == 'e' ? M_E : M_PI);
            return true;
        }
    }
    return false;
}

bool names_find_value(FormulaPool *pool, const char *name, size_t length, Formula *formula)
{
    return find_built_in_value(pool, name, length, formula) ||
           definitions_find(&pool->definitions, name, length, formula);
}

static const char *nearest_function(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(SYNONYMS); i++)
        if (strcmp(word, SYNONYMS[i].name) == 0)
            return SYNONYMS[i].ours;
    const char *names[COUNT_OF(FUNCTIONS)];
    for (size_t i = 0; i < COUNT_OF(FUNCTIONS); i++)
        names[i] = FUNCTIONS[i].name;
    return suggest_name(word, names, COUNT_OF(names));
}

static const char *nearest_value(const FormulaPool *pool, const char *word)
{
    const char *defined = suggest_name(word, pool->definitions.names, pool->definitions.count);
    return defined ? defined : suggest_name(word, VALUES, COUNT_OF(VALUES));
}

/* Two known names run together, as in xy, pix, xsin(y) or sinx. */
static bool suggest_split(FormulaPool *pool, const char *word, bool is_called, char *text,
                          size_t size)
{
    size_t length = strlen(word);
    Formula formula;
    for (size_t cut = 1; cut < length; cut++) {
        const char *rest = word + cut;
        bool rest_fits = is_called ? names_find_function(rest, length - cut) != NULL
                                   : names_find_value(pool, rest, length - cut, &formula);
        if (rest_fits && names_find_value(pool, word, cut, &formula))
            return snprintf(text, size, "%.*s*%s", (int)cut, word, rest) > 0;
        if (rest_fits && !is_called && names_find_function(word, cut))
            return snprintf(text, size, "%.*s(%s)", (int)cut, word, rest) > 0;
    }
    return false;
}

void names_explain_unknown(FormulaPool *pool, const char *name, size_t length, bool is_called,
                           size_t offset, FormulaFault *fault)
{
    char word[64], split[sizeof word + 2];
    (void)snprintf(word, sizeof word, "%.*s", quoted_length(length), name);
    const char *meant = is_called ? NULL : nearest_value(pool, word);
    if (!meant && suggest_split(pool, word, is_called, split, sizeof split))
        meant = split;
    if (!meant)
        meant = nearest_function(word);
    if (meant)
        (void)FAULT(fault, offset, "unknown %s '%s': did you mean %s?",
                    is_called ? "function" : "name", word, meant);
    else if (is_called)
        (void)FAULT(fault, offset,
                    "unknown function '%s': the functions are sin cos tan asin acos atan atan2 "
                    "sinh cosh tanh exp log sqrt abs min max hypot erf if random_field",
                    word);
    else
        (void)FAULT(
            fault, offset,
            "unknown name '%s': use x, y, z, pi or e, or add it to 'define' before its first use",
            word);
}

bool formula_define(FormulaPool *pool, const char *name, Formula formula, FormulaFault *fault)
{
    size_t length = lexer_name_length(name);
    int quoted = quoted_length(length);
    Formula existing;
    if (length == 0 || name[length] != '\0')
        return FAULT(
            fault, length,
            "a name must be made of ASCII letters, digits and _, and not start with a digit");
    if (names_find_function(name, length) || find_built_in_value(pool, name, length, &existing))
        return FAULT(fault, 0, "'%.*s' is built in: choose another name", quoted, name);
    if (definitions_find(&pool->definitions, name, length, &existing))
        return FAULT(fault, 0, "'%.*s' is already defined: remove or rename one", quoted, name);
    if (!definitions_add(&pool->definitions, name, formula))
        pool->state = POOL_NO_MEMORY;
    return pool_check_text(pool, 0, fault);
}
