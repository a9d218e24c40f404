noinst_LTLIBRARIES += libsolver.la
libsolver_la_SOURCES = \
    src/solver/advice.c src/solver/advice.h \
    src/solver/check.c \
    src/solver/complete.c src/solver/complete.h \
    src/solver/conflicts.c src/solver/conflicts.h \
    src/solver/facets.c src/solver/facets.h \
    src/solver/figures.c src/solver/figures.h \
    src/solver/levels.c src/solver/levels.h \
    src/solver/per_rank.c src/solver/per_rank.h \
    src/solver/solution.c src/solver/solution.h \
    src/solver/solve.c src/solver/solve.h \
    src/solver/solve_again.c \
    src/solver/statistics.h \
    src/solver/steep_probes.c src/solver/steep_probes.h \
    src/solver/team_checks.c src/solver/team_checks.h \
    src/solver/unbounded.c src/solver/unbounded.h \
    src/solver/verdict.c src/solver/verdict.h
libsolver_la_LIBADD = libadapt.la
