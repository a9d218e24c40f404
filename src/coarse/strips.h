/* The factorization L D Lᵀ of a shared front, strip by strip. D is -1 for a flux and 1 for a value.
 * A strip's panel is its rows in the pivots' columns, and its contribution those in the others.
 * Both end at the strip's last row. */
#ifndef DDELM_COARSE_STRIPS_H
#define DDELM_COARSE_STRIPS_H

#include "coarse/shared_fronts.h"
#include "kernels/matrix.h"

/* Views of `data`, which may be NULL for their sizes. */
Matrix strip_panel(const SharedFront *front, int strip, double *data);
Matrix strip_contribution(const SharedFront *front, int strip, double *data);
Matrix parcel_matrix(const Parcel *parcel, double *data);

/* Adds a child's parcel to the strip that it goes to. */
void strip_add_parcel(const SharedFront *child, const Parcel *parcel, Matrix rows, Matrix panel,
                      Matrix contribution);

/* Makes a panel's columns of an `earlier` strip of pivots, whose own panel is finished. */
void strip_eliminate(const SharedFront *front, int strip, Matrix panel, int earlier,
                     Matrix earlier_panel);
double strip_eliminate_flops(const SharedFront *front, int strip, int earlier);

/* After all earlier ones, this finishes a strip of pivots. False if one had the wrong sign. */
bool strip_finish(const SharedFront *front, int strip, Matrix panel);

/* From two finished panels: a contribution's columns of `other`, which is no later strip. */
void strip_contribute(const SharedFront *front, Matrix panel, int other, Matrix other_panel,
                      Matrix contribution);

/* A solve would pass from strip to strip, with a message each time. So it uses the inverse of L
 * instead, of which this makes a strip's rows in the shape of its panel. `panels` are by strip; it
 * reads its own, and those of all earlier pivots. */
void strip_invert(const SharedFront *front, int strip, const Matrix *panels, Matrix inverse);
double strip_invert_flops(const SharedFront *front, int strip);

#endif
