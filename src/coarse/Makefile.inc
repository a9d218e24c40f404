noinst_LTLIBRARIES += libcoarse.la
libcoarse_la_SOURCES = \
    src/coarse/coarse.c src/coarse/coarse.h \
    src/coarse/coarse_map.c src/coarse/coarse_map.h \
    src/coarse/cuts.c src/coarse/cuts.h \
    src/coarse/dissection.c src/coarse/dissection.h \
    src/coarse/fronts.c src/coarse/fronts.h \
    src/coarse/normal_equations.c src/coarse/normal_equations.h \
    src/coarse/operands.c src/coarse/operands.h \
    src/coarse/shared_fronts.c src/coarse/shared_fronts.h \
    src/coarse/shared_ports.c src/coarse/shared_ports.h \
    src/coarse/strips.c src/coarse/strips.h \
    src/coarse/substitution.c src/coarse/substitution.h
libcoarse_la_LIBADD = $(CHOLMOD_LIBS)
