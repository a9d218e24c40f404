/* A file's mesh with its physical groups. */
#ifndef DDELM_MESH_NAMED_MESH_H
#define DDELM_MESH_NAMED_MESH_H

#include "mesh/mesh.h"

enum { MAX_MSH_GROUPS = 10000 };

/* "point", "curve", "surface" or "volume", and the same as Gmsh's commands spell it. */
const char *entity_word(int dimension, bool is_capital);

/* Where elements lie, as bits. */
enum {
    LIES_IN_USE = 1, /* they are the domain's, or facets on its boundary */
    LIES_INSIDE = 2, /* facets between two elements */
    LIES_APART = 4   /* all others */
};

typedef struct {
    const char *name; /* or else its number */
    int lies;
} MeshGroup;

/* The groups are in the order of their numbers, and those of one name are one. What is in use is
 * divided into parts, each of which lies wholly in its groups, and outside all others. */
typedef struct {
    MeshGroup *groups;
    int count, part_count;
    int *first, *members; /* part p has the groups from members[first[p]] to before first[p + 1] */
    int *part_of;         /* each block, or each facet on the boundary in the order of the blocks */
    int item_count;       /* of those */
} Grouping;

typedef struct {
    Mesh *mesh; /* all in region 0 and on side 0, until a problem chooses among the groups */
    double measure;
    int element_count, order;
    Grouping groupings[MAX_DIMENSION + 1]; /* by dimension */
    bool has_pyramids, is_periodic;
    int flattened_count;    /* pyramids whose tip pierces their base, which is taken as flat */
    PositionText flattened; /* one of them */
    /* Signs that the unnamed boundary is not what the user meant. */
    int unsaved_count; /* entities of the full dimension without elements */
    PositionText gap;  /* where it faces the mesh across a narrow gap; or empty */
} NamedMesh;

#endif
