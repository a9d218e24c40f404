/* Limits and small arithmetic that every layer shares. */
#ifndef DDELM_BASE_NUMBERS_H
#define DDELM_BASE_NUMBERS_H

#include <stddef.h>
#include <stdint.h>

enum { MAX_DIMENSION = 3 };

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Compiles a loop for each level of x86-64. The loader picks the CPU's best, whatever vector_level
 * says, so all must give the same bits: a sum of products needs -ffp-contract=off, or else
 * AT_VECTOR_LEVEL. */
#if defined(HAVE_TARGET_CLONES) && !defined(__clang__)
#define VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTORIZED
#endif

/* Dimensions are int, as in the BLAS; their products are not. */
static inline size_t area(int rows, int columns)
{
    return (size_t)rows * (size_t)columns;
}

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline int ceil_div(int a, int b)
{
    return (a + b - 1) / b;
}

#endif
