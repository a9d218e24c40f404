noinst_LTLIBRARIES += libadapt.la
libadapt_la_SOURCES = \
    src/adapt/approximation.c src/adapt/approximation.h \
    src/adapt/cutting.c src/adapt/cutting.h \
    src/adapt/history.c src/adapt/history.h \
    src/adapt/indicators.c src/adapt/indicators.h \
    src/adapt/loop.c src/adapt/loop.h \
    src/adapt/marking.c src/adapt/marking.h
libadapt_la_LIBADD = libstrategy.la
