/* A formula's nodes in a list, for passes that keep something for each. */
#ifndef DDELM_FORMULA_WALK_H
#define DDELM_FORMULA_WALK_H

#include "base/numbers.h"
#include "formula/formula.h"
#include "formula/operation.h"

typedef struct {
    Formula formula;
    Operation operation;
    double value;               /* as in its node */
    int operands[MAX_OPERANDS]; /* earlier stops; unused ones are 0 */
} Stop;

/* The formula itself is the last stop. */
typedef struct {
    Stop *stops;
    int count;
    double *values; /* at the point of the latest walk_evaluate */
} Walk;

/* False if there is no memory. */
bool walk_create(Walk *walk, const FormulaPool *pool, Formula formula, Arena *arena);

/* From its operands' values. Normals and callbacks are NaN. */
double stop_value(const Stop *stop, const double *operands, const double *point);
double walk_evaluate(const Walk *walk, const double *point);

/* The stop's operation, on other operands. */
Formula stop_rebuild(const Stop *stop, FormulaPool *pool, const Formula *operands);

/* With these formulas in place of x, y and z, except in callbacks. */
Formula formula_substitute(FormulaPool *pool, Formula formula,
                           const Formula coordinates[MAX_DIMENSION]);

#endif
