noinst_LTLIBRARIES += libbase.la
libbase_la_SOURCES = \
    src/base/arena.c src/base/arena.h \
    src/base/clock.h \
    src/base/error.c src/base/error.h \
    src/base/minus.h \
    src/base/numbers.h \
    src/base/order.h \
    src/base/output_file.c src/base/output_file.h \
    src/base/pages.c src/base/pages.h \
    src/base/random.c src/base/random.h \
    src/base/suggest.c src/base/suggest.h \
    src/base/vector_level.c src/base/vector_level.h
