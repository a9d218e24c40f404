noinst_LTLIBRARIES += libestimate.la
libestimate_la_SOURCES = \
    src/estimate/answer.c src/estimate/answer.h \
    src/estimate/check_solve.c src/estimate/check_solve.h \
    src/estimate/compatibility.c src/estimate/compatibility.h \
    src/estimate/estimator.c src/estimate/estimator.h \
    src/estimate/resonance.c src/estimate/resonance.h \
    src/estimate/true_errors.c src/estimate/true_errors.h
libestimate_la_LIBADD = libfield.la
