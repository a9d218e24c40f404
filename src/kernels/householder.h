/* Blocked Householder QR for matrices of a few hundred columns, in the format of LAPACK's GEQRT and
 * TPQRT. At that size LAPACK spends more than half its time between its many small BLAS calls. Here
 * a block of reflectors is packed once, and a few columns at a time go through all of it in
 * registers.
 *
 * `top` is the square or the rows that stand above `body`. Empty, it means a plain QR of `body`;
 * otherwise it is upper triangular, and the reflectors are the identity there. `blocks` has at most
 * HOUSEHOLDER_BLOCK rows. False means no memory. */
#ifndef DDELM_KERNELS_HOUSEHOLDER_H
#define DDELM_KERNELS_HOUSEHOLDER_H

#include "kernels/matrix.h"

enum { HOUSEHOLDER_BLOCK = 16 };

bool householder_factor(Matrix top, Matrix body, Matrix blocks, Arena *arena);

/* [top; body] = Qᵀ [top; body], where `reflectors` is the factored body. */
bool householder_apply(Matrix reflectors, Matrix blocks, Matrix top, Matrix body, Arena *arena);

#endif
