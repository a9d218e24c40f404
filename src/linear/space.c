#include "linear/space.h"

#include <stdlib.h>

#include "layout/classes.h"
#include "layout/energy.h"
#include "linear/grain.h"

static bool lay_out(Space *space, const SpaceRequest *request)
{
    const Collocation *collocation = (space->plan.scheme == SCHEME_PAPER ? collocation_paper
                                      : space->plan.fit == FIT_ENERGY    ? collocation_energy
                                                                         : collocation_balanced)(
        space->decomposition, &space->plan, &space->arena);
    if (!collocation)
        return false;
    LayoutRequest wanted = {.collocation = collocation,
                            .operators = space->operators,
                            .plan = &space->plan,
                            .rank = request->rank,
                            .ranks = request->ranks,
                            .rank_weights = request->rank_weights,
                            .batch_size = grain_batch_size(space, request->ranks)};
    return layout_create(&space->layout, &wanted, &space->arena);
}

/* Every rank must come to the same answer. */
static bool any_rows(const Layout *layout, RowKind kind)
{
    for (int cell = 0; cell < layout->rank_first[layout->ranks]; cell++)
        if (cell_class(layout, cell).rows[kind] > 0)
            return true;
    return false;
}

static bool find_exchanges(Space *space)
{
    const Layout *layout = &space->layout;
    const Collocation *collocation = layout->collocation;
    space->has_coarse_problem = collocation->has_coarse_space && any_rows(layout, COARSE_VALUES);
    space->is_direct = space->has_coarse_problem && !any_rows(layout, FINE_VALUES);
    if (!exchange_create(&space->value_exchange, layout, collocation, FINE_VALUES, layout->batches,
                         layout->batch_count, &space->arena))
        return false;
    /* With a coarse space, each fine value has its flux and no other has. */
    space->flux_exchange = space->value_exchange;
    return collocation->has_coarse_space ||
           exchange_create(&space->flux_exchange, layout, collocation, FINE_FLUXES, layout->batches,
                           layout->batch_count, &space->arena);
}

Space *space_create(const SpaceRequest *request)
{
    Space *space = malloc(sizeof *space);
    if (!space)
        return NULL;
    *space = (Space){.users = 1,
                     .decomposition = request->decomposition,
                     .plan = *request->plan,
                     .operators = request->operators};
    if (lay_out(space, request) && find_exchanges(space) &&
        class_index_create(&space->class_index, &space->layout, &space->arena) &&
        grain_make_groups(space, request->earlier) && grain_make_slices(space, request->data))
        return space;
    space_release(space);
    return NULL;
}

Space *space_share(Space *space)
{
    space->users++;
    return space;
}

void space_release(Space *space)
{
    if (!space || --space->users > 0)
        return;
    arena_free(&space->arena);
    free(space);
}

bool space_suits(const Space *space, const Operators *operators)
{
    const Layout *layout = &space->layout;
    bool suits = operators->field_count == layout->field_count &&
                 operators->condition_count == layout->condition_count;
    for (int at = 0; suits && operators != space->operators && at < layout->count; at++)
        suits =
            cell_signature(space->decomposition, operators, space->plan.basis, layout->cells[at]) ==
            layout->classes[layout->class_index[at]].signature;
    return suits;
}
