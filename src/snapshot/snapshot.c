#include "snapshot/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "formula/program.h"
#include "kernels/features.h"

void snapshot_destroy(Snapshot *snapshot)
{
    if (!snapshot)
        return;
    if (snapshot->owns_formulas)
        formula_pool_destroy(snapshot->formulas);
    arena_free(&snapshot->arena);
    free(snapshot);
}

bool snapshot_evaluate(const Snapshot *snapshot, size_t count, const double *points,
                       const int *leaves, double *values, double *gradients)
{
    size_t dimension = (size_t)snapshot->dimension;
    Arena arena = {0};
    double *scratch = NULL;
    int room = 0;
    size_t i = 0;
    for (; i < count; i++, points += dimension) {
        int leaf = leaves ? leaves[i] : forest_locate(snapshot->forest, points, NULL);
        const SnapshotCell *cell = &snapshot->cells[snapshot_cell_of(snapshot, leaf)];
        if (cell->network->neurons > room) {
            room = cell->network->neurons;
            scratch = ARENA_DOUBLES(&arena, (size_t)room);
            if (!scratch)
                break;
        }
        double offset[MAX_DIMENSION], results[1 + MAX_DIMENSION];
        for (size_t axis = 0; axis < dimension; axis++)
            offset[axis] = points[axis] - cell->centre[axis];
        features_at_point(cell->network, offset, cell->coefficients, scratch, results);
        values[i] = results[0];
        if (gradients)
            memcpy(gradients + i * dimension, results + 1, dimension * sizeof(double));
    }
    arena_free(&arena);
    return i == count;
}

bool snapshot_run(const Snapshot *snapshot, const Program *program, size_t count,
                  const double *points, const double *normal, double *results, Arena *scratch)
{
    size_t dimension = (size_t)snapshot->dimension;
    const double *variables[VARIABLE_COUNT] = {0};
    double *registers = ARENA_DOUBLES(scratch, program_scratch_size(program));
    double *columns = ARENA_DOUBLES(scratch, count * dimension * (normal ? 2 : 1));
    if (!registers || !columns)
        return false;
    for (size_t axis = 0; axis < dimension; axis++) {
        variables[VARIABLE_X + axis] = columns;
        for (size_t i = 0; i < count; i++)
            *columns++ = points[i * dimension + axis];
        if (!normal)
            continue;
        variables[VARIABLE_NX + axis] = columns;
        for (size_t i = 0; i < count; i++)
            *columns++ = normal[axis];
    }
    program_run(program, count, variables, results, registers);
    return true;
}

bool snapshot_exact(const Snapshot *snapshot, size_t count, const double *points, double *values)
{
    Arena arena = {0};
    const Program *program = program_compile(snapshot->formulas, &snapshot->exact, 1, &arena);
    bool done = program && snapshot_run(snapshot, program, count, points, NULL, values, &arena);
    arena_free(&arena);
    return done;
}
