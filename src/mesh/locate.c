/* The nearest point of a mesh: boxes rule most blocks out, and Newton's method searches the rest.
 */
#include <float.h>
#include <math.h>
#include <string.h>

#include "mesh/block_index.h"

enum { MAX_STEPS = 60, MAX_HALVINGS = 8, HIGHEST_APPROXIMATE_DEGREE = 10 };
static const double BOUNDARY_TOLERANCE = 1e-9;

typedef struct {
    double reference[MAX_DIMENSION];
    double distance;
} Guess;

typedef struct {
    const Mesh *mesh;
    double point[MAX_DIMENSION];
    int block;
    Guess best;
    bool found; /* to within rounding */
} Search;

static double dot(const double *u, const double *v)
{
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/* The least-squares combination of the first `count` columns, by Gram-Schmidt, which thin blocks
 * need. It leaves the residual in `miss`. */
static void least_squares(int count, double columns[][MAX_DIMENSION], double *miss, double *factor)
{
    double share[MAX_DIMENSION][MAX_DIMENSION] = {{0}};
    for (int i = 0; i < count; i++) {
        double squares = dot(columns[i], columns[i]);
        for (int j = i + 1; j <= count; j++) {
            double *other = j < count ? columns[j] : miss;
            double part = squares > 0 ? dot(columns[i], other) / squares : 0;
            for (int x = 0; x < MAX_DIMENSION; x++)
                other[x] -= part * columns[i][x];
            *(j < count ? &share[i][j] : &factor[i]) = part;
        }
    }
    for (int i = count - 1; i >= 0; i--)
        for (int j = i + 1; j < count; j++)
            factor[i] -= share[i][j] * factor[j];
}

/* The best point of the linearized map on one face of the unit cube, and infinitely far if it is
 * beyond that face's rim. The digits of `face` in base 3 say: free, at 0, or at 1. */
static Guess step_on_face(int dimension, const Mapped *mapped, const double *from,
                          const double *target, int face)
{
    Guess next = {0};
    double columns[MAX_DIMENSION][MAX_DIMENSION], miss[MAX_DIMENSION], step[MAX_DIMENSION] = {0};
    int free_axes[MAX_DIMENSION], count = 0;
    for (int x = 0; x < MAX_DIMENSION; x++)
        miss[x] = target[x] - mapped->offset[x];
    for (int a = 0; a < dimension; a++, face /= 3)
        if (face % 3 == 0) {
            for (int x = 0; x < MAX_DIMENSION; x++)
                columns[count][x] = mapped->jacobian[x][a];
            free_axes[count++] = a;
        } else {
            next.reference[a] = face % 3 - 1;
            for (int x = 0; x < MAX_DIMENSION; x++)
                miss[x] -= mapped->jacobian[x][a] * (next.reference[a] - from[a]);
        }
    least_squares(count, columns, miss, step);
    next.distance = sqrt(dot(miss, miss));
    for (int i = 0; i < count; i++) {
        double coordinate = from[free_axes[i]] + step[i];
        next.reference[free_axes[i]] = coordinate;
        if (!(coordinate >= 0 && coordinate <= 1))
            next.distance = INFINITY;
    }
    return next;
}

/* Newton's step, kept within the unit cube. */
static Guess newton_step(int dimension, const Mapped *mapped, const Guess *from,
                         const double *target)
{
    Guess best = *from;
    best.distance = INFINITY;
    for (int face = 0; face < (dimension == 2 ? 9 : 27); face++) {
        Guess next = step_on_face(dimension, mapped, from->reference, target, face);
        if (next.distance < best.distance) {
            best = next;
            if (face == 0)
                break;
        }
    }
    return best;
}

static double distance_between(int dimension, const double *p, const double *q)
{
    double squares = 0;
    for (int x = 0; x < dimension; x++)
        squares += (p[x] - q[x]) * (p[x] - q[x]);
    return sqrt(squares);
}

/* From the nearest node, a strongly bent block leads to no false minimum. */
static Guess first_guess(int dimension, const Block *block, const double *target)
{
    Guess guess = {{0.5, 0.5, 0.5}, INFINITY};
    if (!block->nodes)
        return guess;
    int nearest = 0;
    for (int n = 0; n < curve_node_count(dimension, block->degree); n++) {
        double distance = distance_between(dimension, block->nodes + area(n, dimension), target);
        if (distance < guess.distance) {
            guess.distance = distance;
            nearest = n;
        }
    }
    curve_node_point(dimension, block->degree, nearest, guess.reference);
    return guess;
}

static Guess nearest_in_block(const Mesh *mesh, int block, const double *point)
{
    int dimension = mesh->dimension;
    double target[MAX_DIMENSION] = {0};
    for (int x = 0; x < dimension; x++)
        target[x] = point[x] - block_corner(mesh, block, 0)[x];
    Guess guess = first_guess(dimension, &mesh->blocks[block], target);
    Mapped mapped = block_map(mesh, block, guess.reference);
    guess.distance = distance_between(dimension, mapped.offset, target);
    for (int step = 0; step < MAX_STEPS && guess.distance > 0; step++) {
        Guess next = newton_step(dimension, &mapped, &guess, target);
        bool is_last = distance_between(dimension, next.reference, guess.reference) < 1e-10;
        for (int halvings = 0;; halvings++) {
            mapped = block_map(mesh, block, next.reference);
            next.distance = distance_between(dimension, mapped.offset, target);
            if (next.distance < guess.distance)
                break;
            if (is_last || halvings == MAX_HALVINGS)
                return guess;
            for (int a = 0; a < dimension; a++)
                next.reference[a] = (next.reference[a] + guess.reference[a]) / 2;
        }
        guess = next;
        if (is_last)
            break;
    }
    return guess;
}

static double distance_to_bounds(const Bounds *bounds, const double *point)
{
    double gap[MAX_DIMENSION];
    for (int a = 0; a < MAX_DIMENSION; a++) {
        double below = bounds->lower[a] - point[a], above = point[a] - bounds->upper[a];
        gap[a] = below > 0 ? below : above > 0 ? above : 0;
    }
    return sqrt(dot(gap, gap));
}

/* A curved map has more rounding, but well inside one block no other can be nearer. */
static bool is_hit(int dimension, const Guess *guess, double diagonal)
{
    const double margin = 1e-6, curved_rounding = 1e-13;
    bool is_deep = true;
    for (int a = 0; a < dimension; a++)
        is_deep = is_deep && guess->reference[a] > margin && guess->reference[a] < 1 - margin;
    return guess->distance <= (is_deep ? curved_rounding : 2 * DBL_EPSILON) * diagonal;
}

static void visit(Search *search, const BlockIndex *node)
{
    if (node->block != NO_BLOCK) {
        Guess guess = nearest_in_block(search->mesh, node->block, search->point);
        if (guess.distance < search->best.distance) {
            search->best = guess;
            search->block = node->block;
            search->found = is_hit(search->mesh->dimension, &guess, bounds_diagonal(&node->bounds));
        }
        return;
    }
    const BlockIndex *child[] = {node + 1, node + node->second};
    double distance[] = {distance_to_bounds(&child[0]->bounds, search->point),
                         distance_to_bounds(&child[1]->bounds, search->point)};
    int nearer = distance[1] < distance[0];
    for (int i = 0; i < 2 && !search->found; i++)
        if (distance[nearer ^ i] < search->best.distance)
            visit(search, child[nearer ^ i]);
}

/* How far a polynomial facet may be from the smooth shape that it interpolates: each degree gains a
 * factor of about the angle through which the facet turns, which is 8 bulge / width. */
static double facet_doubt(const Mesh *mesh, int block, int facet)
{
    int dimension = mesh->dimension, degree = mesh->blocks[block].degree;
    if (!mesh->blocks[block].nodes || degree > HIGHEST_APPROXIMATE_DEGREE)
        return 0;
    int first = facet % 2 << facet / 2, last = first ^ ((1 << dimension) - 1) ^ (1 << facet / 2);
    double width = distance_between(dimension, block_corner(mesh, block, first),
                                    block_corner(mesh, block, last));
    double largest = 0;
    for (int n = 0; n < curve_node_count(dimension, degree); n++) {
        double reference[MAX_DIMENSION], bulge[MAX_DIMENSION] = {0};
        curve_node_point(dimension, degree, n, reference);
        if (reference[facet / 2] == facet % 2) {
            node_bulge(mesh, block, n, bulge);
            largest = fmax(largest, sqrt(dot(bulge, bulge)));
        }
    }
    return fmin(largest, width * pow(2 * largest / width, degree));
}

static bool is_inside(const Search *search)
{
    const Mesh *mesh = search->mesh;
    double tolerance =
        BOUNDARY_TOLERANCE * distance_between(mesh->dimension, mesh->lower, mesh->upper);
    for (int a = 0; a < mesh->dimension; a++)
        tolerance += 2 * DBL_EPSILON * fmax(fabs(mesh->lower[a]), fabs(mesh->upper[a]));
    if (search->best.distance <= tolerance)
        return true;
    for (int f = 0; f < 2 * mesh->dimension; f++)
        if (mesh->blocks[search->block].neighbour[f] == NO_BLOCK &&
            fabs(search->best.reference[f / 2] - f % 2) < 1e-6 &&
            search->best.distance <= facet_doubt(mesh, search->block, f))
            return true;
    return false;
}

bool mesh_locate(const Mesh *mesh, const double *point, int *block, double *reference)
{
    Search search = {.mesh = mesh, .best.distance = INFINITY};
    bool is_finite = true;
    for (int a = 0; a < mesh->dimension; a++) {
        /* From much farther, all blocks would seem equally near, and all be searched. */
        double reach = 4 * bounds_diagonal(&mesh->index->bounds);
        search.point[a] = fmin(mesh->upper[a] + reach, fmax(mesh->lower[a] - reach, point[a]));
        is_finite = is_finite && isfinite(point[a]);
    }
    visit(&search, mesh->index);
    *block = search.block;
    memcpy(reference, search.best.reference, (size_t)mesh->dimension * sizeof *reference);
    return is_finite && (search.found || is_inside(&search));
}
