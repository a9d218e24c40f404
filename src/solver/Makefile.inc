noinst_LTLIBRARIES += libsolver.la
libsolver_la_SOURCES = \
    src/solver/attempt.c src/solver/attempt.h \
    src/solver/caveats.c src/solver/caveats.h \
    src/solver/cg.c src/solver/cg.h \
    src/solver/check.c \
    src/solver/conflicts.c src/solver/conflicts.h \
    src/solver/corners.c src/solver/corners.h \
    src/solver/discretization.c src/solver/discretization.h \
    src/solver/driver.c src/solver/driver.h \
    src/solver/errors.c src/solver/errors.h \
    src/solver/extremes.c src/solver/extremes.h \
    src/solver/factor.c \
    src/solver/footprint.c src/solver/footprint.h \
    src/solver/gather.c src/solver/gather.h \
    src/solver/groups.c src/solver/groups.h \
    src/solver/indicators.c src/solver/indicators.h \
    src/solver/interface.c src/solver/interface.h \
    src/solver/iterate.c src/solver/iterate.h \
    src/solver/levels.c src/solver/levels.h \
    src/solver/marking.c src/solver/marking.h \
    src/solver/method.c src/solver/method.h \
    src/solver/model.c src/solver/model.h \
    src/solver/operator.c \
    src/solver/query.c src/solver/query.h \
    src/solver/refine.c src/solver/refine.h \
    src/solver/scout.c src/solver/scout.h \
    src/solver/settings.c src/solver/settings.h \
    src/solver/setup.c src/solver/setup.h \
    src/solver/solvability.c src/solver/solvability.h \
    src/solver/solve.c src/solver/solve.h \
    src/solver/spectrum.c src/solver/spectrum.h \
    src/solver/subdomains.c src/solver/subdomains.h \
    src/solver/survey.c src/solver/survey.h \
    src/solver/tuning.c src/solver/tuning.h \
    src/solver/witness.c src/solver/witness.h
libsolver_la_LIBADD = libsnapshot.la libruntime.la libcodelets.la libtask.la libcoarse.la \
    libkernels.la liblayout.la
