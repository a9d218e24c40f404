/* A plane domain as triangles and quadrilaterals, each of which is then cut into blocks. */
#ifndef DDELM_DOMAIN_TILING_H
#define DDELM_DOMAIN_TILING_H

#include "domain/sketch.h"
#include "mesh/key_table.h"

/* Anticlockwise. Edge i runs from corner i to the next. */
typedef struct {
    int count; /* of corners; 0 once it is a part of another */
    int corners[4];
    double sweeps[4]; /* of the edges: positive if they bulge outward */
    bool is_drawn[4]; /* the edge is a stroke */
    int region;
} Tile;

typedef struct {
    const Sketch *sketch;
    KeyTable strokes; /* numbered as in the sketch */
    Point *vertices;  /* the sketch's, and then those that may move */
    Tile *tiles;
    int vertex_count, tile_count;
} Tiling;

/* Has Gmsh fill a divided sketch with triangles no larger than `size`, by a gmsh_deadline. */
bool tiling_create(Tiling *tiling, const Sketch *sketch, double size, double deadline, Arena *arena,
                   Error *error);
/* Joins triangles into quadrilaterals, and evens out the angles. False if there is no memory. */
bool tiling_improve(Tiling *tiling, Arena *arena);

/* For each edge i of each triangle t, at 3t + i, the same number from its other side or -1. NULL if
 * there is no memory. */
int *tiling_twins(const Tiling *tiling, Arena *arena);
/* Between the edges' tangents. */
double tile_angle(const Tiling *tiling, const Tile *tile, int corner);

/* A mesh of a plane domain of shapes, by all of the above. It fails if it would have more than
 * `most_blocks`, and without starting Gmsh where that is plain. */
Mesh *tiled_mesh(const Domain *domain, double width, double most_blocks, Arena *arena,
                 Error *error);

/* The script for Gmsh, in units of the domain's extent from its lower corner. Free it. NULL if
 * there is no memory. */
char *sketch_script(const Sketch *sketch, double size, Arena *arena);
Point script_point(const Domain *domain, Point point);

#endif
