/* A decomposition is points, normals and index maps. Only its implementation knows the shape of a
 * cell, which is the layout's word for a subdomain. */
#ifndef DDELM_LAYOUT_DECOMPOSITION_H
#define DDELM_LAYOUT_DECOMPOSITION_H

#include "layout/quadrature.h"
#include "problem/problem.h"

enum { MAX_FACES = 2 * MAX_DIMENSION, MAX_SHARERS = 4, NO_CELL = -1 };

typedef struct Decomposition Decomposition;

/* A cell's own coordinates: `to_local` takes an offset from the centre to within about ±1/2. */
typedef struct {
    double centre[MAX_DIMENSION];
    double to_local[MAX_DIMENSION][MAX_DIMENSION];
    double width;
} Frame;

/* A face or a corner: what cells have in common. */
typedef struct {
    int64_t id; /* unique among faces and corners together */
    int cell_count;
    int cells[MAX_SHARERS]; /* ascending */
} Joint;

typedef struct {
    Joint joint;
    int neighbour; /* NO_CELL on the boundary */
    int side;      /* of the domain, there */
} Face;

/* The points of a cell or of one of its faces. Both cells of a face list them in the same order. */
typedef struct {
    int count;
    double *offset[MAX_DIMENSION]; /* from the centre, so that equal cells have equal bits */
    double *normal[MAX_DIMENSION]; /* outward; NULL inside the cell */
    double *weight;                /* of the quadrature, of mean 1 */
    double measure;                /* length, area or volume */
    double width;
} Patch;

/* Equal boxes, `counts` of them along each axis. NULL if there is no memory. */
const Decomposition *decomposition_grid(const Domain *domain, const int *counts, Arena *arena);

int decomposition_dimension(const Decomposition *decomposition);
int decomposition_cells(const Decomposition *decomposition);
/* Above every Joint's id. */
int64_t decomposition_joints(const Decomposition *decomposition);
/* The cell that holds a point, or the nearest one. */
int decomposition_locate(const Decomposition *decomposition, const double *point);

Frame cell_frame(const Decomposition *decomposition, int cell);
/* Returns how many there are. */
int cell_faces(const Decomposition *decomposition, int cell, Face faces[MAX_FACES]);
/* In 2D, the corner at the start (0) or the end (1) of a face's points. On the boundary it has no
 * cells. */
Joint cell_corner(const Decomposition *decomposition, int cell, int face, int end);

/* Equal for cells that are shifted copies, with the same faces on the same sides, and that are not
 * shifted along any of `fixed_axes` (a bit for each). */
int64_t cell_shape(const Decomposition *decomposition, int cell, unsigned fixed_axes);
/* How many shapes there are. */
int decomposition_shapes(const Decomposition *decomposition, unsigned fixed_axes);

bool cell_sample(const Decomposition *decomposition, int cell, const Rule *rule, Arena *arena,
                 Patch *patch);
bool cell_sample_face(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                      Arena *arena, Patch *patch);

#endif
