/* Formulas: parsed, differentiated, printed, read back and evaluated. */
#include <stdlib.h>
#include <string.h>

#include "formula/program.h"
#include "tests/fuzz/fuzz.h"

enum { POINTS = 3, OUTPUTS = 3 };

static void evaluate(const FormulaPool *pool, const Formula *formulas, double *results,
                     Arena *arena)
{
    static const double X[POINTS] = {0, 0.3, -2}, Y[POINTS] = {0, 0.7, 1e3};
    const Program *program = program_compile(pool, formulas, OUTPUTS, arena);
    double *scratch = program ? ARENA_DOUBLES(arena, program_scratch_size(program)) : NULL;
    if (!scratch)
        abort();
    program_run(program, POINTS, (const double *[VARIABLE_COUNT]){X, Y, X, Y}, results, scratch);
}

static void exercise(FormulaPool *pool, Formula formula)
{
    Formula formulas[OUTPUTS] = {formula, formula_derivative(pool, formula, VARIABLE_X),
                                 formula_branches(pool, formula)};
    if (!formula_pool_check(pool, (Place){.source = "fuzz"}, &(Error){0}))
        return;
    Arena arena = {0};
    double results[OUTPUTS * POINTS];
    evaluate(pool, formulas, results, &arena);
    const char *printed = formula_print(pool, formulas, OUTPUTS, &arena);
    FormulaFault fault = {0};
    if (!printed || !formula_read(pool, printed, formulas, OUTPUTS, &fault))
        abort();
    evaluate(pool, formulas, results, &arena);
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    FormulaPool *pool = formula_pool_create();
    FormulaFault fault = {0};
    Formula formula;
    if (!text || !pool || !formula_define(pool, "a", formula_variable(pool, VARIABLE_Y), &fault))
        abort();
    if (formula_parse(pool, text, &formula, &fault))
        exercise(pool, formula);
    else if (!fault.message[0] || fault.offset > strlen(text))
        abort();
    formula_pool_destroy(pool);
    free(text);
    return 0;
}
