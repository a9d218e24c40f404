/* Reduces a cell's least-squares problem to its interface, a panel of columns at a time.
 *
 * First the data rows (interior and boundary) are factored as Q R. Then a sweep folds the rows of
 * an interface condition into R, and carries some output rows F along as F R⁻¹. Applied to the
 * columns of a right-hand side, the sweep leaves the fit's residual in the condition's rows, and
 * minus the fit's outputs in the output rows. Two sweeps share the QR: values in and fluxes out for
 * the paper's K, and the reverse for its K̄.
 *
 * R is numerically singular, so the bracketing (F R⁻¹) Z is essential: F (R⁻¹ Z) loses nine digits.
 * False means no memory. */
#ifndef DDELM_KERNELS_REDUCTION_H
#define DDELM_KERNELS_REDUCTION_H

#include "kernels/matrix.h"

/* A large QR is split, so that a few cells still fill many cores. */
int panel_width(int neurons, int classes);
/* How many rows the `blocks` of a panel have: LAPACK's inner block size. */
int reflector_block_rows(int width, int neurons);

/* Sets the panel's last rows, which are 0, to the identity times `ridge` times the length of its
 * longest column. Earlier reflectors have left those lengths alone. */
void qr_add_ridge(Matrix panel, double ridge);

/* Blocked Householder QR without pivoting: R above the diagonal, and the reflectors below it. */
bool qr_factor(Matrix panel, Matrix blocks, Arena *arena);
/* columns = Qᵀ columns */
bool qr_apply(Matrix panel, Matrix blocks, Matrix columns, Arena *arena);

/* One panel of a sweep. */
typedef struct {
    Matrix rows; /* the condition's, then the outputs */
    int conditions;
    Matrix blocks;
} Sweep;

/* `diagonal` is the panel's own triangle of R. */
bool sweep_factor(Sweep sweep, Matrix diagonal, Arena *arena);
/* On later columns: `top` is their part in the panel's rows of R, and `rows` is laid out like the
 * sweep's. */
bool sweep_apply(Sweep sweep, Matrix top, Matrix rows, Arena *arena);

/* The map below only weights rows, so its normal equations have digits enough, and any shift is
 * harmless. With this weight of the misfit, CG is as fast as with the paper's K̄. */
static const double NEUMANN_MISFIT_WEIGHT = 16, NEUMANN_SHIFT = 1e-12;

/* A cell's Neumann-to-Dirichlet map from its Dirichlet problem alone: column j of `map` holds the
 * values that best give the unit flux j, among those that the network can fit. `gram` is WᵀW, and
 * `flux` is D, which is square. If they overflow, the map is not finite. */
bool neumann_from_dirichlet(Matrix gram, Matrix flux, Matrix map, Arena *arena);

#endif
