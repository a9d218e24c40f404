/* A steep layer across one axis needs thin subdomains, and halving would make them short as well.
 * So the first mesh gets lines that are graded along that axis alone. */
#ifndef DDELM_PROBLEM_LAYERS_H
#define DDELM_PROBLEM_LAYERS_H

#include "problem/equation.h"

/* Adds them to the borders of a copy of the problem's domain, for the layers in the equation's
 * formulas and those that a flow or a reaction leaves at the sides of its box. Only layers much
 * thinner than `width` count. */
bool layers_add(Domain *domain, const Problem *problem, double width, double accuracy, Arena *arena,
                Error *error);

#endif
