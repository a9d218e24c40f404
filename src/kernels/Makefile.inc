noinst_LTLIBRARIES += libkernels.la
tuned_sources = src/kernels/tuned/features.c src/kernels/tuned/householder.c \
    src/kernels/tuned/lanes.h src/kernels/tuned/matrix_vector.c
libkernels_la_SOURCES = \
    src/kernels/blas_level.c src/kernels/blas_level.h \
    src/kernels/cholesky.c src/kernels/cholesky.h \
    src/kernels/features.c src/kernels/features.h \
    src/kernels/matrix.c src/kernels/matrix.h \
    src/kernels/packed.c src/kernels/packed.h \
    src/kernels/reduction.c src/kernels/reduction.h \
    src/kernels/singular.c src/kernels/singular.h \
    src/kernels/tensor.c src/kernels/tensor.h \
    src/kernels/tuned.c src/kernels/tuned.h \
    src/kernels/vectors.c src/kernels/vectors.h \
    $(tuned_sources)
libkernels_la_LIBADD = $(OPENBLAS_LIBS) $(LAPACKE_LIBS)

if X86_64
noinst_LTLIBRARIES += libtuned_avx2.la libtuned_avx512.la
libtuned_avx2_la_SOURCES = $(tuned_sources)
libtuned_avx2_la_CFLAGS = $(AM_CFLAGS) -DTUNED_AVX2 -mavx2 -mfma
libtuned_avx512_la_SOURCES = $(tuned_sources) src/kernels/tuned/product.c
libtuned_avx512_la_CFLAGS = $(AM_CFLAGS) -DTUNED_AVX512 -mavx512f -mfma
libkernels_la_LIBADD += libtuned_avx2.la libtuned_avx512.la
endif
