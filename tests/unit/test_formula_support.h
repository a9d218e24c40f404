/* What the tests of formulas share: a pool and an arena that are fresh for each test. */
#ifndef DDELM_TESTS_FORMULA_SUPPORT_H
#define DDELM_TESTS_FORMULA_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "base/numbers.h"
#include "base/random.h"
#include "formula/program.h"

extern FormulaPool *pool;
extern Arena arena;

int set_up(void **state);
int tear_down(void **state);
#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

Formula parse(const char *text);
void define(const char *name, const char *text);

/* `axes` is such as "xxy". */
Formula derive(const char *text, const char *axes);

/* Compiles the formulas and gives their results. A NULL coordinate is 0. */
double *run(const Formula *formulas, int formula_count, size_t count, const double *x,
            const double *y, const double *z);

/* With z = 5, nx = 0.6 and ny = 0.8; nz is left out. */
double value_at(Formula formula, double x, double y);

/* Node by node, with libm: no fusing, scheduling or registers. */
double plain_value(Formula formula, const double point[MAX_DIMENSION]);

/* Smooth formulas are so everywhere. Exact ones round exactly, and have branches. */
typedef enum { RANDOM_SMOOTH, RANDOM_EXACT } RandomKind;
enum { TEXT_CAPACITY = 8192 };

/* Gives the end of the text. */
char *write_random(Random *random, RandomKind kind, int depth, char *text);

#endif
