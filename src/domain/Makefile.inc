noinst_LTLIBRARIES += libdomain.la
libdomain_la_SOURCES = \
    src/domain/domain.c src/domain/domain.h
libdomain_la_LIBADD = libmesh.la
