noinst_LTLIBRARIES += libio.la
libio_la_SOURCES = \
    src/io/csv.c src/io/csv.h \
    src/io/document.c src/io/document.h \
    src/io/formula_reader.c src/io/formula_reader.h \
    src/io/phrases.c src/io/phrases.h \
    src/io/point_list.c src/io/point_list.h \
    src/io/problem_file.c src/io/problem_file.h \
    src/io/report.c src/io/report.h \
    src/io/report_check.c \
    src/io/report_draft.c src/io/report_draft.h \
    src/io/report_info.c \
    src/io/report_solve.c \
    src/io/scalar_place.c \
    src/io/section.c src/io/section.h \
    src/io/tables.c src/io/tables.h \
    src/io/user_text.c src/io/user_text.h
libio_la_LIBADD = $(YAML_LIBS) $(JANSSON_LIBS)
