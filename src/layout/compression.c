#include "layout/compression.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

#include "layout/joined_patches.h"
#include "layout/polynomials.h"

static const int HIGHEST_DEGREE[] = {[2] = 14, [3] = 8};
/* A composite rule is kept if it has at most this many times the points of a single leaf. */
static const double AFFORDABLE = 2;
/* Along an axis, for each bin. */
static const double CANDIDATES = 1.05;
enum { MOST_BINS = 1 << 18, LEAVES_AT_ONCE = 32 };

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

bool compression_prepare(const Decomposition *decomposition, int cell, const double **moments,
                         Arena *arena)
{
    int dimension = decomposition->dimension, leaves = cell_leaf_count(decomposition, cell);
    *moments = NULL;
    if (leaves <= 1 << dimension)
        return true;
    int degree = highest_degree(decomposition), count = polynomial_count(degree, dimension);
    int points = degree / 2 + 3;
    double *sums = ARENA_NEW(arena, double, count);
    Arena kept = {0}, scratch = {0};
    GaussRules rules;
    const Degrees *degrees = degrees_up_to(degree, dimension, &kept);
    bool sound = sums && degrees && gauss_rules_start(&rules, points, &kept);
    for (int first = 0; sound && first < leaves; first += LEAVES_AT_ONCE) {
        Patch patch;
        arena_reset(&scratch);
        const double *table =
            composite_sample(decomposition, cell, INSIDE, first,
                             min_int(first + LEAVES_AT_ONCE, leaves), &rules, points, &scratch,
                             &patch)
                ? polynomial_table(&decomposition->joined->grouping.boxes[cell], dimension,
                                   patch.offset, patch.count, NULL, degrees, count, &scratch)
                : NULL;
        sound = table != NULL;
        if (sound)
            cblas_dgemv(CblasColMajor, CblasTrans, patch.count, count, 1, table, patch.count,
                        patch.measure, 1, 1, sums, 1);
    }
    arena_free(&kept);
    arena_free(&scratch);
    *moments = sums;
    return sound;
}

typedef struct {
    double mass, miss; /* of its point from its middle */
    double offset[MAX_DIMENSION];
} Bin;

typedef struct {
    const Decomposition *decomposition;
    int cell;
    const OrientedBox *box;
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
        double at = grid->per_axis *
                    arc(2 * dot_product(offset, grid->box->axes[axis]) / grid->box->extent[axis]);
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
            share = greater(share, fabs(dot_product(tangents->edges[edge], grid->box->axes[axis])) /
                                       grid->box->extent[axis]);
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
    for (int axis = 0; axis < dimension; axis++)
        filled /= grid->box->extent[axis];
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

static void grid_free(Grid *grid)
{
    arena_free(&grid->arena);
    arena_free(&grid->scratch);
}

int compressed_count(const Decomposition *decomposition, int cell, int points)
{
    Grid grid;
    bool sound = grid_fill(&grid, decomposition, cell, points);
    grid_free(&grid);
    return sound ? grid.filled : -1;
}

static bool fit_measures(Grid *grid, int points, Patch *patch)
{
    const Decomposition *decomposition = grid->decomposition;
    int dimension = decomposition->dimension, degree = compression_degree(decomposition, points);
    int count = polynomial_count(degree, dimension);
    Arena *scratch = &grid->scratch;
    const Degrees *degrees = degrees_up_to(degree, dimension, scratch);
    double *roots = ARENA_DOUBLES(scratch, (size_t)patch->count);
    if (!degrees || !roots)
        return false;
    for (int i = 0; i < patch->count; i++)
        patch->measure[i] = roots[i] = sqrt(patch->weight[i]);
    const double *table = polynomial_table(grid->box, dimension, patch->offset, patch->count, roots,
                                           degrees, count, scratch);
    Fitter fitter;
    const double *moments = decomposition->joined->cells[grid->cell].moments;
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

bool compressed_sample(const Decomposition *decomposition, int cell, int points, Arena *arena,
                       Patch *patch)
{
    Grid grid;
    bool sound = grid_fill(&grid, decomposition, cell, points);
    *patch = (Patch){.count = grid.filled};
    if (sound && grid.filled > 0) {
        sound = patch_allocate(patch, decomposition->dimension, false, arena);
        for (int b = 0, i = 0; sound && b < grid.count; b++) {
            if (grid.bins[b].mass == 0)
                continue;
            for (int x = 0; x < decomposition->dimension; x++)
                patch->offset[x][i] = grid.bins[b].offset[x];
            patch->weight[i++] = grid.bins[b].mass;
        }
        sound = sound && fit_measures(&grid, points, patch);
    }
    grid_free(&grid);
    return sound;
}
