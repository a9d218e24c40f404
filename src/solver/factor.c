/* The task graph before and after the iteration. Nothing here waits: each class goes from its
 * assembly to its responses as soon as its own buffers allow. */
#include "solver/interface.h"

#include "codelets/factor_tasks.h"

static void submit_group(Graph *graph, const Group *group)
{
    int panels = group->is_inherited ? 0 : group->panel_count;
    for (int panel = 0; panel < panels; panel++)
        insert_assemble(graph, group, panel);
    for (int panel = 0; panel < panels; panel++) {
        insert_qr_panel(graph, group, panel);
        for (int later = panel + 1; later < panels; later++)
            insert_qr_update(graph, group, panel, later);
    }
    for (int panel = 0; panel < panels; panel++) {
        insert_reduce_panel(graph, group, panel);
        for (int later = panel + 1; later < panels; later++)
            insert_reduce_update(graph, group, panel, later);
        insert_reduce_interface(graph, group, panel);
    }
}

static bool needs_coarse_factor(const Interface *iface)
{
    return iface->has_coarse_problem && iface->coarse_factor->users == 1;
}

void submit_factors(const Interface *iface)
{
    const Model *model = iface->model;
    const Group *next = model->groups;
    FOR_EACH_BATCH (batch, model) {
        for (const Slice *slice = batch->slices; slice < batch->slices + batch->slice_count;
             slice++) {
            while (next <= slice->group)
                submit_group(iface->graph, next++);
            insert_project_data(iface->graph, slice);
        }
        insert_pack_operator(iface->graph, batch,
                             needs_coarse_factor(iface)
                                 ? iface->coarse_matrices.pieces.buffers[batch->index]
                                 : NULL);
    }
}

void submit_coarse_factor(Interface *iface)
{
    if (!needs_coarse_factor(iface))
        return;
    submit_gather(iface->graph, iface->team, &iface->coarse_matrices);
    if (iface->team->rank == 0)
        insert_coarse_factor(iface->graph, iface->coarse, iface->coarse_matrices.pieces,
                             &iface->pool);
}

void submit_recovery(const Interface *iface)
{
    FOR_EACH_BATCH (batch, iface->model)
        for (int s = 0; s < batch->slice_count; s++)
            insert_recover(iface->graph, batch, &batch->slices[s],
                           iface->cg[batch->index].unknowns);
}
