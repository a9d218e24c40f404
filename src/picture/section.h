/* The flat shape that a map shows: a 2D domain, or a slice of a 3D one. It is made from the leaves'
 * own maps, so no point has to be located, and what jumps between leaves stays sharp. */
#ifndef DDELM_PICTURE_SECTION_H
#define DDELM_PICTURE_SECTION_H

#include "mesh/forest.h"
#include "picture/figure.h"

/* A grid of points in one leaf, row by row. */
typedef struct Piece Piece;
struct Piece {
    Piece *next;
    int leaf, columns, rows;
    double *points;
    Spot *spots;
    const double *values; /* for the caller to set */
};

/* A seam lies between subdomains, and a hidden edge between the leaves of one. */
typedef enum { EDGE_HIDDEN, EDGE_SEAM, EDGE_INTERFACE, EDGE_OUTLINE, EDGE_KINDS } EdgeKind;

typedef struct Edge Edge;
struct Edge {
    Edge *next;
    int count;
    Spot spots[];
};

typedef struct {
    const Forest *forest;
    const int *leaf_cells; /* as in a snapshot */
    const Figure *figure;
    int across, up; /* the axes of space that the figure shows */
    double spacing; /* of the pieces' points, on the page */
    Arena *arena;

    Piece *pieces;
    Edge *edges[EDGE_KINDS];
} Section;

/* These fill a section whose first members are set. False if there is no memory. */
bool section_of_plane(Section *section);
bool section_of_solid(Section *section, int normal, double position);

/* The rest is what those two share. */

/* Points are this share of a piece inside it: on its edge, a formula may take the wrong branch. */
#define PIECE_INSET 1e-7

Spot section_spot(const Section *section, const double *point);
int section_steps(const Section *section, double length);
/* With room for its points. */
Piece *section_add_piece(Section *section, int leaf, int columns, int rows);
/* On a facet of the leaf, with room for its spots. */
Edge *section_add_edge(Section *section, int leaf, int facet, int count);
/* The images of a grid of counts[a] points along each axis of a leaf, the first axis fastest. */
double *leaf_grid(const Forest *forest, int leaf, const int *counts, double inset, Arena *arena);

#endif
