/* y += alpha op(a) x, for the iteration's small blocks, which come from main memory. One core reads
 * four distant streams much faster than one, so these loops walk the quarters of a block side by
 * side; the BLAS's GEMV takes neighbouring columns. */
#ifndef DDELM_KERNELS_MATRIX_VECTOR_H
#define DDELM_KERNELS_MATRIX_VECTOR_H

#include "kernels/matrix.h"

void matrix_vector(double alpha, Matrix a, const double *x, double *y);
void matrix_vector_transposed(double alpha, Matrix a, const double *x, double *y);

#endif
