/* OpenBLAS's kernels under a cap on the vector instructions. */
#ifndef DDELM_KERNELS_BLAS_LEVEL_H
#define DDELM_KERNELS_BLAS_LEVEL_H

/* Has OpenBLAS choose its kernels again, unless the user has named them or it was built for one
 * CPU. No other thread may be using it, or the environment. */
void blas_follow_vector_cap(void);

#endif
