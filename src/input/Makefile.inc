noinst_LTLIBRARIES += libinput.la
libinput_la_SOURCES = \
    src/input/csv.c src/input/csv.h \
    src/input/document.c src/input/document.h \
    src/input/edits.c src/input/edits.h \
    src/input/formula_reader.c src/input/formula_reader.h \
    src/input/keys.c src/input/keys.h \
    src/input/mesh_remarks.c src/input/mesh_remarks.h \
    src/input/pasted.c src/input/pasted.h \
    src/input/phrases.c src/input/phrases.h \
    src/input/point_list.c src/input/point_list.h \
    src/input/problem_file.c src/input/problem_file.h \
    src/input/problem_parts.h \
    src/input/read_boundary.c \
    src/input/read_domain.c \
    src/input/read_equation.c \
    src/input/read_groups.c \
    src/input/scalar_place.c \
    src/input/section.c src/input/section.h \
    src/input/statement.c src/input/statement.h \
    src/input/user_text.c src/input/user_text.h
libinput_la_LIBADD = $(YAML_LIBS)

if HAVE_CMOCKA
input_test_libs = libinput.la libproblem.la libformula.la libbase.la $(CMOCKA_LIBS)
check_PROGRAMS += tests/unit/test_options tests/unit/test_output_file \
    tests/unit/test_point_list tests/unit/test_problem_file
tests_unit_test_options_LDADD = $(input_test_libs)
tests_unit_test_output_file_LDADD = $(input_test_libs)
tests_unit_test_point_list_LDADD = $(input_test_libs)
tests_unit_test_problem_file_LDADD = $(input_test_libs)
endif
