noinst_LTLIBRARIES += libpicture.la
libpicture_la_SOURCES = \
    src/picture/picture.h
libpicture_la_LIBADD = $(CAIRO_LIBS)
