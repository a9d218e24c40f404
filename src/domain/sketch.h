/* A plane domain as a graph: its shapes' sides and its borders, cut where they meet, with what lies
 * beside them. */
#ifndef DDELM_DOMAIN_SKETCH_H
#define DDELM_DOMAIN_SKETCH_H

#include "domain/shape.h"

/* A filling besides those of shape.h: the triangle at a sharp corner, which is not Gmsh's to cut.
 */
enum { IN_TIP = BEYOND_OUTLINE - 1 };

typedef struct {
    Curve curve;
    int ends[2];      /* the vertices at its start and its end */
    int fillings[2];  /* to its left and its right */
    int side;         /* of the domain, or NO_SIDE within it */
    bool is_reversed; /* on the boundary: the domain lies to its right */
} Stroke;

/* Its corners run anticlockwise from the sharp one. */
typedef struct {
    int corners[3], region;
} Tip;

typedef struct {
    const Domain *domain;
    Point *vertices;
    Stroke *strokes;
    Tip *tips;
    int vertex_count, stroke_count, tip_count;
} Sketch;

/* These return false if there is no memory. */

/* No arc of it turns by more than `widest_sweep`. */
bool sketch_create(Sketch *sketch, const Domain *domain, double widest_sweep, Arena *arena);
/* Fences off a tip no longer than `size` at each sharp corner. Smaller elements would be no better
 * shaped there, and have no end. */
bool sketch_cut_tips(Sketch *sketch, double size, Arena *arena);

/* Cuts the strokes into elements' edges: at most `size` long, and shorter near small features and
 * narrow gaps, the more so the less `boldness` is than 1. */
bool sketch_divide(Sketch *sketch, double size, double boldness, Arena *arena, Error *error);

/* Replaces the sketch's arrays by copies with so much more room. */
bool sketch_make_room(Sketch *sketch, size_t vertices, size_t strokes, Arena *arena);
/* Cuts a stroke at ascending parameters, and appends all parts but the first. */
void sketch_cut_stroke(Sketch *sketch, int stroke, const double *cuts, int count);

#endif
