/* Which vector instructions the library may use: the CPU's, unless DDELM_VECTOR_INSTRUCTIONS caps
 * them. */
#ifndef DDELM_BASE_VECTOR_LEVEL_H
#define DDELM_BASE_VECTOR_LEVEL_H

#include "base/error.h"

typedef enum { VECTORS_SSE2, VECTORS_AVX2, VECTORS_AVX512 } VectorLevel;

/* The same throughout a process. Other CPUs than x86-64 have the lowest. */
VectorLevel vector_level(void);

/* Whether the user has named this level, and it is not the highest. */
bool vector_level_is_capped(void);

/* Refuses a cap that names no level, which vector_level ignores. */
bool vector_level_check(Error *error);

/* Heads the body of a function, to compile it for each level and run that of vector_level. The
 * compiler may fuse its products and sums, so unlike a VECTORIZED one it rounds by the level. */
#if defined(HAVE_TARGET_CLONES) && !defined(__clang__)
#define AT_VECTOR_LEVEL(type, name, parameters, arguments)                                         \
    type name parameters;                                                                          \
    __attribute__((always_inline)) static inline type name##_body parameters;                      \
    __attribute__((target("arch=x86-64-v4"))) static type name##_avx512 parameters                 \
    {                                                                                              \
        return name##_body arguments;                                                              \
    }                                                                                              \
    __attribute__((target("arch=x86-64-v3"))) static type name##_avx2 parameters                   \
    {                                                                                              \
        return name##_body arguments;                                                              \
    }                                                                                              \
    type name parameters                                                                           \
    {                                                                                              \
        if (vector_level() >= VECTORS_AVX512 && __builtin_cpu_supports("x86-64-v4"))               \
            return name##_avx512 arguments;                                                        \
        if (vector_level() >= VECTORS_AVX2 && __builtin_cpu_supports("x86-64-v3"))                 \
            return name##_avx2 arguments;                                                          \
        return name##_body arguments;                                                              \
    }                                                                                              \
    __attribute__((always_inline)) static inline type name##_body parameters
#else
#define AT_VECTOR_LEVEL(type, name, parameters, arguments) type name parameters
#endif

#endif
