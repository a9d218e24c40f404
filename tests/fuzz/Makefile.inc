# An entry that is linked with libFuzzer takes its main from there, and not from the driver.
check_LTLIBRARIES += libfuzz.la
libfuzz_la_SOURCES = tests/fuzz/driver.c tests/fuzz/fuzz.c tests/fuzz/fuzz.h
fuzz_libraries = libfuzz.la liboutput.la libreport.la libinput.la libsolver.la libtrace.la \
    libproblem.la libformula.la libbase.la
EXTRA_DIST += tests/fuzz/seeds

check_PROGRAMS += tests/fuzz/msh
tests_fuzz_msh_LDADD = $(fuzz_libraries)

check_PROGRAMS += tests/fuzz/stored
tests_fuzz_stored_LDADD = $(fuzz_libraries)

check_PROGRAMS += tests/fuzz/trace
tests_fuzz_trace_LDADD = $(fuzz_libraries)

check_PROGRAMS += tests/fuzz/formula
tests_fuzz_formula_LDADD = $(fuzz_libraries)

check_PROGRAMS += tests/fuzz/points
tests_fuzz_points_LDADD = $(fuzz_libraries)

check_PROGRAMS += tests/fuzz/problem
tests_fuzz_problem_LDADD = $(fuzz_libraries)
