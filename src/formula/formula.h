/* Formulas as a shared graph: parsed once, simplified, and differentiated exactly. */
#ifndef DDELM_FORMULA_FORMULA_H
#define DDELM_FORMULA_FORMULA_H

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

typedef enum {
    VARIABLE_X,
    VARIABLE_Y,
    VARIABLE_Z,
    VARIABLE_NX,
    VARIABLE_NY,
    VARIABLE_NZ,
    VARIABLE_COUNT
} Variable;

/* Holds every formula of a problem, and its named ones. */
typedef struct FormulaPool FormulaPool;

/* A node of a pool. Equal expressions are one node. A zeroed Formula is the number 0. */
typedef int32_t Formula;
enum { FORMULA_ZERO = 0 };

FormulaPool *formula_pool_create(void);
void formula_pool_destroy(FormulaPool *pool);

/* A pool that runs out of memory or past its size limit returns FORMULA_ZERO from then on: check it
 * once after building formulas. `place` is blamed for the size. */
bool formula_pool_check(const FormulaPool *pool, Place place, Error *error);

/* What is wrong with a text and how to mend it. The caller knows where the text stands. */
typedef struct {
    size_t offset; /* in bytes */
    char message[400];
} FormulaFault;

/* `text` is UTF-8. */
bool formula_parse(FormulaPool *pool, const char *text, Formula *formula, FormulaFault *fault);

/* Names a formula for later texts. Refuses a name that is malformed, built in or taken. */
bool formula_define(FormulaPool *pool, const char *name, Formula formula, FormulaFault *fault);

/* formula_parse with these names in place of the pool's definitions. */
bool formula_parse_with(FormulaPool *pool, const char *text, const char *const *names,
                        const Formula *meanings, int count, Formula *formula, FormulaFault *fault);

Formula formula_number(FormulaPool *pool, double value);
Formula formula_variable(FormulaPool *pool, Variable variable);
Formula formula_add(FormulaPool *pool, Formula a, Formula b);
Formula formula_subtract(FormulaPool *pool, Formula a, Formula b);
Formula formula_multiply(FormulaPool *pool, Formula a, Formula b);
Formula formula_negate(FormulaPool *pool, Formula a);
Formula formula_abs(FormulaPool *pool, Formula a);
Formula formula_hypot(FormulaPool *pool, Formula a, Formula b);
Formula formula_min(FormulaPool *pool, Formula a, Formula b);

/* Fills in `results` for `count` points and returns 0. Points, normals and gradients stand one
 * after the other, each of `dimension` numbers. Several threads may call it at once. */
typedef int FormulaFunction(int dimension, size_t count, const double *points,
                            const double *normals, double *results, void *user);

typedef struct {
    FormulaFunction *values;
    FormulaFunction *gradient; /* or NULL */
    void *user;
    int dimension;
    bool takes_normals; /* if not, the functions get NULL for them */
    /* The domain's size, above 0. Derivatives that `gradient` does not give are differences of
     * eighth order, with steps of about length/1000 for the first and length/128 for the fourth.
     * They reach 4 or 5 steps from the point, or twice that to one side if the other gives NaN. */
    double length;
} FormulaCallback;

/* A formula of all axes whose values come from C. A call that fails gives NaN at all its points.
 * formula_define names it for texts. */
Formula formula_callback(FormulaPool *pool, const FormulaCallback *callback);
bool formulas_have_callbacks(const FormulaPool *pool);
bool formula_holds_callback(const FormulaPool *pool, Formula formula);

/* The formulas as text that needs no definition of the pool, and whose length is linear in their
 * graph's. Each line is either "NAME: FORMULA", a part that later lines use, or the next of the
 * formulas. NULL if one holds a callback, or if there is no memory. */
char *formula_print(const FormulaPool *pool, const Formula *formulas, int count, Arena *arena);

/* The inverse, for a text of exactly `count` formulas. It neither sees nor adds definitions. */
bool formula_read(FormulaPool *pool, const char *text, Formula *formulas, int count,
                  FormulaFault *fault);

/* With respect to x, y or z. Branches are differentiated each on its own side. */
Formula formula_derivative(FormulaPool *pool, Formula formula, int axis);

/* A formula whose value differs between two points that take different branches of `formula` (a
 * comparison, if, abs, min, max, or the cut of atan2). Only there can a formula jump and stay
 * finite. It is FORMULA_ZERO if there are no branches. */
Formula formula_branches(FormulaPool *pool, Formula formula);

/* Takes the formulas into a hash that depends on their expressions alone, and not on the pool.
 * False if there is no memory. */
bool formula_fingerprint(const FormulaPool *pool, const Formula *formulas, int count,
                         uint64_t *hash);

/* Likewise, the values that the formulas' callbacks give at one point. */
bool formula_sample_callbacks(const FormulaPool *pool, const Formula *formulas, int count,
                              const double variables[VARIABLE_COUNT], uint64_t *hash);

/* Bit v is set if the formula depends on Variable v. */
unsigned formula_variables(const FormulaPool *pool, Formula formula);

/* Whether the formula depends on no variable, and then its value. */
bool formula_is_constant(const FormulaPool *pool, Formula formula, double *value);

#endif
