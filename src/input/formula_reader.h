/* The formulas of a problem file, and the names that `define` gives them. */
#ifndef DDELM_INPUT_FORMULA_READER_H
#define DDELM_INPUT_FORMULA_READER_H

#include "input/document.h"
#include "problem/problem.h"

/* `map` is the `define` section, or NULL. Each override is "NAME=FORMULA"; the last one wins. */
bool read_definitions(Problem *problem, const Node *map, const char *const *overrides,
                      size_t override_count, Error *error);

/* What a formula may be. */
enum { ON_BOUNDARY = 1, MAY_BE_MANUFACTURED = 2 };

/* Needs the problem's domain and, for `manufactured`, its exact solution. */
bool read_datum(Problem *problem, const Node *node, const char *name, unsigned freedom,
                Datum *datum, Error *error);

/* A formula with a finite value that is the same everywhere. */
bool read_constant(Problem *problem, const Node *node, const char *name, double *value,
                   Error *error);

/* A list of one finite, constant formula per dimension. */
bool read_point(Problem *problem, const Node *node, const char *name, double *point, Error *error);

/* Refuses a list, a map or an empty value; `expected` is what should be there instead. */
bool expect_scalar(const Node *node, const char *name, const char *expected, Error *error);

#endif
