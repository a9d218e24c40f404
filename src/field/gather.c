#include "field/gather.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* What a rank sends of one cell, before its coefficients. */
typedef struct {
    int64_t cell, neurons;
    int64_t drawn_for; /* the cell that stands for its class, and whose network it has */
} Record;

static size_t record_size(int64_t neurons)
{
    return sizeof(Record) + (size_t)neurons * sizeof(double);
}

static char *pack(const Field *field, size_t *size, Arena *arena)
{
    const Layout *layout = &field->space->layout;
    int64_t neurons = layout_columns(layout);
    *size = (size_t)layout->count * record_size(neurons);
    char *bytes = arena_reserve(arena, *size, 1), *next = bytes;
    for (int s = 0; bytes && s < field->space->slice_count; s++) {
        const Slice *slice = &field->space->slices[s];
        const double *coefficients = buffer_fetch(field->coefficients[s]);
        for (int at = slice->cells.first; at < slice->cells.end; at++, coefficients += neurons) {
            Record record = {layout->cells[at], neurons,
                             layout->classes[layout->class_index[at]].cell};
            memcpy(next, &record, sizeof record);
            memcpy(next + sizeof record, coefficients, (size_t)neurons * sizeof(double));
            if (field->level != 0)
                ((double *)(next + sizeof record))[CONSTANT_NEURON] += field->level;
            next += record_size(neurons);
        }
    }
    return bytes;
}

/* The snapshot's networks, each once, and a hash table of them. */
typedef struct {
    Snapshot *snapshot;
    Network *networks;
    const Network **slots;
    size_t slot_count;
    Arena scratch;
} Catalogue;

static bool networks_are_equal(const Network *a, const Network *b)
{
    size_t size = (size_t)a->neurons * sizeof(double);
    bool equal = a->neurons == b->neurons && a->singular_count + b->singular_count == 0 &&
                 memcmp(a->bias, b->bias, size) == 0;
    for (int axis = 0; equal && axis < a->dimension; axis++)
        equal = memcmp(a->weight[axis], b->weight[axis], size) == 0;
    return equal;
}

/* NULL if there is no memory. */
static const Network *network_of(Catalogue *catalogue, const Layout *layout, int cell)
{
    const Decomposition *decomposition = layout->collocation->decomposition;
    Network drawn;
    arena_reset(&catalogue->scratch);
    if (!network_draw(&drawn, decomposition, layout->plan, cell, &catalogue->scratch))
        return NULL;
    size_t size = (size_t)drawn.neurons * sizeof(double);
    size_t slot = crc32_z(0, (const Bytef *)drawn.weight[0], size) % catalogue->slot_count;
    for (; catalogue->slots[slot]; slot = (slot + 1) % catalogue->slot_count)
        if (networks_are_equal(catalogue->slots[slot], &drawn))
            return catalogue->slots[slot];
    Snapshot *snapshot = catalogue->snapshot;
    Network *kept = &catalogue->networks[snapshot->network_count++];
    catalogue->slots[slot] = kept;
    return network_draw(kept, decomposition, layout->plan, cell, &snapshot->arena) ? kept : NULL;
}

/* In the order of the cells, so that their numbers do not depend on the ranks. */
static bool add_networks(Snapshot *snapshot, const Layout *layout, SnapshotCell *cells,
                         const int *drawn_for, int held, Arena *work)
{
    int count = snapshot_cell_count(snapshot);
    Catalogue catalogue = {snapshot, ARENA_NEW(&snapshot->arena, Network, held),
                           ARENA_NEW(work, const Network *, area(2, held)),
                           .slot_count = area(2, held)};
    snapshot->networks = catalogue.networks;
    const Network **patterns = ARENA_NEW(work, const Network *, count);
    bool done = patterns && catalogue.networks && catalogue.slots;
    for (int cell = 0; done && cell < count; cell++) {
        if (!cells[cell].coefficients)
            continue;
        const Network **pattern = &patterns[drawn_for[cell]];
        if (!*pattern)
            *pattern = network_of(&catalogue, layout, drawn_for[cell]);
        cells[cell].network = *pattern;
        done = *pattern;
    }
    arena_free(&catalogue.scratch);
    return done;
}

