#include "output/lattice.h"

#include <math.h>
#include <string.h>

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
    double centre[MAX_DIMENSION];
    piece_centre(piece, centre);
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
    for (int leaf = 0; leaf < snapshot->forest->leaf_count; leaf++) {
        if (!snapshot_holds(snapshot, leaf))
            continue;
        int steps = lattice->steps[snapshot->forest->leaves[leaf].level];
        lattice->count += lattice_size(snapshot->dimension, steps + 1);
        lattice->element_count += lattice_size(snapshot->dimension, steps);
    }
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
    Piece piece = {0};
    size_t first = 0;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++) {
        if (!snapshot_holds(snapshot, leaf))
            continue;
        first += piece.count;
        int steps = lattice->steps[forest->leaves[leaf].level];
        if (!piece_sample(snapshot, leaf, steps, scratch, &piece) ||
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

bool lattice_sample(const Snapshot *snapshot, const int steps[MAX_LEVEL + 1], Lattice *lattice,
                    Arena *arena)
{
    Arena scratch = {0};
    *lattice = (Lattice){.steps = steps};
    bool done = allocate(snapshot, lattice, arena) && fill(snapshot, lattice, arena, &scratch);
    arena_free(&scratch);
    return done;
}
