#include "layout/oriented_box.h"

#include <math.h>
#include <string.h>

#include "formula/interval.h"

double longest_edge(const Tangents *piece)
{
    double square = 0;
    for (int edge = 0; edge < MAX_DIMENSION; edge++)
        square = greater(square, dot_product(piece->edges[edge], piece->edges[edge]));
    return sqrt(square);
}

double reach_along(const Tangents *piece, const double *axis)
{
    return fabs(dot_product(piece->edges[0], axis)) + fabs(dot_product(piece->edges[1], axis)) +
           fabs(dot_product(piece->edges[2], axis));
}

static double offset_along(const double *origin, const double *point, const double *axis)
{
    return (point[0] - origin[0]) * axis[0] + (point[1] - origin[1]) * axis[1] +
           (point[2] - origin[2]) * axis[2];
}

double box_coordinate(const OrientedBox *box, int axis, const double *point)
{
    return 0.5 + offset_along(box->centre, point, box->axes[axis]) / box->extent[axis];
}

static void rotate(double *a, double *b, double cosine, double sine)
{
    double first = cosine * *a - sine * *b;
    *b = sine * *a + cosine * *b;
    *a = first;
}

/* Jacobi's method. The matrix is left with its eigenvalues on the diagonal. */
static void diagonalise(Axes matrix, Axes vectors)
{
    enum { ROTATIONS = 18 };
    memcpy(vectors, (Axes){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, sizeof(Axes));
    for (int turn = 0; turn < ROTATIONS; turn++) {
        int p = turn % 3 / 2, q = 1 + (turn % 3 > 0);
        if (fabs(matrix[p][q]) <= 1e-15 * (matrix[p][p] + matrix[q][q]))
            continue;
        double ratio = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
        double tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(ratio * ratio + 1));
        double cosine = 1 / sqrt(tangent * tangent + 1), sine = tangent * cosine;
        for (int k = 0; k < MAX_DIMENSION; k++) {
            rotate(&matrix[k][p], &matrix[k][q], cosine, sine);
            rotate(&vectors[p][k], &vectors[q][k], cosine, sine);
        }
        for (int k = 0; k < MAX_DIMENSION; k++)
            rotate(&matrix[p][k], &matrix[q][k], cosine, sine);
    }
}

static void sort_axes(OrientedBox *box)
{
    for (int step = 0; step < 3; step++) {
        int a = step % 2;
        if (box->extent[a] >= box->extent[a + 1])
            continue;
        OrientedBox before = *box;
        for (int k = 0; k < 2; k++) {
            box->extent[a + k] = before.extent[a + 1 - k];
            memcpy(box->axes[a + k], before.axes[a + 1 - k], sizeof box->axes[0]);
        }
    }
}

static void add_inertia(Axes inertia, double mass, const double *arm, const double *normal)
{
    double flat[MAX_DIMENSION], height = dot_product(arm, normal);
    for (int x = 0; x < MAX_DIMENSION; x++)
        flat[x] = arm[x] - height * normal[x];
    for (int x = 0; x < MAX_DIMENSION; x++)
        for (int y = 0; y < MAX_DIMENSION; y++)
            inertia[x][y] += mass * flat[x] * flat[y];
}

OrientedBox box_across(const Tangents *pieces, const int *indices, int count, const double *normal)
{
    OrientedBox box = {0};
    const double *origin = pieces[indices[0]].centre;
    double total = 0, shift[MAX_DIMENSION] = {0};
    for (int i = 0; i < count; i++) {
        const Tangents *piece = &pieces[indices[i]];
        total += piece->measure;
        for (int x = 0; x < MAX_DIMENSION; x++)
            shift[x] += piece->measure * (piece->centre[x] - origin[x]);
    }
    for (int x = 0; x < MAX_DIMENSION; x++)
        box.centre[x] = origin[x] + shift[x] / total;
    Axes inertia = {0};
    for (int i = 0; i < count; i++) {
        const Tangents *piece = &pieces[indices[i]];
        double arm[MAX_DIMENSION];
        for (int x = 0; x < MAX_DIMENSION; x++)
            arm[x] = piece->centre[x] - box.centre[x];
        add_inertia(inertia, 12 * piece->measure / total, arm, normal);
        for (int edge = 0; edge < MAX_DIMENSION; edge++)
            add_inertia(inertia, piece->measure / total, piece->edges[edge], normal);
    }
    diagonalise(inertia, box.axes);
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        box.extent[axis] = sqrt(greater(inertia[axis][axis], 0));
    sort_axes(&box);
    return box;
}

/* Sets the centre and the extents for the box's axes, and returns its measure. */
static double enclose(OrientedBox *box, const Tangents *pieces, const int *indices, int count,
                      int dimension)
{
    const double *origin = pieces[indices[0]].centre;
    double measure = 1;
    memcpy(box->centre, origin, sizeof box->centre);
    for (int axis = 0; axis < dimension; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (int i = 0; i < count; i++) {
            const Tangents *piece = &pieces[indices[i]];
            double at = offset_along(origin, piece->centre, box->axes[axis]);
            double half = reach_along(piece, box->axes[axis]) / 2;
            low = lesser(low, at - half);
            high = greater(high, at + half);
        }
        for (int x = 0; x < dimension; x++)
            box->centre[x] += (low + high) / 2 * box->axes[axis][x];
        box->extent[axis] = high - low;
        measure *= high - low;
    }
    return measure;
}

/* Along the piece's edges, as far as they are orthogonal. A square has no axes of inertia. */
static OrientedBox along_edges(const Tangents *piece, int dimension)
{
    OrientedBox box = {0};
    for (int edge = 0; edge < dimension; edge++) {
        memcpy(box.axes[edge], piece->edges[edge], sizeof box.axes[edge]);
        box.extent[edge] = dot_product(box.axes[edge], box.axes[edge]);
    }
    sort_axes(&box);
    for (int axis = 0; axis < dimension; axis++) {
        double *own = box.axes[axis];
        for (int earlier = 0; earlier < axis; earlier++) {
            double common = dot_product(own, box.axes[earlier]);
            for (int x = 0; x < dimension; x++)
                own[x] -= common * box.axes[earlier][x];
        }
        double length = sqrt(dot_product(own, own));
        for (int x = 0; x < dimension; x++)
            own[x] /= length;
    }
    return box;
}

OrientedBox box_around(const Tangents *pieces, const int *indices, int count, int dimension)
{
    /* A turn must save this much, so that a regular part keeps its axes. */
    const double worthwhile = 0.85;
    const Tangents *largest = &pieces[indices[0]];
    for (int i = 1; i < count; i++)
        largest = pieces[indices[i]].measure > largest->measure ? &pieces[indices[i]] : largest;
    OrientedBox best = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    OrientedBox turned[] = {along_edges(largest, dimension),
                            box_across(pieces, indices, count, (double[MAX_DIMENSION]){0})};
    double least = worthwhile * enclose(&best, pieces, indices, count, dimension);
    for (OrientedBox *box = turned; box < turned + COUNT_OF(turned); box++) {
        double measure = enclose(box, pieces, indices, count, dimension);
        if (measure < least) {
            least = measure;
            best = *box;
        }
    }
    sort_axes(&best);
    return best;
}
