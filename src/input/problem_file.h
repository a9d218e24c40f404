/* The problem file, which docs/problem-file.md describes. */
#ifndef DDELM_INPUT_PROBLEM_FILE_H
#define DDELM_INPUT_PROBLEM_FILE_H

#include "input/edits.h"
#include "problem/custom.h"

/* All that a problem is made from. Only the name is needed. */
typedef struct {
    const char *name; /* in messages, and the path from which a mesh file is found */
    const char *text; /* decoded */
    /* Each is "NAME=FORMULA", and replaces that entry of `define`. */
    const char *const *overrides;
    size_t override_count;
    const Edit *edits;
    const CustomEquations *types;
    Problem *lender; /* whose mesh file need not be read again */
} ProblemSource;

/* These return NULL on an error. */
Problem *problem_build(const ProblemSource *source, Error *error);
/* From a text in any encoding. */
Problem *problem_parse(const char *name, const char *text, Error *error);

/* Sets an option as the command line does. */
bool problem_set_option(Problem *problem, const char *name, const char *value, Error *error);

#endif
