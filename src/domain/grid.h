/* Tensor grids for domains whose shapes are all parallel to the axes. */
#ifndef DDELM_DOMAIN_GRID_H
#define DDELM_DOMAIN_GRID_H

#include "domain/domain.h"

/* The shapes' coordinates cut an axis into gaps, and each gap is cut into equal parts. */
typedef struct {
    double *lines;
    int *parts;
    int gap_count;
} GridAxis;

/* A cell is a gap on each axis. An axis beyond the dimension has one gap of one part. */
typedef struct {
    const Domain *domain;
    GridAxis axes[MAX_DIMENSION];
    int cell_count;
    int *fillings; /* of the cells, the first axis fastest */
    double aspect; /* that grid_choose_parts allowed */
} Grid;

/* Whether the shapes are parallel to the axes. */
bool grid_suits(const Domain *domain);
/* Finds the lines. cell_count is 0 if there are too many for a grid. False without memory. */
bool grid_create(Grid *grid, const Domain *domain, Arena *scratch);

void grid_choose_parts(Grid *grid, double width);
bool grid_share_parts(Grid *grid, const int *counts, Error *error);
double grid_block_count(const Grid *grid);
/* Whether it is within MAX_DOMAIN_BLOCKS, with its empty places counted at a discount. */
bool grid_fits(const Grid *grid);

Mesh *grid_mesh(const Grid *grid, Arena *arena, Arena *scratch, Error *error);

#endif
