#include "output/lattice.h"

#include <math.h>
#include <string.h>

enum { MOST_POINTS = 500000, MOST_STEPS = 512 };

/* By dimension: the steps of a first look, which are also the fewest that show the error's shape;
 * and how far flat pieces may stray, as a share of the range of u and of the domain's size. */
static const int FIRST_STEPS[] = {[2] = 8, [3] = 4};
static const double TOLERANCE[] = {[2] = 1e-4, [3] = 1e-3};

/* One subdomain's lattice, with `dimension` components to a vector. */
typedef struct {
    const Snapshot *snapshot;
    int leaf, steps;
    size_t count;
    double *points, *values, *gradients;
    Arena *scratch;
} Piece;

static bool place_points(Piece *piece)
{
    const Mesh *mesh = piece->snapshot->forest->mesh;
    const Leaf *leaf = &piece->snapshot->forest->leaves[piece->leaf];
    int dimension = mesh->dimension, counts[MAX_DIMENSION] = {1, 1, 1};
    double coordinates[MAX_DIMENSION][MOST_STEPS + 1];
    const double *along[MAX_DIMENSION] = {coordinates[0], coordinates[1], coordinates[2]};
    for (int axis = 0; axis < dimension; axis++) {
        counts[axis] = piece->steps + 1;
        for (int i = 0; i <= piece->steps; i++)
            coordinates[axis][i] =
                ldexp((double)leaf->index[axis] + (double)i / piece->steps, -leaf->level);
    }
    Mapped *mapped = ARENA_NEW(piece->scratch, Mapped, piece->count);
    if (!mapped || !block_map_grid(mesh, leaf->block, along, counts, mapped, piece->scratch))
        return false;
    const double *origin = block_corner(mesh, leaf->block, 0);
    double *point = piece->points;
    for (size_t i = 0; i < piece->count; i++)
        for (int axis = 0; axis < dimension; axis++)
            *point++ = origin[axis] + mapped[i].offset[axis];
    return true;
}

/* Resets `scratch`, and leaves the piece there. */
static bool sample_piece(const Snapshot *snapshot, int leaf, int steps, Arena *scratch,
                         Piece *piece)
{
    arena_reset(scratch);
    size_t count = lattice_size(snapshot->dimension, steps + 1);
    *piece = (Piece){snapshot,
                     leaf,
                     steps,
                     count,
                     ARENA_DOUBLES(scratch, count * (size_t)snapshot->dimension),
                     ARENA_DOUBLES(scratch, count),
                     ARENA_DOUBLES(scratch, count * (size_t)snapshot->dimension),
                     scratch};
    int *cells = ARENA_NEW(scratch, int, count);
    if (!piece->points || !piece->values || !piece->gradients || !cells || !place_points(piece))
        return false;
    for (size_t i = 0; i < count; i++)
        cells[i] = leaf;
    return snapshot_evaluate(snapshot, count, piece->points, cells, piece->values,
                             piece->gradients);
}

/* How far flat pieces stray from numbers that stand `width` apart: an eighth of the largest second
 * difference, summed over the axes. */
static double sag(const Piece *piece, const double *numbers, size_t width)
{
    size_t along = (size_t)piece->steps + 1;
    double sum = 0;
    for (size_t stride = 1; stride < piece->count; stride *= along) {
        double largest = 0;
        for (size_t i = stride; i + stride < piece->count; i++)
            if (i / stride % along > 0 && i / stride % along < along - 1)
                largest =
                    fmax(largest, fabs(numbers[(i - stride) * width] - 2 * numbers[i * width] +
                                       numbers[(i + stride) * width]));
        sum += largest / 8;
    }
    return sum;
}

/* All subdomains get the same steps, so that equal neighbours meet without cracks. 0 if there is no
 * memory. */
static int choose_steps(const Snapshot *snapshot, Arena *scratch)
{
    const Mesh *mesh = snapshot->forest->mesh;
    int dimension = snapshot->dimension, leaves = snapshot->forest->leaf_count, most = 1;
    while (most < MOST_STEPS && lattice_size(dimension, most + 2) * (size_t)leaves <= MOST_POINTS)
        most++;
    int first = FIRST_STEPS[dimension];
    if (most <= first)
        return most;
    double lowest = INFINITY, highest = -INFINITY, value_sag = 0, shape_sag = 0;
    for (int leaf = 0; leaf < leaves; leaf++) {
        Piece piece;
        if (!sample_piece(snapshot, leaf, first, scratch, &piece))
            return 0;
        for (size_t i = 0; i < piece.count; i++) {
            lowest = fmin(lowest, piece.values[i]);
            highest = fmax(highest, piece.values[i]);
        }
        value_sag = fmax(value_sag, sag(&piece, piece.values, 1));
        for (int axis = 0; axis < dimension; axis++)
            shape_sag = fmax(shape_sag, sag(&piece, piece.points + axis, (size_t)dimension) /
                                            (mesh->upper[axis] - mesh->lower[axis]));
    }
    /* The ripples on a constant solution are not worth drawing. */
    double range = fmax(highest - lowest, 1e-4 * fabs(highest));
    double excess = fmax(value_sag / range, shape_sag) / TOLERANCE[dimension];
    return (int)fmax(first, fmin(most, ceil(first * sqrt(excess))));
}

/* The program's outputs at the piece's points. A formula may jump on a subdomain's face, and there
 * the value from just inside counts. NULL if there is no memory. */
