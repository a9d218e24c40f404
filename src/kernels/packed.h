/* Forms in which a matrix takes fewer bytes, for one that comes from memory for each vector. */
#ifndef DDELM_KERNELS_PACKED_H
#define DDELM_KERNELS_PACKED_H

#include "kernels/matrix.h"

typedef enum {
    PACKED_WHOLE,     /* a plain matrix */
    PACKED_SYMMETRIC, /* the lower half, in panels */
    PACKED_SINGLE     /* a square, rounded to floats */
} Packing;

typedef struct {
    Packing packing;
    int rows, columns;
    double *data;
} Packed;

/* In doubles. */
size_t packed_length(Packed a);

/* Where `from` is smaller than a whole matrix, the rest is 0. */
void packed_store(Matrix from, Packed to);

/* As matrix_multiply. */
void packed_multiply(double alpha, Packed a, Orientation orientation, Matrix b, double beta,
                     Matrix c);

#endif
