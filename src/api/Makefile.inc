lib_LTLIBRARIES = libddelm.la
libddelm_la_SOURCES = \
    src/api/api_context.c \
    src/api/api_files.c \
    src/api/api_problem.c \
    src/api/api_report.c \
    src/api/api_solution.c \
    src/api/api_solve.c \
    src/api/api_trace.c \
    src/api/objects.h \
    src/api/solution.h
libddelm_la_LIBADD = libpicture.la liboutput.la libreport.la libinput.la libsolver.la \
    libtrace.la libproblem.la libformula.la libbase.la
libddelm_la_LDFLAGS = -version-info 3:0:3 -export-symbols-regex '^ddelm_' -no-undefined

if HAVE_CMOCKA
check_LTLIBRARIES += libapitests.la
libapitests_la_SOURCES = tests/unit/test_api_support.c tests/unit/test_api_support.h
api_test_libs = libapitests.la libddelm.la $(CMOCKA_LIBS)
check_PROGRAMS += tests/unit/test_api tests/unit/test_api_hosting tests/unit/test_api_operators \
    tests/unit/test_api_setters tests/unit/test_api_again tests/unit/test_api_trace
tests_unit_test_api_trace_LDADD = $(api_test_libs)
tests_unit_test_api_again_LDADD = $(api_test_libs)
tests_unit_test_api_LDADD = $(api_test_libs)
tests_unit_test_api_hosting_LDADD = $(api_test_libs) $(STARPU_LIBS) $(MPI_LIBS)
tests_unit_test_api_operators_LDADD = $(api_test_libs)
tests_unit_test_api_setters_LDADD = $(api_test_libs)
endif
