/* A solve's checks on its input, without the solve. */
#include "solver/solve.h"

#include "layout/rows.h"
#include "runtime/memory.h"
#include "solver/discretization.h"
#include "solver/footprint.h"
#include "solver/setup.h"

static bool check_cell(const Layout *layout, int position, Arena *scratch, Error *error)
{
    const Operators *operators = layout->operators;
    const Decomposition *decomposition = layout->collocation->decomposition;
    const int *cell = &layout->cells[position];
    bool stands_for_class = layout->classes[layout->class_index[position]].cell == *cell;
    CellRows rows;
    if (!rows_list(&rows, layout->collocation, operators, *cell, scratch, error) ||
        (stands_for_class &&
         !rows_evaluate(&rows, layout->collocation, operators, 1, scratch, error)))
        return false;
    for (int b = 0; b < rows.data_block_count; b++)
        if (!rows_data(&rows.blocks[b], decomposition, cell, 1, scratch, error))
            return false;
    Sites sites;
    return !operators->exact ||
           (patch_sites(&sites, &rows.stencil.inside, decomposition, cell, 1, scratch, error) &&
            operators_exact(operators, &sites, scratch, error));
}

bool solver_check(const Problem *problem, Sizes *sizes, Error *error)
{
    Arena scratch = {0};
    Setup setup;
    Layout layout;
    Budget budget = {1, true, 1, memory_available(1)};
    bool sound =
        setup_create(&setup, problem, budget.available_bytes, error) &&
        footprint_check(&setup.operators, &setup.sizes, budget, error) &&
        discretize(&layout, &setup.operators, &setup.sizes, 0, 1, NULL, &setup.arena, error);
    for (int position = 0; sound && position < layout.count; position++) {
        arena_reset(&scratch);
        sound = check_cell(&layout, position, &scratch, error);
    }
    if (sound) {
        double tallies[TALLY_COUNT];
        tally_layout(&layout, tallies);
        *sizes = setup.sizes;
        set_counts(sizes, &layout, tallies);
        sizes->decomposition = NULL;
    }
    arena_free(&scratch);
    setup_free(&setup);
    return sound;
}
