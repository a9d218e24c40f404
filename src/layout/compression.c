#include "layout/compression.h"

#include <math.h>
#include <string.h>

#include "layout/joined_patches.h"
#include "layout/polynomials.h"

static const int HIGHEST_DEGREE[] = {[2] = 14, [3] = 8};
/* A composite rule is kept if it has at most this many times the points of a single leaf. */
static const double AFFORDABLE = 2;
/* Along an axis, for each bin. */
static const double CANDIDATES = 1.05;
enum { MOST_BINS = 1 << 18, PARTS_AT_ONCE = 32 };

/* That leaves no more than the tolerance of a wave that the cell resolves. */
static int highest_degree(const Decomposition *decomposition)
{
    int degree = 1;
    double rest = CELL_BANDWIDTH * CELL_BANDWIDTH / 32;
    while (degree < HIGHEST_DEGREE[decomposition->dimension] &&
           rest > decomposition->joined->tolerance)
        rest *= CELL_BANDWIDTH / 4 / (++degree + 1);
    return degree;
}

/* The points are not on a grid, and those of a solid are few along an axis. */
static int bins_for(int points, int dimension)
{
    return points + (dimension == 3);
}

int compression_degree(const Decomposition *decomposition, int points)
{
    return max_int(
        min_int(bins_for(points, decomposition->dimension) - 2, highest_degree(decomposition)), 0);
}

typedef struct {
    const Decomposition *decomposition;
    int cell, degree, points;
    double *sums;
    GaussRules rules;
    Arena scratch;
} MomentSums;

/* By the divergence theorem, if the parts are those of a face. */
static bool add_parts(MomentSums *moments, int face)
{
    const Decomposition *decomposition = moments->decomposition;
    int cell = moments->cell, parts = joined_part_count(decomposition->joined, cell, face);
    for (int first = 0; first < parts; first += PARTS_AT_ONCE) {
        Patch patch;
        arena_reset(&moments->scratch);
        if (!composite_sample(decomposition, cell, face, first,
                              min_int(first + PARTS_AT_ONCE, parts), &moments->rules,
                              moments->points, &moments->scratch, &patch) ||
            !polynomial_integrals_add(&decomposition->joined->grouping.boxes[cell],
                                      decomposition->dimension, &patch, moments->degree,
                                      moments->sums, &moments->scratch))
            return false;
    }
    return true;
}

/* A thin cell has not, and its faces' integrals would cancel. */
static bool has_short_rim(const Decomposition *decomposition, int cell, int faces)
{
    int parts = 0;
    for (int face = 0; face < faces; face++)
        parts += joined_part_count(decomposition->joined, cell, face);
    return parts < cell_leaf_count(decomposition, cell);
}

bool compression_prepare(const Decomposition *decomposition, int cell, const double **moments,
                         Arena *arena)
{
    const Joined *joined = decomposition->joined;
    *moments = NULL;
    if (cell_leaf_count(decomposition, cell) <= 1 << decomposition->dimension)
        return true;
    int degree = highest_degree(decomposition);
    int faces = joined->first_face[cell + 1] - joined->first_face[cell];
    MomentSums sums = {
        decomposition, cell, degree, degree / 2 + 3,
        .sums = ARENA_NEW(arena, double, polynomial_count(degree, decomposition->dimension))};
    Arena kept = {0};
    bool sound = sums.sums && gauss_rules_start(&sums.rules, sums.points, &kept);
    if (has_short_rim(decomposition, cell, faces))
        for (int face = 0; sound && face < faces; face++)
            sound = add_parts(&sums, face);
    else
        sound = sound && add_parts(&sums, INSIDE);
    arena_free(&kept);
    arena_free(&sums.scratch);
    *moments = sums.sums;
    return sound;
}

struct Bin {
    double mass, miss; /* of its point from its middle */
    double offset[MAX_DIMENSION];
};

typedef struct {
    const Decomposition *decomposition;
    int cell;
    const OrientedBox *box;
    Axes slopes; /* of the coordinates that run from 0 to 1 across the box */
    int per_axis, count, filled;
    Bin *bins;
    Arena arena, scratch;
} Grid;

