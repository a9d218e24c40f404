/* A solve's checks on its input, without the solve. */
#include "solver/solve.h"

#include "layout/rows.h"
#include "runtime/memory.h"
#include "strategy/fitting.h"

static bool check_cell(const Space *space, const Data *data, int position, Arena *scratch,
                       Error *error)
{
    const Layout *layout = &space->layout;
    const Operators *operators = space->operators;
    const Decomposition *decomposition = layout->collocation->decomposition;
    const int *cell = &layout->cells[position];
    bool stands_for_class = layout->classes[layout->class_index[position]].cell == *cell;
    CellRows rows;
    if (!rows_list(&rows, layout->collocation, operators, *cell, scratch, error) ||
        (stands_for_class &&
         !rows_evaluate(&rows, layout->collocation, operators, 1, scratch, error)))
        return false;
    for (int b = 0; b < rows.data_block_count; b++)
        if (!rows_data(&rows.blocks[b], data, decomposition, cell, 1, scratch, error))
            return false;
    Sites sites;
    return !data->exact ||
           (patch_sites(&sites, &rows.stencil.inside, decomposition, cell, 1, scratch, error) &&
            exact_solution(data, &sites, scratch, error));
}

bool solver_check(const Problem *problem, Sizes *sizes, Error *error)
{
    Arena scratch = {0};
    Setup setup;
    Plan *plan = &sizes->plan;
    Space *space = NULL;
    Budget budget = {1, true, 1, memory_available(1)};
    if (setup_create(&setup, plan, problem, budget.available_bytes, error) &&
        fit_in_memory(&setup, plan, budget, &(Ranks){.count = 1}, error) &&
        footprint_check(&setup.operators, plan, budget, &sizes->memory_bytes, error))
        space = space_create(&(SpaceRequest){plan->decomposition, &plan->space, &setup.operators,
                                             &setup.forcing.data, .ranks = 1});
    bool sound = space || RAISE_NO_MEMORY(error);
    for (int position = 0; sound && position < space->layout.count; position++) {
        arena_reset(&scratch);
        sound = check_cell(space, &setup.forcing.data, position, &scratch, error);
    }
    if (sound)
        sizes->counts = space_counts(space, &(Ranks){.count = 1});
    plan->decomposition = NULL;
    space_release(space);
    arena_free(&scratch);
    setup_free(&setup);
    return sound;
}
