/* The elementary functions over arrays, once for each instruction set. */
#ifndef DDELM_FORMULA_VECTOR_TABLE_H
#define DDELM_FORMULA_VECTOR_TABLE_H

#include <stddef.h>

#include "formula/waves.h"

/* Each kernel keeps the promises of vector_math.h, and follows operation_value. */
typedef struct {
    const char *name;
    /* OP_SIN to OP_ERF */
    void (*unary)(Operation operation, size_t count, const double *in, double *out);
    /* OP_POWER to OP_HYPOT */
    void (*binary)(Operation operation, size_t count, const double *a, const double *b,
                   double *out);
    void (*sincos)(size_t count, const double *in, double *sines, double *cosines);
    /* A NULL coordinate is 0. */
    void (*waves)(const Waves *waves, size_t count, const double *const *coordinates,
                  double *const *sums);
} VectorTable;

extern const VectorTable VECTOR_TABLE_AVX512, VECTOR_TABLE_AVX2, VECTOR_TABLE_SSE2;

/* The tables that vector_level allows, from the quickest (rank 0) to plain libm; then NULL. */
const VectorTable *vector_table(int rank);

#endif
