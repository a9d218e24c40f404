noinst_LTLIBRARIES += libmesh.la
libmesh_la_SOURCES = \
    src/mesh/forest.h \
    src/mesh/mesh.h \
    src/mesh/msh.h
