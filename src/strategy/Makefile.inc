noinst_LTLIBRARIES += libstrategy.la
libstrategy_la_SOURCES = \
    src/strategy/convergence.c src/strategy/convergence.h \
    src/strategy/details.c src/strategy/details.h \
    src/strategy/fit.c src/strategy/fit.h \
    src/strategy/fitting.c src/strategy/fitting.h \
    src/strategy/footprint.c src/strategy/footprint.h \
    src/strategy/joining.c src/strategy/joining.h \
    src/strategy/method.c src/strategy/method.h \
    src/strategy/nests.c src/strategy/nests.h \
    src/strategy/plan.h \
    src/strategy/scout.c src/strategy/scout.h \
    src/strategy/settings.c src/strategy/settings.h \
    src/strategy/setup.c src/strategy/setup.h \
    src/strategy/subdomains.c src/strategy/subdomains.h \
    src/strategy/tuning.c src/strategy/tuning.h
libstrategy_la_LIBADD = libestimate.la
