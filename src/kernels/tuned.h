/* The kernels in tuned/ are compiled once for each instruction set. */
#ifndef DDELM_KERNELS_TUNED_H
#define DDELM_KERNELS_TUNED_H

#include "kernels/matrix.h"

enum { HOUSEHOLDER_BLOCK = 16 };

/* Householder QR in the format of LAPACK's GEQRT and TPQRT. `top` is the square or the rows that
 * stand above `body`. Empty, it means a plain QR of `body`; otherwise it is upper triangular, and
 * the reflectors are the identity there. `blocks` has at most HOUSEHOLDER_BLOCK rows. False means
 * no memory. */
typedef bool HouseholderFactor(Matrix top, Matrix body, Matrix blocks, Arena *arena);
/* [top; body] = Qᵀ [top; body], where `reflectors` is the factored body. */
typedef bool HouseholderApply(Matrix reflectors, Matrix blocks, Matrix top, Matrix body,
                              Arena *arena);

/* y += alpha a x, or with the transpose. */
typedef void MatrixVector(double alpha, Matrix a, const double *x, double *y);

/* A matrix, or its transpose. */
typedef struct {
    Matrix matrix;
    Orientation orientation;
} Operand;

/* c = alpha a b + beta c. With beta 0, c is not read. */
typedef void MatrixProduct(double alpha, Operand a, Operand b, double beta, Matrix c);
/* b = b r⁻¹, with the upper triangle of r. */
typedef void RightDivision(Operand r, Matrix b);

typedef struct {
    HouseholderFactor *householder_factor;
    HouseholderApply *householder_apply;
    MatrixVector *matrix_vector, *matrix_vector_transposed;
    MatrixProduct *product;
    RightDivision *divide_right;
} Kernels;

/* Those that this CPU can run, from the quickest (rank 0) on; then NULL. */
const Kernels *kernels(int rank);

#endif
