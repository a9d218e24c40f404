#include "base/vector_level.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <strings.h>

#include "base/numbers.h"

enum { UNKNOWN = -1 };

static const char VARIABLE[] = "DDELM_VECTOR_INSTRUCTIONS";

static int wanted_level(void)
{
    /* The last is how `ddelm info` spells it. */
    static const struct {
        const char *name;
        VectorLevel level;
    } names[] = {{"sse2", VECTORS_SSE2},
                 {"avx2", VECTORS_AVX2},
                 {"avx512", VECTORS_AVX512},
                 {"avx-512", VECTORS_AVX512}};
    const char *text = getenv(VARIABLE);
    if (!text || !*text)
        return VECTORS_AVX512;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(text, names[i].name) == 0)
            return (int)names[i].level;
    return UNKNOWN;
}

static int cpu_level(void)
{
#ifdef __x86_64__
    __builtin_cpu_init(); /* for a caller that is itself a constructor */
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") ? VECTORS_AVX512 : VECTORS_AVX2;
#endif
    return VECTORS_SSE2;
}

VectorLevel vector_level(void)
{
    static atomic_int chosen = UNKNOWN;
    int level = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (level == UNKNOWN) {
        int wanted = wanted_level();
        chosen = level = wanted == UNKNOWN ? cpu_level() : min_int(wanted, cpu_level());
    }
    return (VectorLevel)level;
}

bool vector_level_is_capped(void)
{
    return vector_level() < VECTORS_AVX512 && (int)vector_level() == wanted_level();
}

bool vector_level_check(Error *error)
{
    return wanted_level() != UNKNOWN ||
           RAISE_AT(error, (Place){.source = VARIABLE},
                    "'%.40s' is no level of vector instructions: give sse2, avx2 or avx512, or "
                    "unset the variable",
                    getenv(VARIABLE));
}
