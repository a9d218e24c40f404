/* Shorthands for the tests of the public header. Each fails the test on an error. */
#ifndef DDELM_TEST_API_SUPPORT_H
#define DDELM_TEST_API_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "ddelm.h"

#define SQUARE "domain: {rectangle: [[0, 0], [1, 1]]}\n"
#define SMALL "solver: {subdomains: 3, neurons: 144}\n"

/* Of the group, between its set-up and its tear-down. */
extern ddelm_context *context;
int create_context(void **state);
int destroy_context(void **state);

void assert_ok(ddelm_status status);
void assert_refused(ddelm_status status, const char *fragment);
void assert_near(double value, double expected, double tolerance);

ddelm_problem *parse(const char *text);
void set(ddelm_problem *problem, const char *key, const char *value);
ddelm_solution *solve(const ddelm_problem *problem);
ddelm_status check(const ddelm_problem *problem);

double field(const ddelm_solution *solution, const char *path);
/* That field of a solve of its own. */
double solved_field(const ddelm_problem *problem, const char *path);
double value_at(const ddelm_solution *solution, double x, double y);

#endif
