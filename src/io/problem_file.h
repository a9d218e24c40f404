/* The problem file, which docs/problem-file.md describes. */
#ifndef DDELM_IO_PROBLEM_FILE_H
#define DDELM_IO_PROBLEM_FILE_H

#include "problem/problem.h"

/* Each of `overrides` is "NAME=FORMULA", and replaces that entry of `define`. NULL on an error. */
Problem *problem_read(const char *path, const char *const *overrides, size_t override_count,
                      Error *error);

/* The same for a text in memory, which messages call `name`. */
Problem *problem_parse(const char *name, const char *text, Error *error);

#endif
