/* A formula can change abruptly only where the argument of one of its functions takes some value.
 * The argument itself is as a rule smooth, so that place can be searched for. */
#ifndef DDELM_FORMULA_ARGUMENTS_H
#define DDELM_FORMULA_ARGUMENTS_H

#include "formula/formula.h"

typedef enum {
    ABRUPT_AT_PEAK,  /* where it is largest, as under exp */
    ABRUPT_AT_FRONT, /* where it is within a few units of 0, as under tanh */
    ABRUPT_AT_DIP    /* where it nears or passes 0, as in a denominator or a comparison */
} Abruptness;

typedef struct {
    Formula formula;
    Abruptness kind;
} Argument;

/* Returns how many it wrote, each once. A lack of memory goes to the pool. */
int formula_arguments(FormulaPool *pool, Formula formula, Argument *arguments, int most);

#endif
