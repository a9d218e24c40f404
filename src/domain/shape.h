/* The geometry of single shapes, and of the domain that they make together. */
#ifndef DDELM_DOMAIN_SHAPE_H
#define DDELM_DOMAIN_SHAPE_H

#include "base/order.h"
#include "domain/curve.h"
#include "domain/domain.h"

/* In the plane, side s of a shape is one curve. */
int shape_side_count(const Shape *shape, int dimension);
Curve shape_side(const Shape *shape, int side);
int shape_nearest_side(const Shape *shape, Point point);
bool shape_lies_left_of(const Shape *shape, int side);

static inline Curve border_curve(const Border *border)
{
    return (Curve){.start = {border->from[0], border->from[1]},
                   .end = {border->to[0], border->to[1]}};
}

void shape_bounds(const Shape *shape, int dimension, double *lower, double *upper);
double shape_measure(const Shape *shape, int dimension);
/* The distance from its boundary: positive inside, and negative outside. */
double shape_depth(const Shape *shape, int dimension, const double *point);

/* The parameters at which the sides of `shape` meet a curve, appended to `cuts`, which has room for
 * MAX_MEETINGS for each side. Returns the new count. */
int shape_cuts(const Shape *shape, const Curve *curve, double tolerance, double *cuts, int count);
/* Sorts a curve's cuts, and drops those that coincide. It adds one that ends the last piece: 1 on a
 * line, whose first is 0, and the first plus 1 on a circle. Returns the number of pieces. */
int cuts_to_pieces(const Curve *curve, double tolerance, double *cuts, int count);

/* The outline is shape 0. The holes follow, and then the regions. */
int domain_shape_count(const Domain *domain);
const Shape *domain_shape(const Domain *domain, int index);
/* The domain's side on side `side` of the outline or of a hole. */
int domain_side_of(const Domain *domain, int shape, int side);
/* The longest edge of the box around it. */
double domain_extent(const Domain *domain);
/* Shapes that are nearer to each other than this touch. */
double domain_tolerance(const Domain *domain);

/* What fills a place: a region, 0 for none, or one of these. */
enum { IN_HOLE = -1, BEYOND_OUTLINE = -2, IN_SOCKET = -3 };
/* From whether each shape holds the place. Of nested regions, the innermost counts. */
int domain_filling(const Domain *domain, const bool *held);

enum { MAX_DOMAIN_BLOCKS = 1 << 22 };
/* Raises the error for a mesh with more. Returns false. */
bool too_many_blocks(const Domain *domain, Error *error);

/* Each shape by itself, and then each pair. */
bool check_shape(const Domain *domain, int index, Error *error);
bool check_shape_pairs(const Domain *domain, Arena *scratch, Error *error);

/* "the outline", "hole2" or "region 'core'". */
typedef struct {
    char text[96];
} ShapeName;
ShapeName shape_name(const Domain *domain, int index);

#endif
