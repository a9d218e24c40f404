/* A decomposition is points, normals and index maps. Only its implementation knows the shape of a
 * cell, which is the layout's word for a subdomain. Either each cell is one leaf of a forest, with
 * features stretched to its shape, or all cells are joined from any number of leaves. */
#ifndef DDELM_LAYOUT_DECOMPOSITION_H
#define DDELM_LAYOUT_DECOMPOSITION_H

#include "layout/quadrature.h"
#include "layout/space_plan.h"
#include "mesh/kinks.h"
#include "problem/problem.h"

enum { MAX_FACES = 2 * MAX_CONTACTS, MAX_SHARERS = 4, NO_CELL = NO_LEAF };
/* In place of a face. */
enum { INSIDE = -1 };

typedef struct Decomposition Decomposition;

/* A cell's own coordinates: `to_local` takes an offset from the centre to within about ±1/2. */
typedef struct {
    double centre[MAX_DIMENSION];
    double to_local[MAX_DIMENSION][MAX_DIMENSION];
    double width;   /* of a square that has the cell's Laplacian; a joined cell's longest extent */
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
    double *weight;                /* positive; they add up to the points of the rule's product */
    double *measure;               /* the length, area or volume that each point stands for */
    double width;
    Rule rule; /* the points are its tensor product, or resolve as much */
    /* NULL for a tensor product. Otherwise the directions that the patch extends in. */
    const double (*axes)[MAX_DIMENSION];
    /* Only in a cell with singular features: the offsets of a face's ends, or of a straight cell's
     * corners, anticlockwise. */
    int corner_count;
    double corners[4][2];
} Patch;

/* These return NULL if there is no memory. A finer decomposition shares memory with the coarser. */

/* A cell for each block. */
const Decomposition *decomposition_create(const Mesh *mesh, bool is_from_file, Arena *arena);

typedef struct {
    double width;
    double tolerance;       /* of the quadratures, relative */
    const uint64_t *labels; /* by block: only equal ones are joined */
} Joining;

/* Cells of about that width, whatever the blocks' own. */
const Decomposition *decomposition_join(const Mesh *mesh, const Joining *joining, Arena *arena);

/* Where a cell is halved again after the first time. */
typedef enum { FOCUS_NONE, FOCUS_KINKS, FOCUS_SIDES } Focus;

typedef struct {
    const int *depths; /* by cell: how often to halve it; NULL for once */
    Focus focus;
    const Kink *kinks; /* for that focus */
} Refinement;

/* The parts of a cell follow each other, in the order of the cells. More cells may be halved, so
 * that neighbours stay alike. */
const Decomposition *decomposition_refine(const Decomposition *coarser,
                                          const Refinement *refinement, Arena *arena);
/* Of cells that are not joined. See forest_split. */
const Decomposition *decomposition_split(const Decomposition *coarser, SplitRule *splits,
                                         const void *argument, Arena *arena);
/* Likewise: see forest_cut. */
const Decomposition *decomposition_cut(const Decomposition *coarser, CutRule *rule,
                                       const void *argument, Arena *arena);

bool decomposition_is_joined(const Decomposition *decomposition);
/* Each leaf's cell, or NULL if that has the leaf's number. */
const int *decomposition_leaf_cells(const Decomposition *decomposition);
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
/* A point well within it, which a joined cell's centre need not be. */
const double *cell_inner_point(const Decomposition *decomposition, int cell);
/* The part of its features' square or cube that it fills. It conducts along itself as if its
 * stiffness were so much less. */
double cell_fill(const Decomposition *decomposition, int cell);
/* How often it was halved. */
int cell_level(const Decomposition *decomposition, int cell);
/* A joined cell has one if that is sharp, or its only one. */
bool cell_has_kink(const Decomposition *decomposition, const Kink *kinks, int cell);
/* The cell that holds a cell of a finer decomposition. */
int cell_holder(const Decomposition *decomposition, const Decomposition *finer, int cell);

int cell_leaf_count(const Decomposition *decomposition, int cell);
int cell_leaf(const Decomposition *decomposition, int cell, int index);
int leaf_cell(const Decomposition *decomposition, int leaf);
/* The image of a point of the unit square or cube. */
void leaf_point(const Decomposition *decomposition, int leaf, const double *unit, double *point);

typedef struct {
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION];
} Enclosure;

/* A box around the blocks that hold the cell. It is tight unless one is curved. */
Enclosure cell_block_enclosure(const Decomposition *decomposition, int cell);

/* Returns how many there are. */
int cell_faces(const Decomposition *decomposition, int cell, Face faces[MAX_FACES]);
/* In a 2D grid, the corner at the start (0) or the end (1) of a face's points. On the boundary it
 * has no cells. */
Joint cell_corner(const Decomposition *decomposition, int cell, int face, int end);

/* A hash that is equal for shifted copies with the same faces on the boundary. */
uint64_t cell_shape(const Decomposition *decomposition, int cell);

/* From the tangents at a face's middle, on which both its cells agree. */
typedef struct {
    double width, measure;
} FaceSize;

FaceSize cell_face_size(const Decomposition *decomposition, int cell, int face);
/* Of a joined face along one of its axes, over the width of its narrower cell. */
double cell_face_share(const Decomposition *decomposition, int cell, int face, int axis);

/* A thin cell has only its two broad faces to fix it, so those need this many times the degree. */
enum { MOST_RICHNESS = 2 };
double cell_face_richness(const Decomposition *decomposition, int cell, int face);
/* Its measure over that of a cut through its narrower cell, as a ratio of lengths; at most 1. */
double cell_face_openness(const Decomposition *decomposition, int cell, int face);

/* A thin cell conducts as if it were so many times as stiff: across its long faces if its features
 * are stretched, and then these are powers of two, and otherwise by its fill. */
typedef struct {
    double own, other;
} Slenderness;

Slenderness face_slenderness(const Decomposition *decomposition, int cell, int face, int neighbour);

/* Where the points inside a joined cell lie, which takes a pass over all its leaves to find. */
typedef struct Bin Bin;
typedef struct {
    int count;
    const Bin *bins; /* NULL if it has a rule on each leaf */
} Binning;

/* These are for joined cells. False means no memory. */
bool cell_bin(const Decomposition *decomposition, int cell, const Rule *rule, Arena *arena,
              Binning *binning);
bool cell_sample_binned(const Decomposition *decomposition, int cell, const Rule *rule,
                        const Binning *binning, Arena *arena, Patch *patch);
int cell_face_points(const Decomposition *decomposition, int cell, int face, const Rule *rule);

bool cell_sample(const Decomposition *decomposition, int cell, const Rule *rule, Arena *arena,
                 Patch *patch);
bool cell_sample_face(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                      Arena *arena, Patch *patch);

#endif
