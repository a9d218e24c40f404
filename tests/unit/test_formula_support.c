#include "test_formula_support.h"

#include <string.h>

#include "formula/pool.h"

FormulaPool *pool;
Arena arena;

int set_up(void **state)
{
    (void)state;
    pool = formula_pool_create();
    return pool == NULL;
}

int tear_down(void **state)
{
    (void)state;
    formula_pool_destroy(pool);
    arena_free(&arena);
    return 0;
}

Formula parse(const char *text)
{
    Formula formula = FORMULA_ZERO;
    FormulaFault fault;
    if (!formula_parse(pool, text, &formula, &fault))
        fail_msg("%.80s: %s", text, fault.message);
    return formula;
}

void define(const char *name, const char *text)
{
    FormulaFault fault;
    assert_true(formula_define(pool, name, parse(text), &fault));
}

double value_at(Formula formula, double x, double y)
{
    const Program *program = program_compile(pool, &formula, 1, &arena);
    const double z = 5, nx = 0.6, ny = 0.8, *variables[VARIABLE_COUNT] = {&x, &y, &z, &nx, &ny};
    double value;
    program_run(program, 1, variables, &value,
                ARENA_DOUBLES(&arena, program_scratch_size(program)));
    return value;
}

Formula derive(const char *text, const char *axes)
{
    Formula formula = parse(text);
    for (; *axes; axes++)
        formula = formula_derivative(pool, formula, *axes - 'x');
    return formula;
}

double *run(const Formula *formulas, int formula_count, size_t count, const double *x,
            const double *y, const double *z)
{
    const Program *program = program_compile(pool, formulas, formula_count, &arena);
    const double *variables[VARIABLE_COUNT] = {x, y, z};
    double *results = ARENA_DOUBLES(&arena, count * (size_t)formula_count);
    program_run(program, count, variables, results,
                ARENA_DOUBLES(&arena, program_scratch_size(program)));
    return results;
}

double plain_value(Formula formula, const double point[MAX_DIMENSION])
{
    double *values = ARENA_NEW(&arena, double, formula + 1);
    for (Formula i = 0; i <= formula; i++) {
        const Node *node = &pool->nodes[i];
        const Formula *at = node->operands;
        if (operation_arity(node->operation) > 0)
            values[i] =
                operation_value(node->operation, values[at[0]], values[at[1]], values[at[2]]);
        else
            values[i] = node->operation == OP_NUMBER ? node->value : point[(int)node->value];
    }
    return values[formula];
}

/* Patterns, in which each # stands for a smaller formula. */
static const char *const LEAVES[] = {"x", "y", "z", "x", "y", "0.7", "(-1.25)", "(2*x)", "0", "1"};
static const char *const SMOOTH[] = {
    "(# + #)",
    "(# - #)",
    "(#*#)",
    "(#/(2 + #^2))",
    "(0.3*# - 0.6*# + 1)",
    "(#*# + #)",
    "(-#)",
    "sin(#)",
    "cos(#)",
    "tan(sin(#))",
    "asin(sin(#)/2)",
    "acos(cos(#)/2)",
    "atan(#)",
    "sinh(sin(#))",
    "cosh(cos(#))",
    "tanh(#)",
    "exp(-#^2)",
    "log(1 + #^2)",
    "sqrt(2 + sin(#))",
    "erf(#)",
    "atan2(#, 2 + cos(#))",
    "hypot(#, 2 + sin(#))",
    "((2 + sin(#))^cos(#))",
    "((2 + cos(#))^-1.5)",
    "(sin(#)^3)",
};
static const char *const EXACT[] = {
    "(# + #)",       "(# - #)",   "(#*#)",       "(#/#)",   "(0.3*# - 0.6*# + 1)",
    "(#*# + 0.1*#)", "(3 - #*#)", "(-#)",        "(#^3)",   "sqrt(#)",
    "abs(#)",        "min(#, #)", "max(#, #)",   "(# < #)", "(# >= #)",
    "(# == #)",      "(# != #)",  "if(#, #, #)",
};

char *write_random(Random *random, RandomKind kind, int depth, char *text)
{
    const char *const *patterns = kind == RANDOM_SMOOTH ? SMOOTH : EXACT;
    size_t count = kind == RANDOM_SMOOTH ? COUNT_OF(SMOOTH) : COUNT_OF(EXACT);
    char *end = text;
    if (depth == 0)
        return stpcpy(end, LEAVES[random_bits(random) % COUNT_OF(LEAVES)]);
    for (const char *c = patterns[random_bits(random) % count]; *c; c++) {
        if (*c == '#')
            end = write_random(random, kind, depth - 1, end);
        else
            *end++ = *c;
    }
    *end = '\0';
    return end;
}
