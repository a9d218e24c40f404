/* The readers of a problem file's larger parts. Each needs those declared above it to have run. */
#ifndef DDELM_INPUT_PROBLEM_PARTS_H
#define DDELM_INPUT_PROBLEM_PARTS_H

#include "input/section.h"
#include "problem/custom.h"

enum { LABEL_CAPACITY = 128 };

/* `lender` may be NULL. */
bool read_domain(Problem *problem, const Node *map, Problem *lender, Error *error);
/* Either node may be NULL, and so may the types. */
bool read_equation(Problem *problem, const Node *equation, const Node *materials,
                   const CustomEquations *types, Error *error);
bool read_boundary(Problem *problem, const Node *map, Error *error);

#endif
