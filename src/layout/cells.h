/* What a decomposition is made of: the leaves of a forest, alone or joined. Only its own files
 * include this. */
#ifndef DDELM_LAYOUT_CELLS_H
#define DDELM_LAYOUT_CELLS_H

#include "layout/chart.h"

/* Blocks that are shifted copies of each other share a form. */
typedef struct {
    int original; /* the first block of the form */
    bool is_affine;
    double edges[MAX_DIMENSION][MAX_DIMENSION]; /* then its Jacobian */
} Form;

typedef struct Joined Joined;
typedef struct CornerModes CornerModes;

struct Decomposition {
    const Forest *forest;
    int dimension, cell_count;
    int face_count;     /* of the faces that have an id */
    Frame *frames;      /* by cell */
    Joined *joined;     /* or NULL, and then it has the rest */
    const Form **forms; /* by block */
    int *first_contact; /* by cell, with one more for the end */
    Contact *contacts;
    const CornerModes *const *corner_modes; /* by block and corner; NULL unless it is enriched */
    int *face_ids;                          /* by contact */
};

/* Edges that differ by `noise` of the mesh's size count as equal. NULL if there is no memory. */
const Form **forms_find(const Mesh *mesh, double noise, Arena *arena);

static inline bool leaf_is_affine(const Decomposition *decomposition, int leaf)
{
    return decomposition->forms &&
           decomposition->forms[decomposition->forest->leaves[leaf].block]->is_affine;
}

/* Its block's corner 0. */
static inline const double *leaf_origin(const Decomposition *decomposition, int leaf)
{
    return block_corner(decomposition->forest->mesh, decomposition->forest->leaves[leaf].block, 0);
}

/* The map from a leaf's own unit square or cube at one point; the offset is from its origin. */
Mapped leaf_map(const Decomposition *decomposition, int leaf, const double *unit);
Frame leaf_frame(const Decomposition *decomposition, int leaf);
Enclosure leaf_block_enclosure(const Decomposition *decomposition, int leaf);

/* Of a point of a plane cell's unit square from its centre, as its patches have it. */
void cell_offset(const Decomposition *decomposition, int cell, const double *unit,
                 double offset[2]);

/* For its `count` of points. False if there is no memory. */
bool patch_allocate(Patch *patch, int dimension, bool has_normals, Arena *arena);
/* Writes a rule's product on a chart of a leaf from point `first` on, all but its weights. */
bool patch_place_leaf(Patch *patch, int first, const Decomposition *decomposition, int leaf,
                      const Chart *chart, const Rule *rule, const double *centre, Arena *scratch);

/* Returns the determinant. */
double jacobian_invert(int dimension, const Mapped *mapped,
                       double inverse[MAX_DIMENSION][MAX_DIMENSION]);

#endif
