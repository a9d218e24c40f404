/* The rows of a custom equation. Its sides are those of the built-in equation of its order. */
#ifndef DDELM_PROBLEM_CUSTOM_ROWS_H
#define DDELM_PROBLEM_CUSTOM_ROWS_H

#include "problem/custom_terms.h"

/* Gives an equation whose terms are known its sides and its rows. */
void custom_set_rows(CustomEquation *custom);

#endif
