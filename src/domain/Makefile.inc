noinst_LTLIBRARIES += libdomain.la
libdomain_la_SOURCES = \
    src/domain/assembly.h \
    src/domain/border_mesh.c \
    src/domain/checks.c \
    src/domain/clusters.c \
    src/domain/curve.c src/domain/curve.h \
    src/domain/domain.c src/domain/domain.h \
    src/domain/gmsh.c src/domain/gmsh.h \
    src/domain/grid.c src/domain/grid.h \
    src/domain/grid_mesh.c \
    src/domain/labels.c src/domain/labels.h \
    src/domain/lens.c src/domain/lens.h \
    src/domain/lens_mesh.c \
    src/domain/mesh_file.c src/domain/mesh_file.h \
    src/domain/meshing.c \
    src/domain/script.c \
    src/domain/shape.c src/domain/shape.h \
    src/domain/sketch.c src/domain/sketch.h \
    src/domain/socket_mesh.c \
    src/domain/sockets.c src/domain/sockets.h \
    src/domain/spacing.c \
    src/domain/subprocess.c src/domain/subprocess.h \
    src/domain/tile_shapes.c \
    src/domain/tiled_mesh.c \
    src/domain/tiling.c src/domain/tiling.h \
    src/domain/tips.c \
    src/domain/turning.c src/domain/turning.h
libdomain_la_LIBADD = libmesh.la

if HAVE_CMOCKA
geometry_test_support = tests/unit/test_geometry_support.c tests/unit/test_geometry_support.h
check_PROGRAMS += tests/unit/test_borders tests/unit/test_domain tests/unit/test_kinks \
    tests/unit/test_mesh tests/unit/test_msh
tests_unit_test_borders_SOURCES = tests/unit/test_borders.c $(geometry_test_support)
tests_unit_test_borders_LDADD = $(core_test_libraries)
tests_unit_test_domain_SOURCES = tests/unit/test_domain.c $(geometry_test_support)
tests_unit_test_domain_LDADD = $(core_test_libraries)
tests_unit_test_kinks_SOURCES = tests/unit/test_kinks.c $(geometry_test_support)
tests_unit_test_kinks_LDADD = $(core_test_libraries)
tests_unit_test_mesh_SOURCES = tests/unit/test_mesh.c $(geometry_test_support)
tests_unit_test_mesh_LDADD = $(core_test_libraries)
tests_unit_test_msh_SOURCES = tests/unit/test_msh.c $(geometry_test_support)
tests_unit_test_msh_LDADD = $(core_test_libraries)
endif
