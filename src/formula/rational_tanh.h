/* tanh of a vector register, for loops that must not leave their registers for it. Include it after
 * defining the type Vector, and MULTIPLY_ADD and MINIMUM on it. MINIMUM must give its second
 * operand if that is NaN. */
#ifndef DDELM_FORMULA_RATIONAL_TANH_H
#define DDELM_FORMULA_RATIONAL_TANH_H

#include <math.h>
#include <stdint.h>

#define ALL(number) ((Vector)((number) - (Vector){0}))

typedef uint64_t Bits __attribute__((vector_size(sizeof(Vector))));

/* One tanh is a chain of a hundred cycles, too long for the processor to overlap with the next by
 * itself. So several vectors go through each step together. */
enum { CHAINS = 4 };
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `c` is declared. */
#define FOR_EACH_CHAIN(c) _Pragma("GCC unroll 4") for (int c = 0; (c) < CHAINS; (c)++)

/* With |x| = k log(2)/2 + r and tanh(r) = p/q, a Padé approximant that is good to 5e-19 there,
 *     tanh |x| = n / (n + q - p),   n = p + (2^k - 1)/2 (q + p).
 * This takes one division and no branch, and cannot exceed 1. */
static inline __attribute__((always_inline)) void rational_tanh(Vector x[CHAINS])
{
    const double round_to_integer = 0x1.8p52, saturated = 20;
    const double half_log2_high = 0x1.62e42fefa38p-2, half_log2_low = 0x1.ef35793c7673p-46;
    const Bits sign = (Bits)ALL(-0.0);
    Vector r[CHAINS], shifted[CHAINS], z[CHAINS], p[CHAINS], q_less_1[CHAINS], n[CHAINS];
    FOR_EACH_CHAIN (c)
        r[c] = MINIMUM(ALL(saturated), (Vector)((Bits)x[c] & ~sign));
    FOR_EACH_CHAIN (c)
        shifted[c] = MULTIPLY_ADD(r[c], ALL(2 / M_LN2), ALL(round_to_integer));
    FOR_EACH_CHAIN (c)
        r[c] = MULTIPLY_ADD(shifted[c] - round_to_integer, ALL(-half_log2_high), r[c]);
    FOR_EACH_CHAIN (c)
        r[c] = MULTIPLY_ADD(shifted[c] - round_to_integer, ALL(-half_log2_low), r[c]);
    FOR_EACH_CHAIN (c)
        z[c] = r[c] * r[c];
    FOR_EACH_CHAIN (c)
        q_less_1[c] = MULTIPLY_ADD(z[c], ALL(1.0 / 10395), ALL(2.0 / 99));
    FOR_EACH_CHAIN (c)
        p[c] = MULTIPLY_ADD(r[c] * z[c], MULTIPLY_ADD(z[c], ALL(1.0 / 495), ALL(4.0 / 33)), r[c]);
    FOR_EACH_CHAIN (c)
        q_less_1[c] = MULTIPLY_ADD(q_less_1[c], z[c], ALL(5.0 / 11)) * z[c];
    /* The 1 of q comes last, to keep the small terms' digits. */
    FOR_EACH_CHAIN (c) {
        Vector scale = (Vector)(((Bits)shifted[c] << 52) + (Bits)ALL(0.5)) - 0.5;
        n[c] = MULTIPLY_ADD(scale, q_less_1[c] + p[c], p[c]) + scale;
    }
    FOR_EACH_CHAIN (c)
        z[c] = n[c] / ((n[c] + (q_less_1[c] - p[c])) + 1.0);
    FOR_EACH_CHAIN (c)
        x[c] = (Vector)((Bits)z[c] | ((Bits)x[c] & sign));
}

#endif
