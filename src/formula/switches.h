/* Where a formula's branches switch along planes, and what it is between those. */
#ifndef DDELM_FORMULA_SWITCHES_H
#define DDELM_FORMULA_SWITCHES_H

#include "formula/walk.h"
#include "formula/zeros.h"

typedef struct Outcome Outcome;

typedef struct {
    Walk walk;
    bool *is_straight; /* of each stop: it has branches, which switch on the planes alone */
    Outcome *outcomes;
} Switches;

bool formula_has_branches(const FormulaPool *pool, Formula formula);

/* Adds to `planes`. False if there is no memory. */
bool switches_find(Switches *switches, Planes *planes, FormulaPool *pool, Formula formula,
                   Arena *arena);

/* A piece is what remains of the formula once each straight switch takes the branch that it takes
 * at a point, which is on no plane. */
typedef struct {
    uint64_t name; /* equal for equal pieces */
    double value;
} Piece;

/* Its value is that at `at`. */
Piece switches_piece(const Switches *switches, const double *point, const double *at);
Formula switches_piece_formula(const Switches *switches, FormulaPool *pool, const double *point);

#endif
