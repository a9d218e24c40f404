noinst_LTLIBRARIES += liboutput.la
liboutput_la_SOURCES = \
    src/output/grid.c \
    src/output/lattice.c src/output/lattice.h \
    src/output/output.h \
    src/output/piece.c src/output/piece.h \
    src/output/pvtu.c \
    src/output/vtu.c src/output/vtu.h
liboutput_la_LIBADD = $(ZLIB_LIBS)
