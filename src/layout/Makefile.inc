noinst_LTLIBRARIES += liblayout.la
liblayout_la_SOURCES = \
    src/layout/balanced.c \
    src/layout/cell_costs.c src/layout/cell_costs.h \
    src/layout/cells.h \
    src/layout/chart.c src/layout/chart.h \
    src/layout/classes.c src/layout/classes.h \
    src/layout/collocation.c src/layout/collocation.h \
    src/layout/composite.c src/layout/composite.h \
    src/layout/compression.c src/layout/compression.h \
    src/layout/cuts.c src/layout/cuts.h \
    src/layout/decomposition.c src/layout/decomposition.h \
    src/layout/energy.c src/layout/energy.h \
    src/layout/exchange.c src/layout/exchange.h \
    src/layout/forms.c \
    src/layout/grouping.c src/layout/grouping.h \
    src/layout/joined.c src/layout/joined.h \
    src/layout/joined_faces.c \
    src/layout/joined_patches.c src/layout/joined_patches.h \
    src/layout/jumps.c src/layout/jumps.h \
    src/layout/layout.c src/layout/layout.h \
    src/layout/leaves.c \
    src/layout/moments.c src/layout/moments.h \
    src/layout/network.c src/layout/network.h \
    src/layout/oriented_box.c src/layout/oriented_box.h \
    src/layout/paper.c \
    src/layout/partition.c src/layout/partition.h \
    src/layout/patches.c \
    src/layout/pins.c src/layout/pins.h \
    src/layout/placement.c src/layout/placement.h \
    src/layout/polynomials.c src/layout/polynomials.h \
    src/layout/projection.c src/layout/projection.h \
    src/layout/projector.c src/layout/projector.h \
    src/layout/quadrature.c src/layout/quadrature.h \
    src/layout/rows.c src/layout/rows.h \
    src/layout/singularities.c src/layout/singularities.h \
    src/layout/space_plan.h \
    src/layout/straight_facet.c src/layout/straight_facet.h \
    src/layout/unseen.c src/layout/unseen.h
liblayout_la_LIBADD = $(OPENBLAS_LIBS) $(LAPACKE_LIBS)
