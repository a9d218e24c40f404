#include "coarse/substitution.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "kernels/cholesky.h"

/* A subtree is cut if it has more than both: entries, and part of all. */
static const double SMALL_SUBTREE = 2e5, SMALL_PART = 0.3;
enum { DEEPEST_BRANCH = 4 };

static Matrix factor_of(const Fronts *fronts, int f)
{
    const Front *front = &fronts->dissection.fronts[f];
    return matrix_at(fronts->factors[f], front_rows(front), front->pivots);
}

/* The factors lie in the fronts' order. */
static double subtree_entries(const Fronts *fronts, int root)
{
    Matrix last = factor_of(fronts, root);
    return (double)(matrix_column(last, last.columns) -
                    fronts->factors[fronts->dissection.fronts[root].first_below]);
}

static int grow(Substitution *solver, int root, double small, int depth)
{
    const Front *front = &solver->fronts->dissection.fronts[root];
    Branch branch = {{front->first_below, root + 1}, {NO_BRANCH, NO_BRANCH}, .parent = NO_BRANCH};
    if (front->children[0] != NO_FRONT && depth < DEEPEST_BRANCH &&
        subtree_entries(solver->fronts, root) > small) {
        branch.fronts.first = root;
        for (int c = 0; c < 2; c++)
            branch.children[c] = grow(solver, front->children[c], small, depth + 1);
        for (int c = 0; c < 2; c++)
            solver->branches[branch.children[c]].parent = solver->count;
    }
    solver->branches[solver->count] = branch;
    return solver->count++;
}

bool substitution_create(Substitution *solver, const Fronts *fronts, double hidden, Arena *arena)
{
    size_t entries = (size_t)fronts->map->unknowns + (size_t)fronts->map->flux_rows;
    int root = fronts->dissection.front_count - 1;
    double all = subtree_entries(fronts, root);
    *solver = (Substitution){.fronts = fronts, .x = ARENA_DOUBLES(arena, entries)};
    grow(solver, root, 2 * all > hidden ? fmax(SMALL_SUBTREE, SMALL_PART * all) : all, 0);
    for (Branch *branch = solver->branches; branch < solver->branches + solver->count; branch++) {
        branch->update = ARENA_DOUBLES(
            arena, branch->parent == NO_BRANCH && !fronts->map->shared_count ? 1 : entries);
        branch->own = ARENA_DOUBLES(arena, (size_t)fronts->dissection.widest + 1);
        if (!branch->update || !branch->own)
            return false;
    }
    return solver->x != NULL;
}

/* The state is the sum of all loads since the start, and then the move. */
void substitution_load(const Substitution *solver, bool start, const Piece *loads, int count,
                       double *state)
{
    const CoarseMap *map = solver->fronts->map;
    const int *number = solver->fronts->dissection.number, *index = map->index;
    int entries = map->unknowns + map->flux_rows;
    if (start)
        memset(state, 0, (size_t)entries * sizeof *state);
    for (int p = 0; p < count; p++)
        for (size_t i = 0; i < loads[p].length; i++)
            state[*index++] += loads[p].data[i];
    for (int i = 0; i < entries; i++)
        solver->x[number[i]] = -state[i];
    for (int a = 0; a < map->pin_count; a++)
        solver->x[number[map->pinned[a]]] = 0;
}

static const Front *top_of(const Substitution *solver, const Branch *branch)
{
    return &solver->fronts->dissection.fronts[branch->fronts.end - 1];
}

void substitution_forward(const Substitution *solver, const Branch *branch)
{
    const Front *top = top_of(solver, branch);
    int above = top->first_pivot + top->pivots;
    double *x = solver->x, *own = branch->own;
    for (int i = 0; i < top->contribution_size; i++)
        branch->update[top->contribution[i]] = 0;
    for (int c = 0; c < 2 && branch->children[c] != NO_BRANCH; c++) {
        const Branch *child = &solver->branches[branch->children[c]];
        const Front *front = top_of(solver, child);
        for (const int *entry = front->contribution;
             entry < front->contribution + front->contribution_size; entry++)
            (*entry < above ? x : branch->update)[*entry] += child->update[*entry];
    }
    for (int f = branch->fronts.first; f < branch->fronts.end; f++) {
        const Front *front = &solver->fronts->dissection.fronts[f];
        memcpy(own, x + front->first_pivot, (size_t)front->pivots * sizeof *x);
        memset(own + front->pivots, 0, (size_t)front->contribution_size * sizeof *x);
        cholesky_forward(factor_of(solver->fronts, f), own);
        for (int i = 0; i < front->pivots; i++)
            x[front->first_pivot + i] = i < front->fluxes ? -own[i] : own[i];
        for (int i = 0; i < front->contribution_size; i++)
            (front->contribution[i] < above ? x : branch->update)[front->contribution[i]] +=
                own[front->pivots + i];
    }
}

static int first_shared(const Substitution *solver)
{
    const CoarseMap *map = solver->fronts->map;
    return map->unknowns + map->flux_rows - map->shared_count;
}

void substitution_give_update(const Substitution *solver, double *update)
{
    const double *made = solver->branches[solver->count - 1].update;
    for (int i = 0, entry = first_shared(solver); i < solver->fronts->map->shared_count;
         i++, entry++)
        update[i] = solver->x[entry] + made[entry];
}

void substitution_take_solution(const Substitution *solver, const double *solution, const int *rows)
{
    for (int i = 0; i < solver->fronts->map->shared_count; i++)
        solver->x[first_shared(solver) + i] = solution[rows[i]];
}

void substitution_backward(const Substitution *solver, const Branch *branch)
{
    double *x = solver->x, *own = branch->own;
    for (int f = branch->fronts.end - 1; f >= branch->fronts.first; f--) {
        const Front *front = &solver->fronts->dissection.fronts[f];
        memcpy(own, x + front->first_pivot, (size_t)front->pivots * sizeof *x);
        for (int i = 0; i < front->contribution_size; i++)
            own[front->pivots + i] = x[front->contribution[i]];
        cholesky_backward(factor_of(solver->fronts, f), own);
        memcpy(x + front->first_pivot, own, (size_t)front->pivots * sizeof *x);
    }
}

void substitution_unload(const Substitution *solver, double *state, const Piece *results, int count)
{
    const CoarseMap *map = solver->fronts->map;
    const int *number = solver->fronts->dissection.number, *index = map->index;
    for (int i = 0; i < map->unknowns; i++)
        state[map->unknowns + map->flux_rows + i] = solver->x[number[i]];
    for (int p = 0; p < count; p++)
        for (size_t i = 0; i < results[p].length; i++)
            results[p].data[i] = solver->x[number[*index++]];
}

CoarseOutcome fronts_outcome(const Fronts *fronts, const double *state)
{
    const CoarseMap *map = fronts->map;
    CoarseOutcome outcome = {.move_square = coarse_move_square(map, state)};
    for (int f = 0; f < fronts->dissection.front_count; f++)
        outcome.shift = fronts->is_singular[f] ? DBL_EPSILON : outcome.shift;
    for (int i = 0; i < map->unknowns + map->flux_rows; i++)
        outcome.load_sum += fabs(state[i]);
    return outcome;
}
