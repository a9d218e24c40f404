/* The readers of a problem file's larger parts. Each needs those declared above it to have run. */
#ifndef DDELM_INPUT_PROBLEM_PARTS_H
#define DDELM_INPUT_PROBLEM_PARTS_H

#include "input/section.h"
#include "problem/custom.h"

enum { LABEL_CAPACITY = 128 };

/* `lender` may be NULL. */
bool read_domain(Problem *problem, const Node *map, Problem *lender, Error *error);
/* Gives a mesh file's domain its sides and regions. `materials` may be NULL. */
bool read_groups(Problem *problem, const Node *boundary, const Node *materials, Error *error);
/* Either node may be NULL, and so may the types. */
bool read_equation(Problem *problem, const Node *equation, const Node *materials,
                   const CustomEquations *types, Error *error);
bool read_boundary(Problem *problem, const Node *map, Error *error);

/* The maps whose keys are these names. */
Section boundary_section(const char *const *sides, size_t count);
Section materials_section(const char *const *regions, size_t count);

#endif
