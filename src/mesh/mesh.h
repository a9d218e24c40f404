/* A conforming mesh of blocks: quadrilaterals or hexahedra, each the image of the unit square or
 * cube. Two blocks share a whole facet or none of it, and their maps agree on it point by point. */
#ifndef DDELM_MESH_MESH_H
#define DDELM_MESH_MESH_H

#include <stdbool.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/numbers.h"

enum { MAX_CORNERS = 8, MAX_FACETS = 2 * MAX_DIMENSION, MAX_CURVE_DEGREE = 20 };
enum { NO_BLOCK = -1, NO_SIDE = -1 };

/* Within these, areas and volumes neither overflow nor vanish. */
#define LARGEST_COORDINATE 1e50
#define SMALLEST_EXTENT 1e-50

/* Corner c lies at the reference point whose coordinate a is bit a of c. Facet 2a lies where
 * coordinate a is 0, and facet 2a + 1 where it is 1. The map's determinant is positive. */
typedef struct {
    int corner[MAX_CORNERS];   /* vertices */
    int neighbour[MAX_FACETS]; /* NO_BLOCK on the boundary */
    int side[MAX_FACETS];      /* of the domain, there; else NO_SIDE */
    int region;                /* 0 for none */
    int zone; /* if not 0, its rows are those of this number and not its region's */
    /* A straight block is multilinear, and has degree 1 and no nodes. A curved one is the
     * polynomial of that degree in each coordinate through its nodes, which are the images of the
     * tensor grid of curve_node: point by point, the first axis fastest, as offsets from corner 0.
     */
    int degree;
    const double *nodes;
} Block;

typedef struct BlockIndex BlockIndex;

typedef struct {
    int dimension, vertex_count, block_count;
    double *vertices; /* point by point */
    Block *blocks;
    /* NULL unless it was made to follow the jumps and kinks of formulas. Else a flag for each
     * vertex, which in the plane is set where those end or meet. */
    const bool *border_kinks;
    bool is_regular; /* it was drawn on a grid, so many of its blocks are alike */
    /* These are set by mesh_finish. */
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION]; /* a tight box around it */
    const BlockIndex *index;
} Mesh;

static inline const double *block_corner(const Mesh *mesh, int block, int corner)
{
    return mesh->vertices + area(mesh->blocks[block].corner[corner], mesh->dimension);
}

/* Which of the operators' regions has its rows. */
static inline int block_zone(const Block *block)
{
    return block->zone ? block->zone : block->region;
}

static inline bool corner_on_facet(int corner, int facet)
{
    return (corner >> facet / 2 & 1) == facet % 2;
}

/* The vertices of a facet, in the order of their corners. Returns how many there are. */
int facet_vertices(const Mesh *mesh, int block, int facet, int vertices[MAX_CORNERS / 2]);

/* A point as messages show it: "(x, y)" or "(x, y, z)". */
typedef struct {
    char text[64];
} PositionText;
PositionText position_text(int dimension, const double *point);
/* The middle of a facet, likewise. */
PositionText facet_text(const Mesh *mesh, int block, int facet);

/* Chebyshev-Lobatto point i of 0 to `degree`, ascending on [0, 1]. */
double curve_node(int degree, int i);
/* (degree + 1) to the power of the dimension. */
int curve_node_count(int dimension, int degree);
/* The reference point of a curved block's node. */
void curve_node_point(int dimension, int degree, int node, double *reference);

/* An empty mesh with room for so many vertices and blocks. NULL if there is no memory. */
Mesh *mesh_allocate(int dimension, size_t vertices, size_t blocks, Arena *arena);
/* Sets each block's neighbours from the corners. It refuses a facet of more than two blocks. */
bool mesh_connect(Mesh *mesh, Place place, Error *error);
/* Makes a connected mesh ready for mesh_locate. False if there is no memory. */
bool mesh_finish(Mesh *mesh, Arena *arena);

/* A whole number below 2^52, which differs between meshes that differ in any corner or name. */
double mesh_fingerprint(const Mesh *mesh);

/* A box cut into equal blocks, the first axis fastest, with its axes as their reference axes. Side
 * 2a is at lower[a] and side 2a + 1 at upper[a]. It is finished. NULL if there is no memory. */
Mesh *mesh_grid(int dimension, const double *lower, const double *upper, const int *counts,
                Arena *arena);

/* A block's map at one point. */
typedef struct {
    double offset[MAX_DIMENSION];                  /* from the block's corner 0 */
    double jacobian[MAX_DIMENSION][MAX_DIMENSION]; /* [space][reference] */
} Mapped;

Mapped block_map(const Mesh *mesh, int block, const double *reference);
/* The same for the straight block with this one's corners. */
Mapped block_map_straight(const Mesh *mesh, int block, const double *reference);
/* Where a reference point lies, in the mesh's own coordinates. */
void block_point(const Mesh *mesh, int block, const double *reference, double *point);
/* On the tensor grid of counts[a] coordinates along[a], the first axis fastest. False if there is
 * no memory. */
bool block_map_grid(const Mesh *mesh, int block, const double *const *along, const int *counts,
                    Mapped *mapped, Arena *scratch);
double jacobian_determinant(int dimension, const double jacobian[MAX_DIMENSION][MAX_DIMENSION]);

/* Finds the block and the reference point, in [0, 1], of a point. False if it is outside by more
 * than 1e-9 of the mesh's size, and by more than a curved facet of low degree may miss the shape
 * that it stands for: the results are then those of a point nearby in the mesh. Threads may share
 * the mesh, and a point's results depend on nothing else. */
bool mesh_locate(const Mesh *mesh, const double *point, int *block, double *reference);

#endif
