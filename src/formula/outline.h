/* A formula compiled to be bounded over boxes, and to have the borders of its branches traced. */
#ifndef DDELM_FORMULA_OUTLINE_H
#define DDELM_FORMULA_OUTLINE_H

#include "formula/bound.h"
#include "formula/formula.h"

typedef struct Outline Outline;

/* Of a formula without callbacks. It lives in `arena` and does not refer to the pool, and threads
 * may share it. NULL if there is no memory. */
const Outline *outline_compile(const FormulaPool *pool, Formula formula, Arena *arena);

/* Its operations and numbers. */
int outline_size(const Outline *outline);

/* Each variable needs only its range, slopes and centre. */
typedef struct {
    Bound variable[VARIABLE_COUNT];
    double reach[MAX_DIMENSION];
} Box;

/* One thread's bounds on all parts of a formula, over the box that it was given last. */
typedef struct Survey Survey;

/* NULL if there is no memory. */
Survey *survey_create(const Outline *outline, Arena *arena);
Bound survey_box(Survey *survey, const Box *box);

/* Lists up to `most` of the switches that act on the formula in the box, each after those that its
 * test depends on. Returns how many there are in all. */
int survey_switches(Survey *survey, int *switches, int most);
/* False if that switch keeps to one branch in the box. */
bool survey_test(const Survey *survey, int which, Bound *test);
/* The test of a switch that was listed, at a point of the box. */
double survey_test_at(Survey *survey, int which, const double variables[VARIABLE_COUNT]);

#endif
