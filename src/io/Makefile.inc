noinst_LTLIBRARIES += libio.la
libio_la_SOURCES = \
    src/io/csv.c src/io/csv.h \
    src/io/document.c src/io/document.h \
    src/io/edits.c src/io/edits.h \
    src/io/formula_reader.c src/io/formula_reader.h \
    src/io/pasted.c src/io/pasted.h \
    src/io/phrases.c src/io/phrases.h \
    src/io/point_list.c src/io/point_list.h \
    src/io/problem_file.c src/io/problem_file.h \
    src/io/problem_parts.h \
    src/io/read_boundary.c \
    src/io/read_domain.c \
    src/io/read_equation.c \
    src/io/report.c src/io/report.h \
    src/io/report_check.c \
    src/io/report_draft.c src/io/report_draft.h \
    src/io/report_info.c \
    src/io/report_solve.c \
    src/io/scalar_place.c \
    src/io/section.c src/io/section.h \
    src/io/statement.c src/io/statement.h \
    src/io/tables.c src/io/tables.h \
    src/io/user_text.c src/io/user_text.h
libio_la_LIBADD = $(YAML_LIBS) $(JANSSON_LIBS)

if HAVE_CMOCKA
io_test_libs = libio.la libproblem.la libformula.la libbase.la $(CMOCKA_LIBS)
check_PROGRAMS += tests/unit/test_options tests/unit/test_output_file \
    tests/unit/test_point_list tests/unit/test_problem_file tests/unit/test_report
tests_unit_test_options_LDADD = $(io_test_libs)
tests_unit_test_output_file_LDADD = $(io_test_libs)
tests_unit_test_point_list_LDADD = $(io_test_libs)
tests_unit_test_problem_file_LDADD = $(io_test_libs)
tests_unit_test_report_LDADD = $(io_test_libs)
endif
