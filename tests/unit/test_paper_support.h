/* The dense systems of Lee and Ryoo (arXiv 2503.10032, sections 2 and 3), straight from their
 * definitions. They share nothing with the solver but the networks' random weights. */
#ifndef DDELM_TESTS_PAPER_SUPPORT_H
#define DDELM_TESTS_PAPER_SUPPORT_H

#include "layout/network.h"
#include "test_core_support.h"

typedef struct {
    int cells[2];
    bool varies[2];      /* whether the coefficients depend on x, and on y */
    const char *options; /* more entries under `solver` */
} PaperCase;

/* The problem file whose data paper_system has built in. */
const char *paper_problem_text(const PaperCase *paper_case);

/* CG's unknowns μ solve matrix μ = right, and give all cells' coefficients as recovery [μ; 1]. */
typedef struct {
    Matrix matrix, right, recovery;
    int cells[2], points;
    int *numbers; /* of the interface points, on the lattice of all points */
} PaperSystem;

/* `networks` has one for each cell, with x running fastest. */
PaperSystem paper_system(const PaperCase *paper_case, const SpacePlan *plan, double theta,
                         const Network *networks);

/* CG's unknown at point (i, j) of a cell, or -1 if it has none there. */
int paper_unknown(const PaperSystem *system, int cell, int i, int j);

#endif
