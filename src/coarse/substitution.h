/* Solves with factored fronts, in branches of the tree that threads may take side by side. */
#ifndef DDELM_COARSE_SUBSTITUTION_H
#define DDELM_COARSE_SUBSTITUTION_H

#include "coarse/fronts.h"

enum { MOST_BRANCHES = 31, NO_BRANCH = -1 };

/* A whole subtree, or one front above two branches. */
typedef struct {
    Range fronts;
    int children[2], parent;
    double *update; /* the update vector: by entry, what it adds to the fronts above it */
    double *own;    /* room for a front's rows */
} Branch;

typedef struct {
    const Fronts *fronts;
    Branch branches[MOST_BRANCHES]; /* children before their parent */
    int count;
    double *x;
} Substitution;

/* It branches only if a solve reads more than `hidden` entries, which other work would hide. False
 * if there is no memory. */
bool substitution_create(Substitution *solver, const Fronts *fronts, double hidden, Arena *arena);

/* Together these are like coarse_solve: load, go forward through the branches from the
 * leaves up, go backward from the root down, and unload. */
void substitution_load(const Substitution *solver, bool start, const Piece *loads, int count,
                       double *state);
void substitution_forward(const Substitution *solver, const Branch *branch);
void substitution_backward(const Substitution *solver, const Branch *branch);
void substitution_unload(const Substitution *solver, double *state, const Piece *results,
                         int count);

/* Between the two passes: the loads on the shared entries, and their solution from `rows`. */
void substitution_give_update(const Substitution *solver, double *update);
void substitution_take_solution(const Substitution *solver, const double *solution,
                                const int *rows);

CoarseOutcome fronts_outcome(const Fronts *fronts, const double *state);

#endif
