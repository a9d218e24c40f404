noinst_LTLIBRARIES += libdomain.la
libdomain_la_SOURCES = \
    src/domain/assembly.h \
    src/domain/checks.c \
    src/domain/curve.c src/domain/curve.h \
    src/domain/domain.c src/domain/domain.h \
    src/domain/grid.c src/domain/grid.h \
    src/domain/grid_mesh.c \
    src/domain/meshing.c \
    src/domain/shape.c src/domain/shape.h
libdomain_la_LIBADD = libmesh.la
