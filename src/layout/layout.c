#include "layout/layout.h"

#include <stdlib.h>

#include "base/order.h"
#include "layout/cell_costs.h"
#include "layout/classes.h"
#include "layout/partition.h"

typedef struct {
    int64_t shape;
    int index;
} Shaped;

static int compare_shaped(const void *left, const void *right)
{
    const Shaped *a = left, *b = right;
    return ORDER_THEN(a->shape, b->shape, a->index, b->index);
}

static int64_t shape_of(const Layout *layout, int cell)
{
    return cell_signature(layout->collocation->decomposition, layout->operators,
                          layout->plan->basis, cell);
}

CellClass cell_class(const Layout *layout, int cell)
{
    const Collocation *collocation = layout->collocation;
    CellClass class = {
        .cell = cell,
        .data_rows = collocation_inside_points(collocation, cell) * layout->field_count +
                     collocation_boundary_points(collocation, cell) * layout->condition_count};
    Port ports[MAX_PORTS];
    int count = collocation_ports(collocation, cell, ports);
    for (int i = 0; i < count; i++)
        class.rows[ports[i].kind] += ports[i].rows * layout->condition_count;
    return class;
}

int class_entries(const CellClass *class, VectorKind kind)
{
    if (kind == VECTOR_COARSE)
        return class->rows[COARSE_VALUES] + class->rows[COARSE_FLUXES];
    return class->rows[kind == VECTOR_VALUES ? FINE_VALUES : FINE_FLUXES];
}

Run layout_run(const Layout *layout, Range range, int first)
{
    Run run = {.first = first};
    if (first == range.end)
        return run;
    run.class_index = layout->class_index[first];
    run.class = &layout->classes[run.class_index];
    run.cell = run.class->cell;
    while (first + run.count < range.end &&
           layout->class_index[first + run.count] == run.class_index)
        run.count++;
    return run;
}

Run layout_side_run(const Layout *layout, Range range, int first)
{
    const Decomposition *cells = layout->collocation->decomposition;
    Run run = {.first = first};
    if (first == range.end)
        return run;
    int index = layout->class_index[first];
    run = (Run){first, 1, index, &layout->classes[index], layout->cells[first]};
    Face own[MAX_FACES], other[MAX_FACES];
    int face_count = cell_faces(cells, run.cell, own);
    for (; first + run.count < range.end && layout->class_index[first + run.count] == index;
         run.count++) {
        cell_faces(cells, layout->cells[first + run.count], other);
        for (int face = 0; face < face_count; face++)
            if (own[face].side != other[face].side)
                return run;
    }
    return run;
}

static bool assign_ranks(Layout *layout, const double *weights, Arena *arena, Arena *scratch)
{
    const Decomposition *decomposition = layout->collocation->decomposition;
    int total = decomposition_cells(decomposition);
    layout->all_cells = ARENA_NEW(arena, int, total);
    layout->owner = ARENA_NEW(arena, int, total);
    layout->rank_first = ARENA_NEW(arena, int, layout->ranks + 1);
    if (!layout->all_cells || !layout->owner || !layout->rank_first)
        return false;
    for (int cell = 0; cell < total; cell++)
        layout->all_cells[cell] = cell;
    Shares shares = {layout->ranks, weights,
                     layout->ranks > 1 ? cell_costs(layout, scratch) : NULL};
    if ((layout->ranks > 1 && !shares.costs) ||
        !partition_cells(decomposition, layout->all_cells, total, shares, layout->rank_first))
        return false;
    for (int rank = 0; rank < layout->ranks; rank++)
        for (int i = layout->rank_first[rank]; i < layout->rank_first[rank + 1]; i++)
            layout->owner[layout->all_cells[i]] = rank;
    layout->cells = layout->all_cells + layout->rank_first[layout->rank];
    layout->count = layout->rank_first[layout->rank + 1] - layout->rank_first[layout->rank];
    return true;
}

/* A power of two, so that the batches deal out evenly to the usual numbers of workers. */
static int count_batches(int cells, int batch_size)
{
    int batches = 1;
    while (ceil_div(cells, batches) > batch_size)
        batches *= 2;
    return min_int(batches, cells);
}

/* Cuts a rank's cells into batches, and sorts each by shape. Returns where each batch starts, with
 * one more for the end, or NULL. */
