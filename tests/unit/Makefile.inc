# The tests of the solver's core, which cut across its folders.
if HAVE_CMOCKA
check_LTLIBRARIES += libcoretests.la
libcoretests_la_SOURCES = \
    tests/unit/test_core_support.c tests/unit/test_core_support.h \
    tests/unit/test_layout_support.c tests/unit/test_layout_support.h \
    tests/unit/test_paper_support.c tests/unit/test_paper_support.h
core_test_libraries = libcoretests.la libinput.la libsolver.la libtrace.la libproblem.la \
    libformula.la libbase.la $(CMOCKA_LIBS)

check_PROGRAMS += tests/unit/test_exchange tests/unit/test_features \
    tests/unit/test_iteration_kernels tests/unit/test_layout tests/unit/test_matrix \
    tests/unit/test_paper tests/unit/test_ranks tests/unit/test_cholesky tests/unit/test_projection \
    tests/unit/test_packed tests/unit/test_pages tests/unit/test_tuned tests/unit/test_history \
    tests/unit/test_marking tests/unit/test_system tests/unit/test_wedges tests/unit/test_joined \
    tests/unit/test_tensor tests/unit/test_convergence tests/unit/test_shared_fronts
tests_unit_test_exchange_LDADD = $(core_test_libraries)
tests_unit_test_features_LDADD = $(core_test_libraries)
tests_unit_test_iteration_kernels_LDADD = $(core_test_libraries)
tests_unit_test_layout_LDADD = $(core_test_libraries)
tests_unit_test_matrix_LDADD = $(core_test_libraries)
tests_unit_test_paper_LDADD = $(core_test_libraries)
tests_unit_test_ranks_LDADD = $(core_test_libraries)
tests_unit_test_cholesky_LDADD = $(core_test_libraries)
tests_unit_test_projection_LDADD = $(core_test_libraries)
tests_unit_test_packed_LDADD = $(core_test_libraries)
tests_unit_test_pages_LDADD = $(core_test_libraries)
tests_unit_test_tuned_LDADD = $(core_test_libraries)
tests_unit_test_history_LDADD = $(core_test_libraries)
tests_unit_test_marking_LDADD = $(core_test_libraries)
tests_unit_test_wedges_LDADD = $(core_test_libraries)
tests_unit_test_tensor_LDADD = $(core_test_libraries)
tests_unit_test_convergence_LDADD = $(core_test_libraries)
tests_unit_test_shared_fronts_LDADD = $(core_test_libraries)
tests_unit_test_joined_LDADD = $(core_test_libraries)
tests_unit_test_system_LDADD = $(core_test_libraries)
endif
