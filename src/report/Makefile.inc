noinst_LTLIBRARIES += libreport.la
libreport_la_SOURCES = \
    src/report/figure_text.c src/report/figure_text.h \
    src/report/report.c src/report/report.h \
    src/report/report_check.c \
    src/report/report_draft.c src/report/report_draft.h \
    src/report/report_info.c \
    src/report/report_solve.c \
    src/report/report_stored.c \
    src/report/tables.c src/report/tables.h
libreport_la_LIBADD = $(JANSSON_LIBS)

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_report
tests_unit_test_report_LDADD = libreport.la $(input_test_libs)
endif
