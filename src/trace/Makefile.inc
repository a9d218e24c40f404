noinst_LTLIBRARIES += libtrace.la
libtrace_la_SOURCES = \
    src/trace/chrome_read.c \
    src/trace/chrome_write.c \
    src/trace/columns.c src/trace/columns.h \
    src/trace/comparison_text.c \
    src/trace/dot.c \
    src/trace/figures.c src/trace/figures.h \
    src/trace/files.c src/trace/files.h \
    src/trace/formats.h \
    src/trace/gantt.c src/trace/gantt.h \
    src/trace/heap.c src/trace/heap.h \
    src/trace/idle.c src/trace/idle.h \
    src/trace/index.c src/trace/index.h \
    src/trace/json_stream.c src/trace/json_stream.h \
    src/trace/lane.c src/trace/lane.h \
    src/trace/outliers.c src/trace/outliers.h \
    src/trace/paje.c \
    src/trace/palette.c src/trace/palette.h \
    src/trace/panel.c src/trace/panel.h \
    src/trace/part.c src/trace/part.h \
    src/trace/replay.c src/trace/replay.h \
    src/trace/rows.c src/trace/rows.h \
    src/trace/sketch.c src/trace/sketch.h \
    src/trace/sketch_svg.c \
    src/trace/submissions.c src/trace/submissions.h \
    src/trace/summary.c src/trace/summary.h \
    src/trace/summary_fields.c \
    src/trace/summary_parts.h \
    src/trace/summary_text.c \
    src/trace/text.c src/trace/text.h \
    src/trace/trace.h \
    src/trace/zoom.c src/trace/zoom.h
libtrace_la_LIBADD = $(JANSSON_LIBS)

if HAVE_CMOCKA
trace_test_support = tests/unit/test_trace_support.c tests/unit/test_trace_support.h
trace_test_libraries = libtrace.la libbase.la $(CMOCKA_LIBS)

check_PROGRAMS += tests/unit/test_trace_chart tests/unit/test_trace_read \
    tests/unit/test_trace_summary tests/unit/test_trace_write
tests_unit_test_trace_chart_SOURCES = tests/unit/test_trace_chart.c $(trace_test_support)
tests_unit_test_trace_chart_LDADD = $(trace_test_libraries)
tests_unit_test_trace_read_SOURCES = tests/unit/test_trace_read.c $(trace_test_support)
tests_unit_test_trace_read_LDADD = $(trace_test_libraries)
tests_unit_test_trace_summary_SOURCES = tests/unit/test_trace_summary.c $(trace_test_support)
tests_unit_test_trace_summary_LDADD = $(trace_test_libraries)
tests_unit_test_trace_write_SOURCES = tests/unit/test_trace_write.c $(trace_test_support)
tests_unit_test_trace_write_LDADD = $(trace_test_libraries)
endif
