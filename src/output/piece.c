#include "output/piece.h"

#include <math.h>

enum { MOST_POINTS = 500000 };

/* By dimension: the steps of a first look, which are also the fewest that show the error's shape;
 * and how far flat elements may stray, as a share of the range of u and of the domain's size. */
static const int FIRST_STEPS[] = {[2] = 8, [3] = 4};
static const double TOLERANCE[] = {[2] = 1e-4, [3] = 1e-3};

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
            coordinates[axis][i] = leaf_reference(leaf, axis, (double)i / piece->steps);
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

bool piece_sample(const Snapshot *snapshot, int leaf, int steps, Arena *scratch, Piece *piece)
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

void piece_centre(const Piece *piece, double centre[MAX_DIMENSION])
{
    const Mesh *mesh = piece->snapshot->forest->mesh;
    const Leaf *leaf = &piece->snapshot->forest->leaves[piece->leaf];
    double middle[MAX_DIMENSION];
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        middle[axis] = leaf_reference(leaf, axis, 0.5);
    block_point(mesh, leaf->block, middle, centre);
}

/* How far flat elements stray from numbers that stand `width` apart: an eighth of the largest
 * second difference, summed over the axes. */
static double sag(const Piece *piece, const double *numbers, size_t width)
{
    size_t along = (size_t)piece->steps + 1;
    double sum = 0;
    for (size_t stride = 1; along > 2 && stride < piece->count; stride *= along) {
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

typedef struct {
    size_t leaves;
    double steps; /* that meet the tolerance */
} Level;

static int survey_steps(const Snapshot *snapshot)
{
    int steps = FIRST_STEPS[snapshot->dimension];
    size_t leaves = (size_t)snapshot->forest->leaf_count;
    while (steps > 2 && lattice_size(snapshot->dimension, steps + 1) * leaves > MOST_POINTS)
        steps--;
    return steps;
}

static void add_to_survey(const Piece *piece, Survey *survey)
{
    const Mesh *mesh = piece->snapshot->forest->mesh;
    for (size_t i = 0; i < piece->count; i++) {
        survey->minus_lowest = fmax(survey->minus_lowest, -piece->values[i]);
        survey->highest = fmax(survey->highest, piece->values[i]);
    }
    int level = piece->snapshot->forest->leaves[piece->leaf].level;
    survey->value_sag[level] = fmax(survey->value_sag[level], sag(piece, piece->values, 1));
    for (int axis = 0; axis < mesh->dimension; axis++)
        survey->shape_sag[level] = fmax(survey->shape_sag[level],
                                        sag(piece, piece->points + axis, (size_t)mesh->dimension) /
                                            (mesh->upper[axis] - mesh->lower[axis]));
}

bool piece_survey(const Snapshot *snapshot, Survey *survey)
{
    *survey = (Survey){.minus_lowest = -INFINITY, .highest = -INFINITY};
    Arena scratch = {0};
    int steps = survey_steps(snapshot);
    bool done = true;
    for (int leaf = 0; done && leaf < snapshot->forest->leaf_count; leaf++) {
        if (!snapshot_holds(snapshot, leaf))
            continue;
        Piece piece;
        done = piece_sample(snapshot, leaf, steps, &scratch, &piece);
        if (done)
            add_to_survey(&piece, survey);
    }
    arena_free(&scratch);
    return done;
}

static void describe_levels(const Snapshot *snapshot, const Survey *survey, Level *levels)
{
    for (int leaf = 0; leaf < snapshot->forest->leaf_count; leaf++)
        levels[snapshot->forest->leaves[leaf].level].leaves++;
    /* The ripples on a constant solution are not worth drawing. */
    double range = fmax(survey->highest + survey->minus_lowest, 1e-6 * fabs(survey->highest));
    for (int level = 0; level <= MAX_LEVEL; level++) {
        double excess = fmax(survey->value_sag[level] / range, survey->shape_sag[level]) /
                        TOLERANCE[snapshot->dimension];
        levels[level].steps = fmin(MOST_STEPS, survey_steps(snapshot) * sqrt(excess));
    }
}

void piece_choose_steps(const Snapshot *snapshot, const Survey *survey, int steps[MAX_LEVEL + 1])
{
    Level levels[MAX_LEVEL + 1] = {0};
    describe_levels(snapshot, survey, levels);
    /* Too many points are saved first where the tolerance does not need them. */
    int fewest = FIRST_STEPS[snapshot->dimension];
    double share = 1;
    for (;;) {
        size_t points = 0;
        for (int level = 0; level <= MAX_LEVEL; level++) {
            steps[level] = (int)fmax(fewest, ceil(share * levels[level].steps));
            points += levels[level].leaves * lattice_size(snapshot->dimension, steps[level] + 1);
        }
        if (points <= MOST_POINTS || share * MOST_STEPS <= 1)
            return;
        if (fewest > 1)
            fewest--;
        else
            share *= 0.97;
    }
}
