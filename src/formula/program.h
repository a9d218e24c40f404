/* Formulas compiled to instructions that each work on a block of points. */
#ifndef DDELM_FORMULA_PROGRAM_H
#define DDELM_FORMULA_PROGRAM_H

#include "base/arena.h"
#include "formula/formula.h"

typedef struct Program Program;

/* One program for several formulas, which share their common parts. It lives in `arena` and does
 * not refer to the pool. NULL if there is no memory. */
const Program *program_compile(const FormulaPool *pool, const Formula *formulas, int count,
                               Arena *arena);

/* In doubles. It does not grow with the number of points. */
size_t program_scratch_size(const Program *program);

/* Roughly the floating-point operations at one point, for sizing tasks. */
double program_cost(const Program *program);

/* Formula j at point i goes to results[j * count + i]. A NULL variable is 0. Threads may share a
 * program. A point's results depend on that point alone, bit for bit. */
void program_run(const Program *program, size_t count,
                 const double *const variables[VARIABLE_COUNT], double *results, double *scratch);

#endif
