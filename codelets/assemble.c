#include "codelets/factor_tasks.h"

#include <string.h>

#include "codelets/conservation.h"
#include "codelets/opencl/tasks.h"
#include "kernels/features.h"
#include "layout/placement.h"

/* The columns from `first` on, which may belong to several fields. */
static bool block_columns(const Network *network, const RowBlock *block, int first, Matrix columns,
                          Arena *scratch)
{
    for (int done = 0; done < columns.columns;) {
        int field = (first + done) / network->neurons, neuron = (first + done) % network->neurons;
        Network part = network_part(network, neuron,
                                    min_int(network->neurons - neuron, columns.columns - done));
        if (!features_rows(&part, block, field, matrix_columns(columns, done, part.neurons),
                           scratch))
            return false;
        done += part.neurons;
    }
    return true;
}

static bool assemble_data_rows(const CellRows *rows, const Network *network, const Panel *panel,
                               Arena *scratch)
{
    Matrix data = panel->data;
    int row = 0;
    for (int b = 0; b < rows->data_block_count; b++) {
        const RowBlock *block = &rows->blocks[b];
        if (!block_columns(network, block, panel->first,
                           matrix_rows(data, row, block->patch->count), scratch))
            return false;
        row += block->patch->count;
    }
    matrix_zero(matrix_rows(data, row, data.rows - row));
    return true;
}

bool assemble_scales(const Task *task, const Group *group, const CellClass *class,
                     const CellRows *rows, const Network *network, double *scales)
{
    const Layout *layout = group->layout;
    memset(scales, 0, scales_length(class, layout) * sizeof *scales);
    if (!conservation_assemble(task, group, class, rows, network, scales))
        return false;
    for (int b = 0; b < rows->data_block_count; b++) {
        size_t count = (size_t)rows->blocks[b].patch->count;
        memcpy(scales, rows->blocks[b].scale, count * sizeof *scales);
        scales += count;
    }
    for (int b = rows->data_block_count; b < rows->block_count; b++) {
        Placement placements[MAX_PLACEMENTS];
        int count = place_block(layout, class, &rows->blocks[b], placements);
        for (const Placement *place = placements; place < placements + count; place++)
            for (int i = 0; place->is_neumann && i < place->rows; i++)
                scales[place->first_row + i] = place->factor;
    }
    return true;
}

static bool assemble_interface_rows(const Layout *layout, const CellClass *class,
                                    const CellRows *rows, const Network *network,
                                    const Panel *panel, Arena *scratch)
{
    for (int b = rows->data_block_count; b < rows->block_count; b++) {
        const RowBlock *block = &rows->blocks[b];
        Matrix at_points = matrix_new(scratch, block->patch->count, panel->data.columns);
        if (!at_points.data || !block_columns(network, block, panel->first, at_points, scratch))
            return false;
        Placement placements[MAX_PLACEMENTS];
        int count = place_block(layout, class, block, placements);
        for (const Placement *place = placements; place < placements + count; place++) {
            Matrix sweep = place->is_neumann ? panel->neumann.rows : panel->dirichlet.rows;
            if (sweep.rows == 0)
                continue;
            Matrix mixing = matrix_at((double *)place->mixing, place->rows, at_points.rows);
            matrix_multiply(place->factor, mixing, AS_IS, at_points, 0,
                            matrix_rows(sweep, place->first_row, place->rows));
        }
    }
    return true;
}

bool assemble_prepare(const Task *task, const AssembleArguments *arguments, int class_index,
                      CellRows *rows, Network *network)
{
    const Layout *layout = arguments->group->layout;
    const CellClass *class = &layout->classes[class_index];
    return rows_list(rows, layout->collocation, arguments->group->operators, class->cell,
                     task->scratch, task->error) &&
           rows_evaluate(rows, layout->collocation, arguments->group->operators, 1, task->scratch,
                         task->error) &&
           network_draw(network, layout->collocation->decomposition, layout->plan, class->cell,
                        task->scratch);
}

static bool assemble_class(const Task *task, const AssembleArguments *a, int class_index)
{
    const Layout *layout = a->group->layout;
    const CellClass *class = &layout->classes[class_index];
    Panel panel = task_panel(task, a->group, class_index, a->panel);
    CellRows rows;
    Network network;
    if (!assemble_prepare(task, a, class_index, &rows, &network))
        return false;
    if (a->panel == 0 && !assemble_scales(task, a->group, class, &rows, &network,
                                          task_row_scales(task, a->group, class_index)))
        return false;
    return assemble_data_rows(&rows, &network, &panel, task->scratch) &&
           assemble_interface_rows(layout, class, &rows, &network, &panel, task->scratch);
}

static bool assemble(const Task *task, const void *arguments)
{
    const AssembleArguments *a = arguments;
    for (int c = a->group->classes.first; c < a->group->classes.end; c++) {
        arena_reset(task->scratch);
        if (!assemble_class(task, a, c))
            return false;
    }
    return true;
}

static Codelet codelet = CODELET(codelet, "assemble", .cpu = assemble,
                                 ON_DEVICE(assemble_on_device), .phase = PHASE_FACTOR);

static double assemble_flops(const Group *group, int panel_index)
{
    /* The argument, tanh, and the terms of a second-order operator. */
    enum { FLOPS_PER_FEATURE = 40 };
    const Layout *layout = group->layout;
    double mixing = 2 * collocation_face_rows(layout->plan, layout->dimension), flops = 0;
    for (int c = group->classes.first; c < group->classes.end; c++) {
        Panel panel = group_panel_shape(group, c, panel_index);
        double data = layout->classes[c].data_rows, faces = panel.dirichlet.rows.rows;
        double features = FLOPS_PER_FEATURE * (data + faces);
        flops += (features + mixing * (faces + panel.neumann.rows.rows)) * panel.data.columns +
                 group->operators->coefficient_cost * data;
    }
    return flops;
}

void insert_assemble(Graph *graph, const Group *group, int panel)
{
    task_writes(graph, group->panels[panel]);
    if (panel == 0)
        task_writes(graph, group->scales);
    TaskLabel label = {PRIORITY_LOCAL, group->batch, assemble_flops(group, panel)};
    bool is_plain = group->layout->field_count == 1;
    for (int c = group->classes.first; c < group->classes.end; c++)
        is_plain &= !layout_is_singular(group->layout, group->layout->classes[c].cell);
    if (!is_plain)
        task_stays_on_cpu(graph);
    task_submit(graph, &codelet, label, &(AssembleArguments){group, panel},
                sizeof(AssembleArguments));
}
