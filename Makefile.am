ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -include config.h -I$(srcdir)/include -I$(srcdir)/src -I$(srcdir) \
    -DCL_TARGET_OPENCL_VERSION=120 $(DEPENDENCY_CFLAGS)
AM_CFLAGS = -std=gnu11 -pthread -fno-math-errno -fno-semantic-interposition \
    -Wall -Wextra -Wconversion -Wshadow $(WERROR)

include_HEADERS = include/ddelm.h
noinst_LTLIBRARIES =
check_LTLIBRARIES =
check_PROGRAMS =
COMMAND_TESTS = tests/cli/run
TESTS = $(check_PROGRAMS) $(COMMAND_TESTS)
# The watchdog turns a stuck task graph into a crash.
AM_TESTS_ENVIRONMENT = \
    export DDELM='$(abs_builddir)/ddelm' PYTHON='$(PYTHON)' STARPU_HOME='$(abs_builddir)' \
    STARPU_WATCHDOG_TIMEOUT=60000000 STARPU_WATCHDOG_CRASH=1; unset XDG_CACHE_HOME;
EXTRA_DIST = bench docs examples scripts tests/cli .clang-format .clang-tidy .flake8 mypy.ini
CLEANFILES =
BUILT_SOURCES =

# Each folder is one library, and links only those listed after it here.
include src/cli/Makefile.inc
include src/api/Makefile.inc
include src/picture/Makefile.inc
include src/output/Makefile.inc
include src/report/Makefile.inc
include src/solver/Makefile.inc
include src/adapt/Makefile.inc
include src/strategy/Makefile.inc
include src/estimate/Makefile.inc
include src/field/Makefile.inc
include src/linear/Makefile.inc
include src/snapshot/Makefile.inc
include src/runtime/Makefile.inc
include codelets/Makefile.inc
include src/task/Makefile.inc
include src/coarse/Makefile.inc
include src/kernels/Makefile.inc
include src/layout/Makefile.inc
include src/trace/Makefile.inc
include src/input/Makefile.inc
include src/problem/Makefile.inc
include src/domain/Makefile.inc
include src/mesh/Makefile.inc
include src/formula/Makefile.inc
include src/base/Makefile.inc
include tests/fuzz/Makefile.inc
include tests/unit/Makefile.inc
include packaging/Makefile.inc

noinst_PROGRAMS = examples/anisotropic examples/communicator examples/first \
    examples/many_sources
examples_anisotropic_LDADD = libddelm.la
examples_first_LDADD = libddelm.la
examples_many_sources_LDADD = libddelm.la
examples_communicator_LDADD = libddelm.la $(MPI_LIBS)

check-programs: all
	$(MAKE) $(AM_MAKEFLAGS) $(check_LTLIBRARIES) $(check_PROGRAMS)

print-compile-flags:
	@echo $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS) $(CPPFLAGS) $(AM_CFLAGS)

clean-local:
	rm -rf .starpu

.PHONY: check-programs print-compile-flags
