# Without contraction, a loop and its tail round alike, and x*y - y*x is 0 on every CPU.
# Without traps, the compiler may evaluate both sides of a choice, and so vectorize it.
formula_cflags = $(AM_CFLAGS) -ffp-contract=off -fno-trapping-math

noinst_LTLIBRARIES += libformula.la
libformula_la_SOURCES = \
    src/formula/algebra.c src/formula/algebra.h \
    src/formula/bound.c src/formula/bound.h \
    src/formula/branches.c \
    src/formula/callback.c src/formula/callback.h \
    src/formula/collect.c \
    src/formula/definitions.c src/formula/definitions.h \
    src/formula/derivative.c \
    src/formula/fault.h \
    src/formula/fingerprint.c \
    src/formula/formula.h \
    src/formula/interval.c src/formula/interval.h \
    src/formula/lexer.c src/formula/lexer.h \
    src/formula/names.c src/formula/names.h \
    src/formula/operation.c src/formula/operation.h \
    src/formula/outline.c src/formula/outline.h \
    src/formula/parser.c \
    src/formula/pool.c src/formula/pool.h \
    src/formula/print.c \
    src/formula/program.c src/formula/program.h \
    src/formula/schedule.c \
    src/formula/select.c \
    src/formula/step.c src/formula/step.h \
    src/formula/switches.c src/formula/switches.h \
    src/formula/vector_math.c src/formula/vector_math.h \
    src/formula/rational_tanh.h src/formula/vector_table.h \
    src/formula/walk.c src/formula/walk.h \
    src/formula/waves.c src/formula/waves.h \
    src/formula/zeros.c src/formula/zeros.h
libformula_la_CFLAGS = $(formula_cflags)
libformula_la_LIBADD =

if X86_64
noinst_LTLIBRARIES += libvector_sse2.la libvector_avx2.la libvector_avx512.la
libvector_sse2_la_SOURCES = src/formula/vector_x86.c
libvector_sse2_la_CFLAGS = $(formula_cflags)
libvector_avx2_la_SOURCES = src/formula/vector_x86.c
libvector_avx2_la_CFLAGS = $(formula_cflags) -DVECTOR_AVX2 -mavx2 -mfma
libvector_avx512_la_SOURCES = src/formula/vector_x86.c
libvector_avx512_la_CFLAGS = $(formula_cflags) -DVECTOR_AVX512 -mavx512f
libformula_la_LIBADD += libvector_sse2.la libvector_avx2.la libvector_avx512.la $(SLEEF_LIBS)
endif

if HAVE_CMOCKA
formula_test_support = tests/unit/test_formula_support.c tests/unit/test_formula_support.h
formula_test_libs = libformula.la libbase.la $(CMOCKA_LIBS)
check_PROGRAMS += tests/unit/test_bounds
tests_unit_test_bounds_SOURCES = tests/unit/test_bounds.c $(formula_test_support)
tests_unit_test_bounds_LDADD = $(formula_test_libs)
check_PROGRAMS += tests/unit/test_formula_exchange tests/unit/test_formula_program \
    tests/unit/test_formula_text tests/unit/test_vector_math tests/unit/test_waves
tests_unit_test_formula_exchange_SOURCES = tests/unit/test_formula_exchange.c $(formula_test_support)
tests_unit_test_formula_exchange_LDADD = $(formula_test_libs)
tests_unit_test_formula_program_SOURCES = tests/unit/test_formula_program.c $(formula_test_support)
tests_unit_test_formula_program_LDADD = $(formula_test_libs)
tests_unit_test_formula_text_SOURCES = tests/unit/test_formula_text.c $(formula_test_support)
tests_unit_test_formula_text_LDADD = $(formula_test_libs)
tests_unit_test_waves_SOURCES = tests/unit/test_waves.c $(formula_test_support)
tests_unit_test_waves_LDADD = $(formula_test_libs)
tests_unit_test_vector_math_LDADD = $(formula_test_libs)
endif
