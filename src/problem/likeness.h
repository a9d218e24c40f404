/* Whether one problem can be solved with the factorizations of another. */
#ifndef DDELM_PROBLEM_LIKENESS_H
#define DDELM_PROBLEM_LIKENESS_H

#include "problem/problem.h"

/* False, with what else has changed, unless they differ only in right-hand sides. */
bool only_data_differ(const Problem *solved, const Problem *changed, Error *error);

/* A hash of what the C functions in left-hand sides give now, at a point of each block and side. */
bool sample_functions(const Problem *problem, const Mesh *mesh, uint64_t *hash, Error *error);
/* False if that differs from an earlier one. */
bool functions_are_unchanged(const Problem *problem, const Mesh *mesh, uint64_t earlier,
                             Error *error);

#endif
