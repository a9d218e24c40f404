/* A solve's checks on its input, without the solve. */
#include "solver/solve.h"

#include "layout/rows.h"
#include "problem/data_faults.h"
#include "runtime/memory.h"
#include "solver/discretization.h"
#include "solver/footprint.h"
#include "solver/settings.h"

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
        if (!rows_data(&rows.blocks[b], decomposition, operators, cell, 1, scratch, error))
            return false;
    Sites sites;
    return !operators->exact ||
           (patch_sites(&sites, &rows.stencil.inside, decomposition, &operators->problem->domain,
                        cell, 1, scratch, error) &&
            operators_exact(operators, &sites, scratch, error));
}

bool solver_check(const Problem *problem, Sizes *sizes, Error *error)
{
    Arena arena = {0}, scratch = {0};
    Operators operators;
    Layout layout;
    Budget budget = {1, true, 1, memory_available(1)};
    bool sound =
        settings_resolve(problem, sizes, error) &&
        operators_compile(&operators, problem, &arena, error) &&
        check_positive_coefficients(&operators, &scratch, error) &&
        footprint_check(&operators, &sizes->options, budget, &sizes->memory_bytes, error) &&
        discretize(&layout, &operators, sizes, 0, 1, NULL, &arena, error);
    for (int position = 0; sound && position < layout.count; position++) {
        arena_reset(&scratch);
        sound = check_cell(&layout, position, &scratch, error);
    }
    if (sound) {
        double tallies[TALLY_COUNT];
        tally_layout(&layout, tallies);
        set_counts(sizes, &layout, tallies);
    }
    arena_free(&scratch);
    arena_free(&arena);
    return sound;
}
