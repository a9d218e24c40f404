/* The ridges of a mesh's boundary, where two of its facets meet: vertices in the plane, and edges
 * in a solid. */
#ifndef DDELM_MESH_RIDGES_H
#define DDELM_MESH_RIDGES_H

#include "mesh/mesh.h"

/* A facet on the boundary, which ends at the ridge where it meets the block's facet `across`. */
typedef struct {
    int block, facet, across;
} Flank;

typedef struct {
    int ends[2]; /* vertices; in the plane they are the same */
    Flank flanks[2];
    double angle; /* between the flanks and inside the mesh, at the ridge's middle */
} Ridge;

typedef struct {
    Ridge *items;
    int count;
} Ridges;

/* False if there is no memory. */
bool mesh_ridges(Ridges *ridges, const Mesh *mesh, Arena *arena);

static inline int flank_side(const Mesh *mesh, Flank flank)
{
    return mesh->blocks[flank.block].side[flank.facet];
}

/* The reference point, in a flank's block, that is the part `along` of the way between the ends. */
void ridge_reference(const Mesh *mesh, const Ridge *ridge, Flank flank, double along,
                     double reference[MAX_DIMENSION]);
double ridge_chord(const Mesh *mesh, const Ridge *ridge);
/* Whether a point lies on the ridge to within `tolerance`, and then how far along. */
bool ridge_holds(const Mesh *mesh, const Ridge *ridge, const double *point, double tolerance,
                 double *along);

/* The outward unit normal of a block's facet, from the map at a point of it. */
void facet_normal(int dimension, const Mapped *mapped, int facet, double normal[MAX_DIMENSION]);

#endif