static const int *order_cells(const Layout *layout, int *cells, int count, Arena *scratch)
{
    int batch_count = count_batches(count, layout->batch_size);
    int *first = ARENA_NEW(scratch, int, batch_count + 1);
    Shaped *shaped = ARENA_NEW(scratch, Shaped, count);
    if (!first || !shaped ||
        !partition_cells(layout->collocation->decomposition, cells, count,
                         (Shares){.parts = batch_count}, first))
        return NULL;
    for (int i = 0; i < count; i++)
        shaped[i] = (Shaped){shape_of(layout, cells[i]), cells[i]};
    for (int b = 0; b < batch_count; b++)
        qsort(shaped + first[b], (size_t)(first[b + 1] - first[b]), sizeof *shaped, compare_shaped);
    for (int i = 0; i < count; i++)
        cells[i] = shaped[i].index;
    return first;
}

static bool make_batches(Layout *layout, Arena *arena, Arena *scratch)
{
    const int *first = order_cells(layout, layout->all_cells + layout->rank_first[layout->rank],
                                   layout->count, scratch);
    layout->batch_count = count_batches(layout->count, layout->batch_size);
    layout->batches = first ? ARENA_NEW(arena, Range, layout->batch_count) : NULL;
    for (int b = 0; layout->batches && b < layout->batch_count; b++)
        layout->batches[b] = (Range){first[b], first[b + 1]};
    return layout->batches != NULL;
}

const int *layout_order_all(const Layout *layout, Arena *arena)
{
    Arena scratch = {0};
    const int *first = layout->rank_first;
    int *cells = ARENA_COPY(arena, layout->all_cells, first[layout->ranks]);
    for (int rank = 0; cells && rank < layout->ranks; rank++) {
        if (rank != layout->rank &&
            !order_cells(layout, cells + first[rank], first[rank + 1] - first[rank], &scratch))
            cells = NULL;
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return cells;
}

/* Numbers the classes in the order in which they first appear. */
static bool find_classes(Layout *layout, Arena *arena, Arena *scratch)
{
    Shaped *shaped = ARENA_NEW(scratch, Shaped, layout->count);
    int *earliest = ARENA_NEW(scratch, int, layout->count);
    if (!shaped || !earliest)
        return false;
    for (int i = 0; i < layout->count; i++)
        shaped[i] = (Shaped){shape_of(layout, layout->cells[i]), i};
    qsort(shaped, (size_t)layout->count, sizeof *shaped, compare_shaped);
    int classes = 0;
    for (int i = 0; i < layout->count; i++) {
        bool is_new = i == 0 || shaped[i].shape != shaped[i - 1].shape;
        earliest[shaped[i].index] = is_new ? shaped[i].index : earliest[shaped[i - 1].index];
        classes += is_new;
    }
    layout->classes = ARENA_NEW(arena, CellClass, classes);
    layout->class_index = ARENA_NEW(arena, int, layout->count);
    if (!layout->classes || !layout->class_index)
        return false;
    for (int i = 0; i < layout->count; i++) {
        layout->class_index[i] =
            earliest[i] == i ? layout->class_count : layout->class_index[earliest[i]];
        if (earliest[i] != i)
            continue;
        CellClass *class = &layout->classes[layout->class_count++];
        *class = cell_class(layout, layout->cells[i]);
        class->signature = shape_of(layout, layout->cells[i]);
    }
    return true;
}

static bool number_entries(Layout *layout, Arena *arena)
{
    layout->position = ARENA_NEW(arena, int, layout->rank_first[layout->ranks]);
    if (!layout->position)
        return false;
    for (int i = 0; i < layout->count; i++)
        layout->position[layout->cells[i]] = i;
    for (int kind = 0; kind < VECTOR_KINDS; kind++) {
        size_t *start = layout->start[kind] = ARENA_NEW(arena, size_t, layout->count + 1);
        if (!start)
            return false;
        for (int i = 0; i < layout->count; i++)
            start[i + 1] =
                start[i] +
                (size_t)class_entries(&layout->classes[layout->class_index[i]], (VectorKind)kind);
    }
    return true;
}

bool layout_create(Layout *layout, const LayoutRequest *request, Arena *arena)
{
    *layout = (Layout){.collocation = request->collocation,
                       .operators = request->operators,
                       .batch_size = request->batch_size,
                       .plan = request->plan,
                       .dimension = request->operators->dimension,
                       .field_count = request->operators->field_count,
                       .condition_count = request->operators->condition_count,
                       .rank = request->rank,
                       .ranks = request->ranks};
    Arena scratch = {0};
    bool created = assign_ranks(layout, request->rank_weights, arena, &scratch) &&
                   make_batches(layout, arena, &scratch) && find_classes(layout, arena, &scratch) &&
                   number_entries(layout, arena);
    arena_free(&scratch);
    return created;
}
