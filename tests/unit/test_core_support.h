/* Plain dense algebra, against which the tuned kernels and the task graph are tested. */
#ifndef DDELM_TESTS_CORE_SUPPORT_H
#define DDELM_TESTS_CORE_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/random.h"
#include "kernels/matrix.h"

#define AT(matrix, row, column) (matrix_column(matrix, column)[row])

/* Holds all that these functions return. */
extern Arena test_arena;
/* A setup and a teardown for cmocka. The kernels always run on one thread. */
int use_one_blas_thread(void **state);
int free_test_arena(void **state);

/* Zeroed memory in that arena. */
void *test_memory(size_t count, size_t size);
#define TEST_NEW(type, count) ((type *)test_memory((size_t)(count), sizeof(type)))

/* From `low` to `high`, both included. */
int random_int(Random *random, int low, int high);
/* Mostly small, since the edges of a kernel's tiles are where it goes wrong. */
int awkward_size(Random *random, int least);

Matrix dense_zeros(int rows, int columns);
Matrix dense_identity(int size);
/* NaNs, in a view at an odd address whose columns have a margin between them. */
Matrix dense_blank(Random *random, int rows, int columns);
/* The same with entries in [-1, 1]. */
Matrix dense_random(Random *random, int rows, int columns);
void assert_margins_untouched(Matrix a);

Matrix dense_copy(Matrix a);
Matrix dense_transpose(Matrix a);
Matrix dense_scaled(double factor, Matrix a);
/* a + factor b */
Matrix dense_sum(Matrix a, double factor, Matrix b);
Matrix dense_product(Matrix a, Matrix b);
/* aᵀ b */
Matrix dense_inner(Matrix a, Matrix b);
Matrix dense_beside(Matrix left, Matrix right);
Matrix dense_above(Matrix top, Matrix bottom);

/* a⁺ b by LAPACK's SVD, for `a` of full column rank. `condition` may be NULL. */
Matrix dense_least_squares(Matrix a, Matrix b, double *condition);

double dense_largest(Matrix a);
/* Fails on a NaN too. */
void assert_dense_close(Matrix actual, Matrix expected, double tolerance, const char *what);

#endif
