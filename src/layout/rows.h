/* The equation's rows at the points of one cell, scaled as its scheme asks. */
#ifndef DDELM_LAYOUT_ROWS_H
#define DDELM_LAYOUT_ROWS_H

#include "layout/collocation.h"
#include "layout/projection.h"
#include "problem/sites.h"

enum { MAX_ROW_BLOCKS = MAX_FIELDS + 2 * MAX_FACES * MAX_CONDITIONS };

typedef enum { ROWS_INTERIOR, ROWS_BOUNDARY, ROWS_CONTINUITY, ROWS_FLUX } RowRole;

/* One operator on one patch. */
typedef struct {
    RowRole role;
    int face;      /* or INSIDE */
    int condition; /* or, inside, the field */
    const Operator *source;
    const Patch *patch;
    /* These are set by rows_evaluate. */
    double *scale;        /* of each row */
    double *coefficients; /* term by term, with the scale in them */
    double share;         /* on an interface: this cell's part of both neighbours' stiffness */
    FaceMixing mixing;    /* on a joined interface */
    double unseen; /* the mean square of what the points miss of u's own coefficient, unscaled */
} RowBlock;

/* At each point of an evaluated block: the size of its terms of that order, unscaled. */
static inline const double *block_sizes(const RowBlock *block, int order)
{
    return block->coefficients + area(block->patch->count, block->source->term_count + order);
}

double block_mean_size(const RowBlock *block, int order);
/* Its coefficients of u itself, or NULL. */
const double *block_plain_term(const RowBlock *block);

typedef struct {
    Stencil stencil;
    int block_count;
    int data_block_count; /* the interior and boundary blocks, which come first */
    RowBlock blocks[MAX_ROW_BLOCKS];
} CellRows;

/* Lists the blocks. `rows` points into itself, so it must not be moved. */
bool rows_list(CellRows *rows, const Collocation *collocation, const Operators *operators, int cell,
               Arena *arena, Error *error);

/* Only the data blocks. Its stencil has no points on inner faces. */
bool rows_list_data(CellRows *rows, const Collocation *collocation, const Operators *operators,
                    int cell, Arena *arena, Error *error);

/* Evaluates and checks the coefficients. Rows lose their units at `resolution` times the width of
 * their cell or face. */
bool rows_evaluate(CellRows *rows, const Collocation *collocation, const Operators *operators,
                   double resolution, Arena *arena, Error *error);

/* Only the blocks after the data blocks, for a solve. */
bool rows_evaluate_interfaces(CellRows *rows, const Collocation *collocation,
                              const Operators *operators, Arena *arena, Error *error);

/* A patch in each of `count` equal cells, one cell after the other. */
bool patch_sites(Sites *sites, const Patch *patch, const Decomposition *decomposition,
                 const int *cells, int count, Arena *arena, Error *error);
/* In one cell, and a few roundings inside it if a coefficient may jump at its faces. */
bool coefficient_sites(Sites *sites, const Patch *patch, const Decomposition *decomposition,
                       int cell, const Region *region, Arena *arena, Error *error);

/* At one point within it. It is 0 on an error. */
double cell_stiffness(const Operators *operators, const Decomposition *cells, int cell,
                      Arena *arena, Error *error);

/* A block's right-hand side, unscaled, in equal cells. NULL on an error. */
double *rows_data(const RowBlock *block, const Data *data, const Decomposition *decomposition,
                  const int *cells, int count, Arena *arena, Error *error);

#endif
