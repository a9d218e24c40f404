noinst_LTLIBRARIES += liblinear.la
liblinear_la_SOURCES = \
    src/linear/cg.c src/linear/cg.h \
    src/linear/class_index.c src/linear/class_index.h \
    src/linear/coarse_graph.c src/linear/coarse_graph.h \
    src/linear/counts.c src/linear/counts.h \
    src/linear/dry_run.c src/linear/dry_run.h \
    src/linear/factor_cache.c src/linear/factor_cache.h \
    src/linear/field.c src/linear/field.h \
    src/linear/front_buffers.c \
    src/linear/grain.c src/linear/grain.h \
    src/linear/interface.c src/linear/interface.h \
    src/linear/iterate.c src/linear/iterate.h \
    src/linear/linear_plan.h \
    src/linear/messages.c src/linear/messages.h \
    src/linear/operator.c \
    src/linear/post.c src/linear/post.h \
    src/linear/shared_solver.c src/linear/shared_solver.h \
    src/linear/space.c src/linear/space.h \
    src/linear/spectrum.c src/linear/spectrum.h \
    src/linear/system.c src/linear/system.h
liblinear_la_LIBADD = libsnapshot.la libruntime.la libcodelets.la libtask.la libcoarse.la \
    libkernels.la liblayout.la
