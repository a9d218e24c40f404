noinst_LTLIBRARIES += libfield.la
libfield_la_SOURCES = \
    src/field/extremes.c src/field/extremes.h \
    src/field/gather.c src/field/gather.h \
    src/field/query.c src/field/query.h
libfield_la_LIBADD = liblinear.la
