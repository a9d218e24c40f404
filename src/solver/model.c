#include "solver/model.h"

#include "codelets/factor_tasks.h"
#include "solver/discretization.h"

/* About a millisecond: long against the runtime's cost for a task, short enough to balance. */
static const double FLOPS_PER_TASK = 2e7;

static double factor_work(const CellClass *class, const Options *options)
{
    return 2.0 * (class->data_rows + class_values(class)) * options->neurons * options->neurons;
}

static void allocate_group(Group *group, Pool *pool)
{
    const Layout *layout = group->layout;
    group->panels = POOL_NEW(pool, Buffer *, group->panel_count);
    group->offsets = POOL_NEW(pool, ClassOffsets, group->classes.end - group->classes.first);
    if (pool->out_of_memory)
        return;
    ClassOffsets end = {0};
    for (int c = group->classes.first; c < group->classes.end; c++) {
        group->offsets[c - group->classes.first] = end;
        end.panel += group_panel_shape(group, c, 0).size;
        end.scale += (size_t)layout->classes[c].data_rows;
        end.response += response_at(&layout->classes[c], layout->options, NULL).size;
    }
    group->panels[0] = buffer_create(pool, end.panel);
    for (int p = 1; p < group->panel_count; p++)
        group->panels[p] =
            buffer_create(pool, group_panel_shape(group, group->classes.first, p).size);
    group->scales = buffer_create(pool, end.scale);
    group->responses = buffer_create(pool, end.response);
}

static void make_groups(Model *model, int *group_of_class)
{
    const Layout *layout = &model->layout;
    int width = panel_width(layout->options->neurons);
    int panels = ceil_div(layout->options->neurons, width);
    for (int next = 0; next < layout->class_count && !model->pool.out_of_memory;) {
        Group *group = &model->groups[model->group_count];
        *group =
            (Group){layout, {next, next}, TRACE_NONE, .panel_count = panels, .panel_width = width};
        double work = 0;
        do {
            work += factor_work(&layout->classes[next], layout->options);
            group_of_class[next++] = model->group_count;
        } while (next < layout->class_count && panels == 1 && work < FLOPS_PER_TASK);
        group->classes.end = next;
        allocate_group(group, &model->pool);
        model->group_count++;
    }
}

/* Returns the end of the slice that starts at `first`. */
static int slice_end(const Layout *layout, const int *group_of_class, int first, int batch_end)
{
    int group = group_of_class[layout->class_index[first]], end = first;
    for (double work = 0; end < batch_end && work < FLOPS_PER_TASK &&
                          group_of_class[layout->class_index[end]] == group;
         end++)
        work += project_data_work(layout, &layout->classes[layout->class_index[end]]);
    return end;
}

static void make_slices(Model *model, Batch *batch, const int *group_of_class)
{
    const Layout *layout = &model->layout;
    batch->slices = model->slices + model->slice_count;
    for (int first = batch->cells.first; first < batch->cells.end; batch->slice_count++) {
        Group *group = &model->groups[group_of_class[layout->class_index[first]]];
        if (group->batch == TRACE_NONE)
            group->batch = batch->index;
        Slice *slice = &model->slices[model->slice_count++];
        *slice =
            (Slice){group, batch->index,
                    .cells = {first, slice_end(layout, group_of_class, first, batch->cells.end)}};
        slice->coefficients =
            buffer_create(&model->pool, area(layout->options->neurons, slice_size(slice)));
        slice->loads = buffer_create(&model->pool, slice_load_offset(slice, slice->cells.end));
        first = slice->cells.end;
    }
}

static void allocate_blocks(Batch *batch, Pool *pool)
{
    for (int block = 0; block < BLOCK_COUNT; block++) {
        size_t length = 0;
        FOR_EACH_RUN (run, batch->layout, batch->cells) {
            Matrix shape = block_at((OperatorBlock)block, run.class, NULL);
            length += area(shape.rows, shape.columns);
        }
        if (block != BLOCK_NEUMANN || batch->layout->options->method == METHOD_NN)
            batch->blocks[block] = buffer_create(pool, length);
    }
}

const double *rank_weights(const Options *options, const Team *team)
{
    return options->given[OPTION_RANK_WEIGHTS] ? options->rank_weights : team->capacities;
}

bool model_create(Model *model, const Operators *operators, const Sizes *sizes, const Team *team,
                  Error *error)
{
    *model = (Model){.sizes = *sizes};
    Pool *pool = &model->pool;
    const Layout *layout = &model->layout;
    if (!discretize(&model->layout, operators, &model->sizes, team->rank, team->ranks,
                    rank_weights(&sizes->options, team), &pool->arena, error))
        return false;
    model->batch_count = layout->batch_count;
    model->groups = POOL_NEW(pool, Group, layout->class_count);
    model->slices = POOL_NEW(pool, Slice, layout->count);
    model->batches = POOL_NEW(pool, Batch, layout->batch_count);
    int *group_of_class = POOL_NEW(pool, int, layout->class_count);
    make_groups(model, group_of_class);
    for (int b = 0; b < model->batch_count && !pool->out_of_memory; b++) {
        model->batches[b] = (Batch){layout, b, .cells = layout->batches[b]};
        make_slices(model, &model->batches[b], group_of_class);
        allocate_blocks(&model->batches[b], pool);
    }
    return !pool->out_of_memory || RAISE_NO_MEMORY(error);
}
