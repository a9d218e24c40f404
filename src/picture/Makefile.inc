noinst_LTLIBRARIES += libpicture.la
libpicture_la_SOURCES = \
    src/picture/charts.c \
    src/picture/colours.c src/picture/colours.h \
    src/picture/drawings.h \
    src/picture/figure.c src/picture/figure.h \
    src/picture/lettering.c src/picture/lettering.h \
    src/picture/maps.c \
    src/picture/page.c src/picture/page.h \
    src/picture/picture.c src/picture/picture.h \
    src/picture/plot.c src/picture/plot.h \
    src/picture/scale.c src/picture/scale.h \
    src/picture/section.c src/picture/section.h \
    src/picture/shading.c src/picture/shading.h \
    src/picture/sketch_png.c \
    src/picture/slice.c
libpicture_la_LIBADD = $(CAIRO_LIBS)

if HAVE_CMOCKA
picture_test_support = tests/unit/test_picture_support.c tests/unit/test_picture_support.h
check_PROGRAMS += tests/unit/test_picture tests/unit/test_stored
tests_unit_test_picture_SOURCES = tests/unit/test_picture.c $(picture_test_support)
tests_unit_test_picture_LDADD = libpicture.la $(core_test_libraries)
tests_unit_test_stored_SOURCES = tests/unit/test_stored.c $(picture_test_support)
tests_unit_test_stored_LDADD = libpicture.la $(core_test_libraries)
endif
