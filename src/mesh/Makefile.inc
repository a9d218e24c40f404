noinst_LTLIBRARIES += libmesh.la
libmesh_la_SOURCES = \
    src/mesh/block_index.c src/mesh/block_index.h \
    src/mesh/block_map.c \
    src/mesh/box_mesh.c \
    src/mesh/connect.c \
    src/mesh/contacts.c \
    src/mesh/cracks.c src/mesh/cracks.h \
    src/mesh/crowding.c \
    src/mesh/element_order.c src/mesh/element_order.h \
    src/mesh/elements.c src/mesh/elements.h \
    src/mesh/forest.c src/mesh/forest.h \
    src/mesh/key_table.c src/mesh/key_table.h \
    src/mesh/kinks.c src/mesh/kinks.h \
    src/mesh/locate.c \
    src/mesh/mesh.c src/mesh/mesh.h \
    src/mesh/msh.c src/mesh/msh.h \
    src/mesh/msh_file.c src/mesh/msh_file.h \
    src/mesh/msh_groups.c src/mesh/msh_groups.h \
    src/mesh/msh_listing.c src/mesh/msh_listing.h \
    src/mesh/msh_scanner.c src/mesh/msh_scanner.h \
    src/mesh/msh_shapes.c src/mesh/msh_shapes.h \
    src/mesh/msh_split.c src/mesh/msh_split.h \
    src/mesh/msh_types.c src/mesh/msh_types.h \
    src/mesh/named_mesh.h \
    src/mesh/position_text.c \
    src/mesh/quality.c src/mesh/quality.h \
    src/mesh/replay.c \
    src/mesh/ridges.c src/mesh/ridges.h \
    src/mesh/soundness.c src/mesh/soundness.h \
    src/mesh/tree.h
