noinst_LTLIBRARIES += libcodelets.la
libcodelets_la_SOURCES = \
    codelets/assemble.c \
    codelets/batch.c codelets/batch.h \
    codelets/buffer.c codelets/buffer.h \
    codelets/cg_scalars.c \
    codelets/cg_tasks.h \
    codelets/cg_vectors.c \
    codelets/coarse.c \
    codelets/evaluate.c \
    codelets/factor_tasks.h \
    codelets/factors.c codelets/factors.h \
    codelets/graph.c codelets/graph.h \
    codelets/interface_tasks.h \
    codelets/measure.c \
    codelets/pack_operator.c \
    codelets/product.c \
    codelets/project_data.c \
    codelets/qr.c \
    codelets/recover.c \
    codelets/reduce.c \
    codelets/relay.c \
    codelets/solution_tasks.h \
    codelets/task.c codelets/task.h \
    codelets/task_log.c codelets/task_log.h \
    codelets/true_residual.c
