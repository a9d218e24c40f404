#include "linear/spectrum.h"

#include <lapacke.h>
#include <math.h>

#include "base/arena.h"

static double eigenvalue(const double *diagonal, const double *beside, int count, int index,
                         Arena *arena)
{
    double *values = ARENA_NEW(arena, double, 5 * (size_t)count);
    lapack_int *integers = ARENA_NEW(arena, lapack_int, 5 * (size_t)count), found, splits;
    size_t n = (size_t)count;
    if (!values || !integers ||
        LAPACKE_dstebz_work('I', 'E', count, 0, 0, index, index, 0, diagonal, beside, &found,
                            &splits, values, integers, integers + n, values + n,
                            integers + 2 * n) != 0)
        return NAN;
    return values[0];
}

Spectrum spectrum_estimate(const CgStep *steps, int count)
{
    Arena arena = {0};
    Spectrum spectrum = {NAN, NAN};
    double *diagonal = ARENA_NEW(&arena, double, count), *beside = ARENA_NEW(&arena, double, count);
    if (count > 0 && diagonal && beside) {
        for (int i = 0; i < count; i++) {
            diagonal[i] = 1 / steps[i].alpha + (i > 0 ? steps[i - 1].beta / steps[i - 1].alpha : 0);
            beside[i] = sqrt(steps[i].beta) / steps[i].alpha;
        }
        spectrum = (Spectrum){eigenvalue(diagonal, beside, count, 1, &arena),
                              eigenvalue(diagonal, beside, count, count, &arena)};
    }
    arena_free(&arena);
    return spectrum;
}
