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

/* The number of the first gap, and of the first part, that does not start before a place. */
int axis_gap_at(const GridAxis *axis, double at);
int axis_part_at(const GridAxis *axis, double at);

bool shape_is_along_axes(const Shape *shape, double tolerance);
/* Whether all the shapes are. */
bool grid_suits(const Domain *domain);
/* Finds the lines. cell_count is 0 if there are too many for a grid. False without memory. */
bool grid_create(Grid *grid, const Domain *domain, Arena *scratch);

void grid_choose_parts(Grid *grid, double width);
bool grid_share_parts(Grid *grid, const int *counts, Error *error);
double grid_block_count(const Grid *grid);
/* Whether it is within MAX_DOMAIN_BLOCKS, with its empty places counted at a discount. */
bool grid_fits(const Grid *grid);

Mesh *grid_mesh(const Grid *grid, Arena *arena, Arena *scratch, Error *error);

/* The same in steps, for a mesher that adds blocks of its own. False means no memory. */

/* An axis, part by part. */
typedef struct {
    int count;
    double *at; /* where each starts, and where the last ends */
    int *gap;
} Ruler;

typedef struct {
    const Grid *grid;
    Ruler rulers[MAX_DIMENSION];
    int *vertex_numbers; /* of the crossings, from 1; 0 until a block has it as a corner */
    Mesh *mesh;
} GridBuilder;

bool grid_builder_start(GridBuilder *builder, const Grid *grid, Arena *scratch);
/* Makes the mesh, with room for so many more blocks and vertices. It is not yet connected. */
bool grid_add_blocks(GridBuilder *builder, size_t spare, Arena *arena, Arena *scratch);
/* Of the domain, on a facet of the part at that place; or NO_SIDE. */
int grid_side(const GridBuilder *builder, const int *place, int facet);
/* At a crossing of the rulers. */
int grid_vertex(GridBuilder *builder, const int *place);

#endif
