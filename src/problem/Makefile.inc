noinst_LTLIBRARIES += libproblem.la
libproblem_la_SOURCES = \
    src/problem/biharmonic.c \
    src/problem/bodies.c src/problem/bodies.h \
    src/problem/border_parts.c src/problem/border_parts.h \
    src/problem/borders.c src/problem/borders.h \
    src/problem/bounded.c src/problem/bounded.h \
    src/problem/ceiling.c src/problem/ceiling.h \
    src/problem/compiler.c src/problem/compiler.h \
    src/problem/custom.c src/problem/custom.h \
    src/problem/custom_rows.c src/problem/custom_rows.h \
    src/problem/custom_terms.c src/problem/custom_terms.h \
    src/problem/data.c src/problem/data.h \
    src/problem/data_faults.c src/problem/data_faults.h \
    src/problem/equation.c src/problem/equation.h \
    src/problem/junctions.c src/problem/junctions.h \
    src/problem/layers.c src/problem/layers.h \
    src/problem/likeness.c src/problem/likeness.h \
    src/problem/operators.c src/problem/operators.h \
    src/problem/options.c src/problem/options.h \
    src/problem/problem.c src/problem/problem.h \
    src/problem/profile.c src/problem/profile.h \
    src/problem/second_order.c \
    src/problem/side_values.c src/problem/side_values.h \
    src/problem/sites.c src/problem/sites.h \
    src/problem/supports.c src/problem/supports.h \
    src/problem/traits.c src/problem/traits.h \
    src/problem/wedges.c src/problem/wedges.h \
    src/problem/zones.c src/problem/zones.h
libproblem_la_LIBADD = libdomain.la
