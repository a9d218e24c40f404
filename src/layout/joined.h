/* Cells that are many leaves joined, with faces that are many contacts. Only the decomposition's
 * own files include this. */
#ifndef DDELM_LAYOUT_JOINED_H
#define DDELM_LAYOUT_JOINED_H

#include "layout/cells.h"
#include "layout/chart.h"
#include "layout/grouping.h"

/* A leaf, or one of its contacts. */
typedef struct {
    int leaf;
    Chart chart;
    double size; /* its longest edge */
} Part;

/* What two cells share, or a cell and a side. If that bends too far to be seen along one direction,
 * it is several faces. */
typedef struct {
    int cell, neighbour, side; /* the parts and their normals are the lower cell's */
    int first_part, part_count;
    OrientedBox plane;
    double measure;
} JoinedFace;

typedef struct {
    uint64_t name;         /* a hash of its leaves */
    int level;             /* how often it was cut since the first decomposition */
    int inner_leaf;        /* the nearest to its centre */
    double fill;           /* see cell_fill */
    Enclosure blocks;      /* around all its blocks */
    const double *moments; /* see compression.h; NULL if it has few leaves */
} JoinedCell;

struct Joined {
    LeafGroups grouping;
    double tolerance; /* of its quadratures */
    JoinedCell *cells;
    JoinedFace *faces;
    Part *parts;
    int *first_face, *face_ids; /* by cell, with one more for the end; and by their faces */
};

/* Sets `faces` and all after it, and returns how many faces there are, or -1 for no memory. */
int joined_find_faces(Joined *joined, const Decomposition *decomposition, Arena *arena);

static inline const JoinedFace *joined_face(const Joined *joined, int cell, int face)
{
    return &joined->faces[joined->face_ids[joined->first_face[cell] + face]];
}

/* The width of the narrower of a face's cells. */
double face_scale(const Decomposition *decomposition, const JoinedFace *face);

/* Of a cell for INSIDE, or of one of its faces. */
int joined_part_count(const Joined *joined, int cell, int face);
Part joined_part(const Joined *joined, int cell, int face, int index);

const Decomposition *joined_refine(const Decomposition *coarser, const Refinement *refinement,
                                   Arena *arena);

#endif
