noinst_LTLIBRARIES += libfield.la
libfield_la_SOURCES = \
    src/field/climb.c src/field/climb.h \
    src/field/dirichlet_parts.c src/field/dirichlet_parts.h \
    src/field/extremes.c src/field/extremes.h \
    src/field/gather.c src/field/gather.h \
    src/field/leaf_spans.c src/field/leaf_spans.h \
    src/field/measured_field.h \
    src/field/query.c src/field/query.h \
    src/field/side_peak.c src/field/side_peak.h
libfield_la_LIBADD = liblinear.la
