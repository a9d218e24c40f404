/* A domain as the user stated it: shapes, or a mesh. */
#ifndef DDELM_DOMAIN_DOMAIN_H
#define DDELM_DOMAIN_DOMAIN_H

#include "mesh/mesh.h"

typedef enum { SHAPE_BOX, SHAPE_POLYGON, SHAPE_DISK } ShapeKind;

typedef struct {
    ShapeKind kind;
    Place place;
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION]; /* a rectangle or a box */
    const double *vertices;                            /* a polygon, point by point */
    int vertex_count;
    double centre[MAX_DIMENSION], radius; /* a disk */
} Shape;

enum { NO_AXIS = -1 };

/* Where a formula jumps or kinks: a segment in the plane, or a rectangle in space. On a side of the
 * domain it is a point or a segment. */
typedef struct {
    double from[MAX_DIMENSION], to[MAX_DIMENSION];
    int axis; /* across it, or NO_AXIS if it is oblique */
    bool is_on_side, is_jump, is_coefficient;
    bool is_in_layer; /* it is no jump or kink, but one of the lines that grade a steep layer */
    const char *key;  /* of the formula */
} Border;

typedef struct MeshFile MeshFile;

typedef struct {
    Place place;
    int dimension;
    Shape outline;
    const Shape *holes, *regions; /* regions[r - 1] is region r */
    int hole_count, region_count;
    const char **region_names; /* likewise */
    double max_seconds;        /* the user's --max-seconds, which ends a meshing by Gmsh; or 0 */

    /* Set in the copy that is meshed: each quarter of a circle gets at least 2 + so many arcs. */
    int further_arcs;
    bool wants_boxes; /* likewise: however thin, in place of well-shaped blocks */

    /* Only the copy that domain_mesh_on_borders takes has these. */
    Border *borders;
    int border_count;
    double heading[2]; /* if it was turned: where its first axis points; else 0 */

    /* These are set by domain_from_shapes or domain_from_file. */
    double lower[MAX_DIMENSION], upper[MAX_DIMENSION]; /* a tight box around it */
    double measure;                                    /* its area or volume */
    /* The outline's, then one for each hole. A box has side 2a at lower[a], and 2a + 1 at upper[a].
     */
    const char **side_names;
    int side_count;
    const Mesh *mesh; /* a file's, and then there are no shapes; else NULL */
    MeshFile *file;
    const char *mesh_path;
    double meshing_seconds; /* that a .geo file took */
} Domain;

/* Checks the shapes, and completes the domain. It starts no program. */
bool domain_from_shapes(Domain *domain, Arena *arena, Error *error);
/* From a .msh file or by running Gmsh on a .geo file. It keeps `place` and `max_seconds`, and
 * leaves the sides and the regions to be chosen by domain/labels.h. */
bool domain_from_file(Domain *domain, const char *path, Arena *arena, Error *error);

/* A rectangle or a box, without holes or regions. */
bool domain_is_plain_box(const Domain *domain);

/* The boundary counts as inside, to within rounding. */
bool domain_contains(const Domain *domain, const double *point);

/* Well-shaped blocks that are about `width` wide, and narrower only where the geometry demands it.
 * For a box as the outline, with boxes as holes and regions, `counts` may give their number along
 * each axis instead; otherwise it is NULL. A file's mesh is returned as it is. */
const Mesh *domain_mesh(const Domain *domain, double width, const int *counts, Arena *arena,
                        Error *error);

/* How far a mesh has facets on the borders. */
typedef enum {
    FOLLOWS_NONE,
    FOLLOWS_SOME, /* there are too many, or oblique ones are left out */
    FOLLOWS_ALL,
    FOLLOWS_IN_GRID /* all, with the counts that were asked for */
} Following;

/* Likewise for shapes with borders, with `width` if `counts` will not do. NULL if it follows none:
 * there are too many, or Gmsh is needed and fails. */
Mesh *domain_mesh_on_borders(const Domain *domain, double width, const int *counts,
                             Following *following, Arena *arena);

#endif
