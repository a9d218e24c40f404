noinst_LTLIBRARIES += libestimate.la
libestimate_la_SOURCES = \
    src/estimate/answer.c src/estimate/answer.h \
    src/estimate/compatibility.c src/estimate/compatibility.h \
    src/estimate/error_solve.c src/estimate/error_solve.h \
    src/estimate/estimator.c src/estimate/estimator.h \
    src/estimate/resonance.c src/estimate/resonance.h \
    src/estimate/sampling.c src/estimate/sampling.h \
    src/estimate/true_errors.c src/estimate/true_errors.h \
    src/estimate/uncertainty.c src/estimate/uncertainty.h
libestimate_la_LIBADD = libfield.la
