/* What a decomposition is made of: the leaves of a forest. Only its own files include this. */
#ifndef DDELM_LAYOUT_CELLS_H
#define DDELM_LAYOUT_CELLS_H

#include "layout/decomposition.h"

/* Blocks that are shifted copies of one parallelogram share a form. Any other has its own. */
typedef struct {
    int original; /* the first block of the form */
    bool is_affine;
    double edges[MAX_DIMENSION][MAX_DIMENSION]; /* then its Jacobian */
} Form;

struct Decomposition {
    const Forest *forest;
    int dimension, face_count; /* of the faces between cells */
    const Form **forms;        /* by block */
    Frame *frames;             /* by cell */
    int *first_contact;        /* by cell, with one more for the end */
    Contact *contacts;
    int *face_ids; /* by contact */
};

/* Edges that differ by `noise` of the mesh's size count as equal. NULL if there is no memory. */
const Form **forms_find(const Mesh *mesh, double noise, Arena *arena);

/* The map from a cell's own unit square or cube at one point; the offset is from its block. */
Mapped cell_map(const Decomposition *decomposition, int cell, const double *unit);
/* Returns the determinant. */
double jacobian_invert(int dimension, const Mapped *mapped,
                       double inverse[MAX_DIMENSION][MAX_DIMENSION]);

#endif
