noinst_LTLIBRARIES += libkernels.la
libkernels_la_SOURCES = \
    src/kernels/coarse_problem.c src/kernels/coarse_problem.h \
    src/kernels/features.c src/kernels/features.h \
    src/kernels/householder.c src/kernels/householder.h \
    src/kernels/lanes.h \
    src/kernels/matrix.c src/kernels/matrix.h \
    src/kernels/matrix_vector.c src/kernels/matrix_vector.h \
    src/kernels/reduction.c src/kernels/reduction.h \
    src/kernels/vectors.c src/kernels/vectors.h
libkernels_la_LIBADD = $(OPENBLAS_LIBS) $(LAPACKE_LIBS) $(CHOLMOD_LIBS)