/* About arccos(-x)/π, for x in [-1, 1]. */
static double arc(double x)
{
    double size = lesser(fabs(x), 1), from_end = sqrt(1 - size) * (0.5 - 0.05 * size);
    return x < 0 ? from_end : 1 - from_end;
}

static void offer(Grid *grid, const double *offset, double mass)
{
    int index = 0;
    double miss = 0;
    for (int axis = 0; axis < grid->decomposition->dimension; axis++) {
        double at = grid->per_axis * arc(2 * dot_product(offset, grid->slopes[axis]));
        int place = min_int((int)at, grid->per_axis - 1);
        index = index * grid->per_axis + place;
        miss += (at - place - 0.5) * (at - place - 0.5);
    }
    Bin *bin = &grid->bins[index];
    grid->filled += bin->mass == 0;
    if (bin->mass == 0 || miss < bin->miss) {
        bin->miss = miss;
        memcpy(bin->offset, offset, sizeof bin->offset);
    }
    bin->mass += mass;
}

/* The middles of a lattice that is a little finer than the bins. */
static bool offer_leaf(Grid *grid, int index)
{
    const Decomposition *decomposition = grid->decomposition;
    const Tangents *tangents = &decomposition->joined->grouping.leaves[index];
    const Leaf *leaf = &decomposition->forest->leaves[index];
    int dimension = decomposition->dimension, counts[MAX_DIMENSION] = {1, 1, 1}, total = 1;
    double offset[MAX_DIMENSION] = {0};
    for (int edge = 0; edge < dimension; edge++) {
        double share = 0;
        for (int axis = 0; axis < dimension; axis++)
            share = greater(share, fabs(dot_product(tangents->edges[edge], grid->slopes[axis])));
        counts[edge] = 1 + (int)(CANDIDATES * grid->per_axis * share);
        total *= counts[edge];
        offset[edge] = tangents->centre[edge] - grid->box->centre[edge];
    }
    if (total == 1) {
        offer(grid, offset, tangents->measure);
        return true;
    }
    arena_reset(&grid->scratch);
    Mapped *mapped = arena_reserve(&grid->scratch, (size_t)total, sizeof *mapped);
    double *places = ARENA_DOUBLES(&grid->scratch, (size_t)(counts[0] + counts[1] + counts[2]));
    const double *along[MAX_DIMENSION] = {0};
    for (int edge = 0; places && edge < dimension; edge++) {
        along[edge] = places;
        for (int i = 0; i < counts[edge]; i++)
            *places++ = leaf_reference(leaf, edge, (i + 0.5) / counts[edge]);
    }
    if (!mapped || !places ||
        !block_map_grid(decomposition->forest->mesh, leaf->block, along, counts, mapped,
                        &grid->scratch))
        return false;
    const double *origin = leaf_origin(decomposition, index);
    for (int i = 0; i < total; i++) {
        for (int x = 0; x < dimension; x++)
            offset[x] = origin[x] - grid->box->centre[x] + mapped[i].offset[x];
        offer(grid, offset, tangents->measure / total);
    }
    return true;
}

static bool has_many_points(const Decomposition *decomposition, int cell, int points)
{
    int dimension = decomposition->dimension, leaves = cell_leaf_count(decomposition, cell);
    double most = AFFORDABLE * rule_points(&(Rule){.count = points}, dimension);
    return decomposition->joined->cells[cell].moments &&
           (ldexp(leaves, dimension) > most ||
            composite_count(decomposition, cell, INSIDE, 0, leaves, points) > most);
}

/* With bins enough that the cell reaches as many as a whole box would. None are filled if the
 * composite rule is to be kept. */