static bool add_cells(Snapshot *snapshot, const Layout *layout, const char *records, int held,
                      Arena *work)
{
    int count = snapshot_cell_count(snapshot);
    SnapshotCell *cells = ARENA_NEW(&snapshot->arena, SnapshotCell, count);
    int *drawn_for = ARENA_NEW(work, int, count);
    if (!cells || !drawn_for)
        return false;
    snapshot->cells = cells;
    for (int i = 0; i < held; i++) {
        const Record *record = (const Record *)records;
        SnapshotCell *cell = &cells[record->cell];
        Frame frame = cell_frame(layout->collocation->decomposition, (int)record->cell);
        memcpy(cell->centre, frame.centre, sizeof cell->centre);
        cell->coefficients = (const double *)(record + 1);
        cell->rank = layout->owner[record->cell];
        drawn_for[record->cell] = (int)record->drawn_for;
        records += record_size(record->neurons);
    }
    return add_networks(snapshot, layout, cells, drawn_for, held, work);
}

/* Only an equation with one flux, made of first derivatives, has a conormal. */
static bool add_conormal(Snapshot *snapshot, const Problem *problem)
{
    if (problem->equation->condition_count > 1)
        return true;
    Formula(*conormal)[MAX_DIMENSION] =
        arena_allocate(&snapshot->arena, (size_t)snapshot->region_count, sizeof *conormal);
    for (int region = 0; conormal && region < snapshot->region_count; region++) {
        Row row = {0};
        problem->equation->flux(problem, &problem->materials[region], 0, &row);
        for (int term = 0; term < row.term_count; term++) {
            if (derivative_order(row.derivative[term]) != 1)
                return true;
            for (int axis = 0; axis < snapshot->dimension; axis++)
                if (row.derivative[term].along[axis])
                    conormal[region][axis] = row.coefficient[term];
        }
    }
    snapshot->conormal = conormal;
    return conormal;
}

static void describe(Snapshot *snapshot, const Layout *layout, const Problem *problem)
{
    snapshot->title = problem->title;
    snapshot->dimension = problem->domain.dimension;
    snapshot->forest = decomposition_forest(layout->collocation->decomposition);
    snapshot->leaf_cells = decomposition_leaf_cells(layout->collocation->decomposition);
    snapshot->joined_count = decomposition_cells(layout->collocation->decomposition);
    snapshot->formulas = problem->formulas;
    snapshot->has_exact = problem->exact.given;
    snapshot->exact = problem->exact.formula;
    snapshot->region_count = problem->domain.region_count + 1;
    snapshot->region_names = problem->domain.region_count > 0 ? problem->domain.region_names : NULL;
}

static bool check_finite(const Snapshot *snapshot, Error *error)
{
    for (int i = 0; i < snapshot_cell_count(snapshot); i++)
        for (int j = 0; snapshot->cells[i].network && j < snapshot->cells[i].network->neurons; j++)
            if (!(fabs(snapshot->cells[i].coefficients[j]) <= LARGEST_COEFFICIENT))
                return RAISE(error, DDELM_FAILURE,
                             "the solve broke down, and left no solution to write");
    return true;
}

Snapshot *field_snapshot(const Runtime *runtime, const Field *field, const Problem *problem,
                         SnapshotScope scope, Error *error)
{
    const Ranks *ranks = runtime_real_ranks(runtime);
    const Layout *layout = &field->space->layout;
    if (runtime_team(runtime)->is_dry_run) {
        error_set(error, DDELM_BAD_INPUT,
                  "with StarPU's fake ranks or without its kernels, there is no solution to write");
        return NULL;
    }
    bool is_whole = scope == SNAPSHOT_WHOLE;
    Arena work = {0};
    size_t size, *starts;
    Snapshot *snapshot = calloc(1, sizeof *snapshot);
    void *records = snapshot ? pack(field, &size, is_whole ? &work : &snapshot->arena) : NULL;
    bool done = records || RAISE_NO_MEMORY(error);
    if (is_whole)
        done = ranks_agree(ranks, error) && done &&
               ranks_gather(ranks, records, size, &snapshot->arena, &records, &starts, error) &&
               ranks->rank == 0;
    if (done) {
        describe(snapshot, layout, problem);
        int held = is_whole ? snapshot_cell_count(snapshot) : layout->count;
        done = add_cells(snapshot, layout, records, held, &work) && add_conormal(snapshot, problem)
                   ? check_finite(snapshot, error)
                   : RAISE_NO_MEMORY(error);
    }
    arena_free(&work);
    if (done)
        return snapshot;
    snapshot_destroy(snapshot);
    return NULL;
}
