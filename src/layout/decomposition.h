/* A decomposition is points, normals and index maps. Only its implementation knows the shape of a
 * cell, which is the layout's word for a subdomain. */
#ifndef DDELM_LAYOUT_DECOMPOSITION_H
#define DDELM_LAYOUT_DECOMPOSITION_H

#include "layout/quadrature.h"
#include "layout/space_plan.h"
#include "mesh/forest.h"
#include "problem/problem.h"

enum { MAX_FACES = MAX_CONTACTS, MAX_SHARERS = 4, NO_CELL = NO_LEAF };

typedef struct Decomposition Decomposition;

/* A cell's own coordinates: `to_local` takes an offset from the centre to within about ±1/2. */
typedef struct {
    double centre[MAX_DIMENSION];
    double to_local[MAX_DIMENSION][MAX_DIMENSION];
    double width;   /* of a square that has the cell's Laplacian */
    double measure; /* exact for a parallelogram */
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
    double *weight;                /* of the rule, of mean 1 */
    double *measure;               /* the length, area or volume that each point stands for */
    double width;
    Rule rule; /* whose tensor product the points are */
} Patch;

/* These return NULL if there is no memory. */

/* A cell for each block. */
const Decomposition *decomposition_create(const Mesh *mesh, bool is_from_file, Arena *arena);
/* See forest_split. It shares memory with the first decomposition of its mesh. */
const Decomposition *decomposition_split(const Decomposition *coarser, SplitRule *splits,
                                         const void *argument, Arena *arena);

/* Cell i is leaf i. */
const Forest *decomposition_forest(const Decomposition *decomposition);
int decomposition_dimension(const Decomposition *decomposition);
int decomposition_cells(const Decomposition *decomposition);
/* Above every Joint's id. */
int64_t decomposition_joints(const Decomposition *decomposition);
/* The cell that holds a point, or the nearest one. */
int decomposition_locate(const Decomposition *decomposition, const double *point);

Frame cell_frame(const Decomposition *decomposition, int cell);
/* Among those of the operators, where zones follow the domain's regions. */
int cell_region(const Decomposition *decomposition, int cell);
/* The image of a point of the unit square or cube. */
void cell_point(const Decomposition *decomposition, int cell, const double *unit, double *point);

typedef struct {
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION];
} Enclosure;

/* A box around the block that holds the cell. It is tight unless the block is curved. */
Enclosure cell_block_enclosure(const Decomposition *decomposition, int cell);

/* Returns how many there are. */
int cell_faces(const Decomposition *decomposition, int cell, Face faces[MAX_FACES]);
/* In a 2D grid, the corner at the start (0) or the end (1) of a face's points. On the boundary it
 * has no cells. */
Joint cell_corner(const Decomposition *decomposition, int cell, int face, int end);

/* A hash that is equal for shifted copies with the same faces on the same sides. */
uint64_t cell_shape(const Decomposition *decomposition, int cell);

/* From the tangents at a face's middle, on which both its cells agree. */
typedef struct {
    double width, measure;
} FaceSize;

FaceSize cell_face_size(const Decomposition *decomposition, int cell, int face);

/* A thin cell conducts across its long faces as if it were so many times as stiff. These are powers
 * of two, and 1 for all cells that are not thin. */
typedef struct {
    double own, other;
} Slenderness;

Slenderness face_slenderness(const Decomposition *decomposition, int cell, int face, int neighbour);

bool cell_sample(const Decomposition *decomposition, int cell, const Rule *rule, Arena *arena,
                 Patch *patch);
bool cell_sample_face(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                      Arena *arena, Patch *patch);

#endif
