/* y += alpha op(a) x, for the iteration's small blocks. They lie one after the other and come from
 * main memory, so these loops prefetch across a block's end; the BLAS's GEMV does not, and streams
 * them about a third slower. */
#ifndef DDELM_KERNELS_MATRIX_VECTOR_H
#define DDELM_KERNELS_MATRIX_VECTOR_H

#include "kernels/matrix.h"

void matrix_vector(double alpha, Matrix a, const double *x, double *y);
void matrix_vector_transposed(double alpha, Matrix a, const double *x, double *y);

#endif
