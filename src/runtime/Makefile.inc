noinst_LTLIBRARIES += libruntime.la
libruntime_la_SOURCES = \
    src/runtime/account.h \
    src/runtime/blas.c src/runtime/blas.h \
    src/runtime/cores.c src/runtime/cores.h \
    src/runtime/devices.c src/runtime/devices.h \
    src/runtime/environment.c src/runtime/environment.h \
    src/runtime/executor.c src/runtime/executor.h \
    src/runtime/host.c src/runtime/host.h \
    src/runtime/info.c src/runtime/info.h \
    src/runtime/launcher.c src/runtime/launcher.h \
    src/runtime/memory.c src/runtime/memory.h \
    src/runtime/messaging.c src/runtime/messaging.h \
    src/runtime/model_files.c src/runtime/model_files.h \
    src/runtime/model_folder.c src/runtime/model_folder.h \
    src/runtime/ranks.c src/runtime/ranks.h \
    src/runtime/running.h \
    src/runtime/runtime.c src/runtime/runtime.h \
    src/runtime/trace_merge.c src/runtime/trace_merge.h \
    src/runtime/variables.c src/runtime/variables.h \
    src/runtime/workers.c src/runtime/workers.h
libruntime_la_LIBADD = $(STARPU_LIBS) $(MPI_LIBS) $(HWLOC_LIBS)
