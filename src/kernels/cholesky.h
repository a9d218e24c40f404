/* Dense symmetric factorizations, on lower triangles. What lies above a diagonal is never used, but
 * may be overwritten. */
#ifndef DDELM_KERNELS_CHOLESKY_H
#define DDELM_KERNELS_CHOLESKY_H

#include "kernels/matrix.h"

/* Replaces the first columns of a symmetric matrix by those of its Cholesky factor. A pivot that is
 * not positive is replaced by a small one, and the result is then false. */
bool cholesky_factor(Matrix columns);

/* c += alpha a bᵀ, where c is some first columns of the square. */
void add_lower_product(double alpha, Matrix a, Matrix b, Matrix c);

static inline void add_lower_square(double alpha, Matrix a, Matrix c)
{
    add_lower_product(alpha, a, a, c);
}

/* With the factor's first columns: the forward substitution of x as far as they reach, and the
 * backward one from there. */
void cholesky_forward(Matrix columns, double *x);
void cholesky_backward(Matrix columns, double *x);

#endif
