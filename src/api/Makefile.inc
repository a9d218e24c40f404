lib_LTLIBRARIES = libddelm.la
libddelm_la_SOURCES = \
    src/api/api_context.c \
    src/api/api_files.c \
    src/api/api_problem.c \
    src/api/api_report.c \
    src/api/api_solution.c \
    src/api/api_solve.c \
    src/api/objects.h \
    src/api/solution.h
libddelm_la_LIBADD = libpicture.la liboutput.la libio.la libsolver.la libtrace.la \
    libproblem.la libformula.la libbase.la
libddelm_la_LDFLAGS = -version-info 1:0:1 -export-symbols-regex '^ddelm_' -no-undefined

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_api
tests_unit_test_api_LDADD = libddelm.la $(CMOCKA_LIBS)
endif
