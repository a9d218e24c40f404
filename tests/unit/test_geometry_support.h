/* Shapes in a few words, and what every mesh of them must satisfy. */
#ifndef DDELM_TESTS_GEOMETRY_SUPPORT_H
#define DDELM_TESTS_GEOMETRY_SUPPORT_H

#include "domain/shape.h"
#include "mesh/quality.h"
#include "tests/unit/test_core_support.h"

#define POLYGON(...)                                                                               \
    polygon((const double[]){__VA_ARGS__},                                                         \
            sizeof((const double[]){__VA_ARGS__}) / (2 * sizeof(double)))
Shape polygon(const double *vertices, int count);
Shape rectangle(double x0, double y0, double x1, double y1);
Shape disk(double x, double y, double radius);

enum { MOST_TEST_SHAPES = 8 };

/* The outline, so many holes, and then regions, up to the first shape without a place. */
typedef struct {
    int holes;
    Shape shapes[MOST_TEST_SHAPES];
} Drawing;

/* NULL with an error if the shapes make no domain. Its dimension is the outline's. */
Domain *try_domain(const Drawing *drawing, Error *error);
Domain *domain_of(const Drawing *drawing);
const Mesh *mesh_of(const Domain *domain, double width);

/* A valid one about a unit wide, around the origin. Its shapes often touch and cross. */
Drawing random_drawing(Random *random);
/* Magnified, and then moved. */
Drawing placed(Drawing drawing, double scale, Point origin);

/* Blocks fill the domain, each within its region, and end on its sides. */
void assert_mesh_fills(const Domain *domain, const Mesh *mesh);
void assert_message(const Error *error, const char *fragment);
#define assert_within(value, expected, tolerance)                                                  \
    do {                                                                                           \
        double value_ = (value), expected_ = (expected);                                           \
        if (!(fabs(value_ - expected_) <= (tolerance)))                                            \
            fail_msg("%s is %.17g, not %.17g", #value, value_, expected_);                         \
    } while (0)

#endif