static bool grid_fill(Grid *grid, const Decomposition *decomposition, int cell, int points)
{
    *grid = (Grid){decomposition, cell, .box = &decomposition->joined->grouping.boxes[cell]};
    if (!has_many_points(decomposition, cell, points))
        return true;
    int dimension = decomposition->dimension;
    double filled = decomposition->frames[cell].measure;
    for (int axis = 0; axis < dimension; axis++) {
        filled /= grid->box->extent[axis];
        for (int x = 0; x < dimension; x++)
            grid->slopes[axis][x] = grid->box->axes[axis][x] / grid->box->extent[axis];
    }
    double per_axis = bins_for(points, dimension), wanted = 0.9 * pow(per_axis, dimension);
    per_axis = round(per_axis * lesser(pow(filled, -1.0 / dimension), 2));
    while (pow(per_axis, dimension) <= MOST_BINS) {
        grid->per_axis = (int)per_axis;
        grid->count = rule_points(&(Rule){.count = grid->per_axis}, dimension);
        grid->filled = 0;
        arena_reset(&grid->arena);
        if (!(grid->bins = ARENA_NEW(&grid->arena, Bin, grid->count)))
            return false;
        for (int i = 0; i < cell_leaf_count(decomposition, cell); i++)
            if (!offer_leaf(grid, cell_leaf(decomposition, cell, i)))
                return false;
        if (grid->filled >= wanted)
            return true;
        per_axis = ceil(per_axis * pow(wanted / grid->filled, 1.0 / dimension) + 0.5);
    }
    grid->filled = 0;
    return true;
}

bool cell_bin(const Decomposition *decomposition, int cell, const Rule *rule, Arena *arena,
              Binning *binning)
{
    Grid grid;
    bool sound = grid_fill(&grid, decomposition, cell, rule->count);
    *binning = (Binning){.count = grid.filled};
    if (sound && grid.filled > 0) {
        Bin *kept = arena_reserve(arena, (size_t)grid.filled, sizeof *kept);
        sound = (binning->bins = kept) != NULL;
        for (int b = 0; sound && b < grid.count; b++)
            if (grid.bins[b].mass != 0)
                *kept++ = grid.bins[b];
    } else {
        binning->count = cell_face_points(decomposition, cell, INSIDE, rule);
    }
    arena_free(&grid.arena);
    arena_free(&grid.scratch);
    return sound;
}

static bool fit_measures(const Decomposition *decomposition, int cell, int points, Patch *patch,
                         Arena *scratch)
{
    int dimension = decomposition->dimension, degree = compression_degree(decomposition, points);
    int count = polynomial_count(degree, dimension);
    const Degrees *degrees = degrees_up_to(degree, dimension, scratch);
    double *roots = ARENA_DOUBLES(scratch, (size_t)patch->count);
    if (!degrees || !roots)
        return false;
    for (int i = 0; i < patch->count; i++)
        patch->measure[i] = roots[i] = sqrt(patch->weight[i]);
    const double *table =
        polynomial_table(&decomposition->joined->grouping.boxes[cell], dimension, patch->offset,
                         patch->count, roots, degrees, count, scratch);
    Fitter fitter;
    const double *moments = decomposition->joined->cells[cell].moments;
    /* The ridge leaves a little of every moment, so the low ones, which need none, come again. */
    if (!table || !fitter_create(&fitter, table, patch->count, count, scratch) ||
        !fitter_match(&fitter, count, moments, patch->measure, scratch) ||
        !fitter_match(&fitter, polynomial_count(degree / 2, dimension), moments, patch->measure,
                      scratch))
        return false;
    for (int i = 0; i < patch->count; i++)
        patch->measure[i] *= roots[i];
    return true;
}

bool compressed_sample(const Decomposition *decomposition, int cell, int points,
                       const Binning *binning, Arena *arena, Patch *patch)
{
    *patch = (Patch){.count = binning->count};
    if (!patch_allocate(patch, decomposition->dimension, false, arena))
        return false;
    for (int i = 0; i < binning->count; i++) {
        for (int x = 0; x < decomposition->dimension; x++)
            patch->offset[x][i] = binning->bins[i].offset[x];
        patch->weight[i] = binning->bins[i].mass;
    }
    Arena scratch = {0};
    bool sound = fit_measures(decomposition, cell, points, patch, &scratch);
    arena_free(&scratch);
    return sound;
}
