/* Builds formulas, folding constants and applying simple identities. */
#ifndef DDELM_FORMULA_ALGEBRA_H
#define DDELM_FORMULA_ALGEBRA_H

#include "formula/formula.h"
#include "formula/operation.h"

Formula formula_unary(FormulaPool *pool, Operation operation, Formula a);
Formula formula_binary(FormulaPool *pool, Operation operation, Formula a, Formula b);
Formula formula_if(FormulaPool *pool, Formula condition, Formula then, Formula otherwise);
Formula formula_scale(FormulaPool *pool, double factor, Formula a);

/* A formula as factor * rest. */
typedef struct {
    double factor;
    Formula rest;
} Scaled;

Scaled formula_split(const FormulaPool *pool, Formula formula);

/* A sum of sines a sin(w . (x, y) + b), with a ~ N(0, sigma^2), w ~ N(0, alpha^2 I), and b
 * uniform. */
Formula formula_random_field(FormulaPool *pool, double alpha, double sigma, uint64_t seed);

#endif
