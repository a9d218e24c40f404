#include "kernels/tuned.h"

#include <cblas.h>

#include "base/vector_level.h"
#include "kernels/blas_level.h"

static CBLAS_TRANSPOSE blas_orientation(Operand a)
{
    return a.orientation == TRANSPOSED ? CblasTrans : CblasNoTrans;
}

static void blas_product(double alpha, Operand a, Operand b, double beta, Matrix c)
{
    cblas_dgemm(CblasColMajor, blas_orientation(a), blas_orientation(b), c.rows, c.columns,
                a.orientation == TRANSPOSED ? a.matrix.rows : a.matrix.columns, alpha,
                a.matrix.data, a.matrix.stride, b.matrix.data, b.matrix.stride, beta, c.data,
                c.stride);
}

static void blas_divide_right(Operand r, Matrix b)
{
    cblas_dtrsm(CblasColMajor, CblasRight, r.orientation == TRANSPOSED ? CblasLower : CblasUpper,
                blas_orientation(r), CblasNonUnit, b.rows, b.columns, 1, r.matrix.data,
                r.matrix.stride, b.data, b.stride);
}

#define DEFINE_KERNELS(set, product, divide_right)                                                 \
    FeatureRows feature_rows_##set;                                                                \
    FeatureSum feature_sums_##set;                                                                 \
    HouseholderFactor householder_factor_##set;                                                    \
    HouseholderApply householder_apply_##set;                                                      \
    MatrixVector matrix_vector_##set, matrix_vector_transposed_##set, matrix_vector_both_##set;    \
    SingleVector single_vector_##set;                                                              \
    static const Kernels set##_kernels = {feature_rows_##set,                                      \
                                          feature_sums_##set,                                      \
                                          householder_factor_##set,                                \
                                          householder_apply_##set,                                 \
                                          matrix_vector_##set,                                     \
                                          matrix_vector_transposed_##set,                          \
                                          matrix_vector_both_##set,                                \
                                          single_vector_##set,                                     \
                                          product,                                                 \
                                          divide_right}

DEFINE_KERNELS(portable, blas_product, blas_divide_right);

#ifdef __x86_64__
MatrixProduct product_avx512;
RightDivision divide_right_avx512;
DEFINE_KERNELS(avx2, blas_product, blas_divide_right);
DEFINE_KERNELS(avx512, product_avx512, divide_right_avx512);
#endif

#ifdef __x86_64__
/* As the library is loaded, since no later moment is sure to have OpenBLAS at rest. */
__attribute__((constructor)) static void cap_blas(void)
{
    blas_follow_vector_cap();
}
#endif

const Kernels *kernels(int rank)
{
#ifdef __x86_64__
    if (vector_level() >= VECTORS_AVX512 && rank-- == 0)
        return &avx512_kernels;
    if (vector_level() >= VECTORS_AVX2 && rank-- == 0)
        return &avx2_kernels;
#endif
    return rank == 0 ? &portable_kernels : NULL;
}
