/* Whether one problem can be solved with the factorizations of another. */
#ifndef DDELM_PROBLEM_LIKENESS_H
#define DDELM_PROBLEM_LIKENESS_H

#include "problem/problem.h"

/* False, with what else has changed, unless they differ only in right-hand sides. */
bool only_data_differ(const Problem *solved, const Problem *changed, Error *error);

#endif
