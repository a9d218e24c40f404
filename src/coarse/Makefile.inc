noinst_LTLIBRARIES += libcoarse.la
libcoarse_la_SOURCES = \
    src/coarse/coarse_map.c src/coarse/coarse_map.h \
    src/coarse/coarse_problem.c src/coarse/coarse_problem.h \
    src/coarse/cuts.c src/coarse/cuts.h \
    src/coarse/dissection.c src/coarse/dissection.h \
    src/coarse/fronts.c src/coarse/fronts.h \
    src/coarse/substitution.c src/coarse/substitution.h
libcoarse_la_LIBADD = $(CHOLMOD_LIBS)
