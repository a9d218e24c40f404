/* The kernels in tuned/ are compiled once for each instruction set. */
#ifndef DDELM_KERNELS_TUNED_H
#define DDELM_KERNELS_TUNED_H

#include "kernels/matrix.h"
#include "layout/network.h"

enum { HOUSEHOLDER_BLOCK = 16, MOST_FEATURE_TERMS = 40 };

/* Householder QR in the format of LAPACK's GEQRT and TPQRT. `top` is the square or the rows that
 * stand above `body`. Empty, it means a plain QR of `body`; otherwise it is upper triangular, and
 * the reflectors are the identity there. `blocks` has at most HOUSEHOLDER_BLOCK rows. False means
 * no memory. */
typedef bool HouseholderFactor(Matrix top, Matrix body, Matrix blocks, Arena *arena);
/* [top; body] = Qᵀ [top; body], where `reflectors` is the factored body. */
typedef bool HouseholderApply(Matrix reflectors, Matrix blocks, Matrix top, Matrix body,
                              Arena *arena);

/* y += alpha a x, or with the transpose, or both in one pass. */
typedef void MatrixVector(double alpha, Matrix a, const double *x, double *y);

/* The same for a square of floats, which SINGLE_PADDING finite ones follow. */
typedef void SingleVector(double alpha, const float *a, int size, Orientation orientation,
                          const double *x, double *y);
enum { SINGLE_PADDING = 8 };

/* A matrix, or its transpose. */
typedef struct {
    Matrix matrix;
    Orientation orientation;
} Operand;

/* c = alpha a b + beta c. With beta 0, c is not read. */
typedef void MatrixProduct(double alpha, Operand a, Operand b, double beta, Matrix c);
/* b = b r⁻¹, with the upper triangle of r. */
typedef void RightDivision(Operand r, Matrix b);

/* Term t of neuron j is factors(j, t) times the derivative of tanh of orders[t], at some points. */
typedef struct {
    const Network *network;
    double *const *offset;
    const int *orders;
    Matrix factors;
} Features;

/* rows(i, j) is the sum of neuron j's terms at point i, each times coefficients(i, t). */
typedef void FeatureRows(Features features, Matrix coefficients, Matrix rows);
/* Adds term t of all neurons at point i to sums(i, t). */
typedef void FeatureSum(Features features, Matrix sums);

typedef struct {
    FeatureRows *feature_rows;
    FeatureSum *feature_sums;
    HouseholderFactor *householder_factor;
    HouseholderApply *householder_apply;
    MatrixVector *matrix_vector, *matrix_vector_transposed, *matrix_vector_both;
    SingleVector *single_vector;
    MatrixProduct *product;
    RightDivision *divide_right;
} Kernels;

/* Those that vector_level allows, from the quickest (rank 0) on; then NULL. */
const Kernels *kernels(int rank);

#endif