static double *run_inside(const Piece *piece, const Program *program, int outputs,
                          const double *normal)
{
    static const double NUDGE = 1e-9, JUMP = 1e-4;
    const Snapshot *snapshot = piece->snapshot;
    size_t dimension = (size_t)snapshot->dimension, count = piece->count;
    size_t total = count * (size_t)outputs;
    double *nudged = ARENA_DOUBLES(piece->scratch, count * dimension);
    double *results = ARENA_DOUBLES(piece->scratch, total);
    double *inside = ARENA_DOUBLES(piece->scratch, total);
    if (!nudged || !results || !inside)
        return NULL;
    const double *centre = snapshot->cells[piece->leaf].centre;
    for (size_t i = 0; i < count * dimension; i++) {
        double point = piece->points[i], target = centre[i % dimension];
        nudged[i] = nextafter(nextafter(point + NUDGE * (target - point), target), target);
    }
    if (!snapshot_run(snapshot, program, count, piece->points, normal, results, piece->scratch) ||
        !snapshot_run(snapshot, program, count, nudged, normal, inside, piece->scratch))
        return NULL;
    double largest = 0;
    for (size_t i = 0; i < total; i++)
        largest = fmax(largest, fabs(inside[i]));
    for (size_t i = 0; i < total; i++)
        if (isfinite(inside[i]) && !(fabs(results[i] - inside[i]) <= JUMP * largest))
            results[i] = inside[i];
    return results;
}

static bool find_fluxes(const Piece *piece, const Program *conormal, double *fluxes)
{
    int dimension = piece->snapshot->dimension;
    for (int component = 0; component < dimension; component++) {
        double normal[MAX_DIMENSION] = {0};
        normal[component] = 1;
        const double *factors = run_inside(piece, conormal, dimension, normal);
        if (!factors)
            return false;
        for (int axis = 0; axis < dimension; axis++)
            for (size_t i = 0; i < piece->count; i++)
                fluxes[i * MAX_DIMENSION + (size_t)component] -=
                    *factors++ * piece->gradients[i * (size_t)dimension + (size_t)axis];
    }
    return true;
}

static bool find_errors(const Piece *piece, const Program *exact, double *errors)
{
    const double *values = run_inside(piece, exact, 1, NULL);
    for (size_t i = 0; values && i < piece->count; i++)
        errors[i] = piece->values[i] - values[i];
    return values;
}

static void keep_piece(const Piece *piece, Lattice *lattice, size_t first)
{
    size_t dimension = (size_t)piece->snapshot->dimension;
    memcpy(lattice->values + first, piece->values, piece->count * sizeof(double));
    for (size_t i = 0; i < piece->count; i++)
        for (size_t axis = 0; axis < dimension; axis++) {
            size_t to = (first + i) * MAX_DIMENSION + axis;
            lattice->points[to] = piece->points[i * dimension + axis];
            lattice->gradients[to] = piece->gradients[i * dimension + axis];
        }
}

static bool allocate(const Snapshot *snapshot, Lattice *lattice, Arena *arena)
{
    lattice->points_per_leaf = lattice_size(snapshot->dimension, lattice->steps + 1);
    lattice->count = lattice->points_per_leaf * (size_t)snapshot->forest->leaf_count;
    size_t components = lattice->count * MAX_DIMENSION;
    lattice->values = ARENA_DOUBLES(arena, lattice->count);
    lattice->points = ARENA_NEW(arena, double, components);
    lattice->gradients = ARENA_NEW(arena, double, components);
    if (snapshot->conormal)
        lattice->fluxes = ARENA_NEW(arena, double, components);
    if (snapshot->has_exact)
        lattice->errors = ARENA_DOUBLES(arena, lattice->count);
    return lattice->values && lattice->points && lattice->gradients &&
           (lattice->fluxes || !snapshot->conormal) && (lattice->errors || !snapshot->has_exact);
}

static bool fill(const Snapshot *snapshot, Lattice *lattice, Arena *arena, Arena *scratch)
{
    const Forest *forest = snapshot->forest;
    const Program *exact = program_compile(snapshot->formulas, &snapshot->exact, 1, arena);
    const Program **conormals = ARENA_NEW(arena, const Program *, snapshot->region_count);
    if (!exact || !conormals)
        return false;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++) {
        size_t first = lattice->points_per_leaf * (size_t)leaf;
        Piece piece;
        if (!sample_piece(snapshot, leaf, lattice->steps, scratch, &piece) ||
            (lattice->errors && !find_errors(&piece, exact, lattice->errors + first)))
            return false;
        keep_piece(&piece, lattice, first);
        if (!lattice->fluxes)
            continue;
        int region = forest->mesh->blocks[forest->leaves[leaf].block].region;
        if (!conormals[region])
            conormals[region] = program_compile(snapshot->formulas, snapshot->conormal[region],
                                                snapshot->dimension, arena);
        if (!conormals[region] ||
            !find_fluxes(&piece, conormals[region], lattice->fluxes + first * MAX_DIMENSION))
            return false;
    }
    return true;
}

bool lattice_sample(const Snapshot *snapshot, Lattice *lattice, Arena *arena)
{
    Arena scratch = {0};
    *lattice = (Lattice){.steps = choose_steps(snapshot, &scratch)};
    bool done = lattice->steps > 0 && allocate(snapshot, lattice, arena) &&
                fill(snapshot, lattice, arena, &scratch);
    arena_free(&scratch);
    return done;
}
