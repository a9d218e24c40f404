#include "linear/grain.h"

#include <math.h>

#include "kernels/reduction.h"
#include "layout/classes.h"
#include "runtime/devices.h"

/* About a millisecond: long against the runtime's cost for a task, short enough to balance. */
static const double FLOPS_PER_TASK = 2e7;

/* Enough cells that a product with one of their blocks outweighs the runtime's cost for
 * a task. A block that must be fetched from memory costs several times one that the cells share. */
int grain_batch_size(const Space *space, int ranks)
{
    enum { MOST_BATCHES = 128 };
    const double entries_per_task = 8e5, shared_entry = 0.3;
    const Operators *operators = space->operators;
    double cells = decomposition_cells(space->decomposition);
    double classes = count_classes(space->decomposition, operators, space->plan.basis);
    double rows = 2.0 * operators->dimension * operators->condition_count *
                  collocation_face_rows(&space->plan, operators->dimension);
    double entries = rows * rows * fmin(1, shared_entry + classes / cells);
    return (int)ceil(fmax(entries_per_task / entries, cells / ranks / MOST_BATCHES));
}

enum { NO_GROUP = -1 };

static int earlier_group(const Space *earlier, const Layout *layout, int c)
{
    int found = earlier ? class_index_find(&earlier->class_index, layout, c) : NO_CLASS;
    return found == NO_CLASS ? NO_GROUP : earlier->group_of_class[found];
}

static double factor_work(const Space *space, const CellClass *class, int columns)
{
    /* All of this goes at the speed of GEMM, which is some times a QR's. */
    if (space->plan.fit == FIT_ENERGY)
        return (double)class_values(class) * columns * columns;
    return 2.0 * (class->data_rows + class_values(class)) * columns * columns;
}

/* A device needs many classes in each launch, but there must still be groups for all workers. */
static double work_per_group(const Space *space)
{
    const double fewest_groups = 16, enough_for_a_device = 1e9;
    const Layout *layout = &space->layout;
    if (!devices_are_requested() || space->plan.fit == FIT_ENERGY)
        return FLOPS_PER_TASK;
    double work = 0;
    for (int c = 0; c < layout->class_count; c++)
        work += factor_work(space, &layout->classes[c], layout_columns(layout));
    return fmax(FLOPS_PER_TASK, fmin(work / fewest_groups, enough_for_a_device));
}

static int group_end(const Space *space, const Space *earlier, int first, double enough)
{
    const Layout *layout = &space->layout;
    int source = earlier_group(earlier, layout, first), columns = layout_columns(&space->layout),
        end = first;
    double work = 0;
    do
        work += factor_work(space, &layout->classes[end++], columns);
    while (end < layout->class_count && earlier_group(earlier, layout, end) == source &&
           (source != NO_GROUP || (space->panel_width >= columns && work < enough)));
    return end;
}

bool grain_make_groups(Space *space, const Space *earlier)
{
    const Layout *layout = &space->layout;
    bool follows =
        earlier && earlier->group_count > 0 && layouts_share_classes(layout, &earlier->layout);
    space->panel_width = follows ? earlier->panel_width
                                 : panel_width(layout_columns(&space->layout), layout->class_count);
    if (space->plan.fit == FIT_ENERGY)
        space->panel_width = layout_columns(layout);
    space->groups = ARENA_NEW(&space->arena, Range, layout->class_count + 1);
    space->group_of_class = ARENA_NEW(&space->arena, int, layout->class_count + 1);
    if (!space->groups || !space->group_of_class)
        return false;
    double enough = work_per_group(space);
    for (int next = 0; next < layout->class_count; space->group_count++) {
        Range classes = {next, group_end(space, earlier, next, enough)};
        space->groups[space->group_count] = classes;
        while (next < classes.end)
            space->group_of_class[next++] = space->group_count;
    }
    return true;
}

static int group_at(const Space *space, int position)
{
    return space->group_of_class[space->layout.class_index[position]];
}

static double load_work(const Layout *layout, const CellClass *class, const Data *data)
{
    double rows = class->data_rows + class_values(class) + class_fluxes(class);
    return 4 * rows * layout_columns(layout) + class->data_rows * data->cost;
}

static int slice_end(const Space *space, const Data *data, int first, int batch_end)
{
    const Layout *layout = &space->layout;
    int end = first;
    for (double work = 0;
         end < batch_end && work < FLOPS_PER_TASK && group_at(space, end) == group_at(space, first);
         end++)
        work += load_work(layout, &layout->classes[layout->class_index[end]], data);
    return end;
}

bool grain_make_slices(Space *space, const Data *data)
{
    const Layout *layout = &space->layout;
    space->slices = ARENA_NEW(&space->arena, Slice, layout->count + 1);
    space->batch_slices = ARENA_NEW(&space->arena, Range, layout->batch_count + 1);
    if (!space->slices || !space->batch_slices)
        return false;
    for (int b = 0; b < layout->batch_count; b++) {
        Range batch = layout->batches[b];
        space->batch_slices[b].first = space->slice_count;
        for (int first = batch.first; first < batch.end; space->slice_count++) {
            Range cells = {first, slice_end(space, data, first, batch.end)};
            space->slices[space->slice_count] =
                (Slice){layout, space->slice_count, b, group_at(space, first), cells};
            first = cells.end;
        }
        space->batch_slices[b].end = space->slice_count;
    }
    return true;
}
