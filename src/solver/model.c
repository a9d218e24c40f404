#include "solver/model.h"

#include "codelets/factor_tasks.h"
#include "solver/discretization.h"
#include "solver/groups.h"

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
        FOR_EACH_RUN (run, batch->layout, batch->cells)
            length += packed_length(block_at(batch, (OperatorBlock)block, run, NULL));
        if (block != BLOCK_NEUMANN || batch->layout->options->method == METHOD_NN)
            batch->blocks[block] = buffer_create(pool, length);
    }
}

const double *rank_weights(const Options *options, const Team *team)
{
    return options->given[OPTION_RANK_WEIGHTS] ? options->rank_weights : team->capacities;
}

bool model_create(Model *model, const Operators *operators, const Sizes *sizes, const Model *donor,
                  const Team *team, Error *error)
{
    *model = (Model){.sizes = *sizes};
    Pool *pool = &model->pool;
    const Layout *layout = &model->layout;
    if (!discretize(&model->layout, operators, &model->sizes, team->rank, team->ranks,
                    rank_weights(&sizes->options, team), &pool->arena, error))
        return false;
    model->batch_count = layout->batch_count;
    model->slices = POOL_NEW(pool, Slice, layout->count);
    model->batches = POOL_NEW(pool, Batch, layout->batch_count);
    int *group_of_class = POOL_NEW(pool, int, layout->class_count);
    groups_create(model, donor, group_of_class);
    for (int b = 0; b < model->batch_count && !pool->out_of_memory; b++) {
        model->batches[b] =
            (Batch){layout, b, layout->batches[b], .is_for_devices = team->devices->set != NULL};
        make_slices(model, &model->batches[b], group_of_class);
        allocate_blocks(&model->batches[b], pool);
    }
    return !pool->out_of_memory || RAISE_NO_MEMORY(error);
}

void model_free(Model *model)
{
    groups_release(model);
    pool_free(&model->pool);
}
