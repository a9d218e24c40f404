noinst_LTLIBRARIES += libcodelets.la
libcodelets_la_SOURCES = \
    codelets/assemble.c \
    codelets/balance.c codelets/balance.h \
    codelets/batch.c codelets/batch.h \
    codelets/cg_scalars.c \
    codelets/cg_tasks.h \
    codelets/cg_vectors.c \
    codelets/coarse_factor.c \
    codelets/coarse_solve.c \
    codelets/coarse_tasks.h \
    codelets/conservation.c codelets/conservation.h \
    codelets/energy_error.c codelets/energy_error.h \
    codelets/energy_factor.c \
    codelets/energy_gauge.c codelets/energy_gauge.h \
    codelets/energy_jumps.c \
    codelets/energy_load.c codelets/energy_load.h \
    codelets/energy_measure.c \
    codelets/energy_tables.c codelets/energy_tables.h \
    codelets/evaluate.c \
    codelets/factor_tasks.h \
    codelets/factors.c codelets/factors.h \
    codelets/flow.c codelets/flow.h \
    codelets/front_factor.c \
    codelets/front_solve.c \
    codelets/front_tasks.h \
    codelets/interface_tasks.h \
    codelets/ledger.c codelets/ledger.h \
    codelets/load_tasks.h \
    codelets/measure.c \
    codelets/measure_errors.c \
    codelets/measure_jumps.c \
    codelets/measure_tasks.h \
    codelets/opencl/tasks.h \
    codelets/pack_operator.c \
    codelets/product.c \
    codelets/project_data.c \
    codelets/qr.c \
    codelets/recover.c \
    codelets/reduce.c \
    codelets/relay.c \
    codelets/residual_moments.c codelets/residual_moments.h \
    codelets/shift.c \
    codelets/slice.c codelets/slice.h \
    codelets/solution_tasks.h \
    codelets/true_residual.c

# The kernels' source becomes one C string, so that an installed library needs no data files.
OPENCL_PROGRAM = \
    $(srcdir)/codelets/opencl/tables.h \
    $(srcdir)/codelets/opencl/tiles.cl \
    $(srcdir)/codelets/opencl/features.cl \
    $(srcdir)/codelets/opencl/products.cl \
    $(srcdir)/codelets/opencl/dense.cl \
    $(srcdir)/codelets/opencl/householder.cl
EXTRA_DIST += codelets/opencl/dense.cl codelets/opencl/features.cl codelets/opencl/householder.cl \
    codelets/opencl/products.cl codelets/opencl/tiles.cl

if HAVE_OPENCL
libcodelets_la_SOURCES += \
    codelets/opencl/assembling.c \
    codelets/opencl/dense.c codelets/opencl/dense.h \
    codelets/opencl/device.c codelets/opencl/device.h \
    codelets/opencl/factoring.c \
    codelets/opencl/job.c codelets/opencl/job.h \
    codelets/opencl/kernels.c codelets/opencl/kernels.h \
    codelets/opencl/loading.c \
    codelets/opencl/reduction.c codelets/opencl/reduction.h \
    codelets/opencl/self_test.c \
    codelets/opencl/steps.c codelets/opencl/steps.h \
    codelets/opencl/tables.h \
    codelets/opencl/tasks.c
CLEANFILES += codelets/opencl/program.inc
BUILT_SOURCES += codelets/opencl/program.inc

codelets/opencl/device.lo: codelets/opencl/program.inc
codelets/opencl/program.inc: $(OPENCL_PROGRAM)
	$(AM_V_GEN)$(MKDIR_P) codelets/opencl && \
	    $(SED) -e 's/[\\"]/\\&/g' -e 's/.*/"&\\n"/' $(OPENCL_PROGRAM) >$@.tmp && mv $@.tmp $@
endif
