/* Views of column-major matrices. Any dimension may be 0. */
#ifndef DDELM_KERNELS_MATRIX_H
#define DDELM_KERNELS_MATRIX_H

#include <stdbool.h>

#include "base/arena.h"
#include "base/numbers.h"

typedef struct {
    double *data;
    int rows, columns, stride;
} Matrix;

static inline Matrix matrix_at(double *data, int rows, int columns)
{
    return (Matrix){data, rows, columns, max_int(rows, 1)};
}

static inline double *matrix_column(Matrix a, int column)
{
    return a.data + area(a.stride, column);
}

static inline Matrix matrix_rows(Matrix a, int first, int count)
{
    return (Matrix){a.data + first, count, a.columns, a.stride};
}

static inline Matrix matrix_columns(Matrix a, int first, int count)
{
    return (Matrix){a.rows ? matrix_column(a, first) : a.data, a.rows, count, a.stride};
}

static inline bool matrix_is_empty(Matrix a)
{
    return a.rows == 0 || a.columns == 0;
}

/* Uninitialised. Its data are NULL if there is no memory. */
static inline Matrix matrix_new(Arena *arena, int rows, int columns)
{
    return matrix_at(ARENA_DOUBLES(arena, area(rows, columns)), rows, columns);
}

void matrix_zero(Matrix a);
void matrix_copy(Matrix from, Matrix to);
/* Its data are NULL if there is no memory, or if those of `a` are. */
Matrix matrix_transposed(Matrix a, Arena *arena);
/* Copies a square's lower triangle to its upper one. */
void matrix_mirror(Matrix a);
/* With a factor of 0, `a` is not read. */
void matrix_scale(double factor, Matrix a);
bool matrix_is_finite(Matrix a);

typedef enum { AS_IS, TRANSPOSED } Orientation;

/* GEMM first copies `a`, which fewer columns do not repay. */
enum { FEWEST_GEMM_COLUMNS = 3 };

/* c = alpha op(a) b + beta c. With beta 0, c is not read. */
void matrix_multiply(double alpha, Matrix a, Orientation orientation, Matrix b, double beta,
                     Matrix c);

/* b = r⁻¹ b, and b = b r⁻¹, with the upper triangle of r. */
void matrix_divide_left(Matrix r, Matrix b);
void matrix_divide_right(Matrix r, Matrix b);

#endif
