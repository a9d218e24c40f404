#include "coarse/coarse.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "coarse/normal_equations.h"
#include "coarse/substitution.h"

/* A subtree is factored in one step if it has less work than the larger of these: flops, and part
 * of all. */
static const double SMALL_SUBTREE = 1e7, SMALL_PART = 1.0 / 48;

struct Coarse {
    Arena arena;
    CoarseMap map;
    CoarseTree factor_tree, solve_tree;
    NormalEquations *normal_equations; /* or NULL, and then the rest serves */
    Fronts fronts;
    Range *step_fronts; /* of each step of the factorization */
    Substitution substitution;
    const SharedFront *shared; /* or NULL */
    atomic_bool has_singular_strip;
};

static CoarseStep lone_step(double work)
{
    return (CoarseStep){{NO_STEP, NO_STEP}, NO_STEP, .work = work};
}

static bool analyse_normal_equations(Coarse *coarse, const Layout *layout, const Pins *pins)
{
    const int *cells = layout_order_all(layout, &coarse->arena);
    if (!cells || !coarse_map_create(&coarse->map, layout, cells, layout->rank_first[layout->ranks],
                                     pins, (SharedPorts){0}, &coarse->arena))
        return false;
    CoarseStep *steps = ARENA_NEW(&coarse->arena, CoarseStep, 2);
    coarse->normal_equations = normal_equations_create(&coarse->map);
    if (!steps || !coarse->normal_equations)
        return false;
    /* The fill is not known yet. It follows from the size, which is all that StarPU's model needs.
     */
    double size = (double)coarse_state_length(&coarse->map);
    steps[0] = lone_step(1e4 * size);
    steps[0].end_entry = SIZE_MAX;
    steps[1] = lone_step(100 * size);
    coarse->factor_tree = (CoarseTree){&steps[0], 1};
    coarse->solve_tree = (CoarseTree){&steps[1], 1};
    return true;
}

static void find_entries(const Fronts *fronts, const Front *front, CoarseStep *step)
{
    int lowest = fronts->map->cell_count, highest = -1;
    for (int place = front->cells.first; place < front->cells.end; place++) {
        lowest = min_int(lowest, fronts->dissection.cells[place]);
        highest = max_int(highest, fronts->dissection.cells[place]);
    }
    step->first_entry = fronts->matrix_start[lowest];
    step->end_entry = fronts->matrix_start[highest + 1];
}

/* Returns the step that ends with the front `root`. */
static int add_factor_steps(Coarse *coarse, int root, double small)
{
    const Front *fronts = coarse->fronts.dissection.fronts, *front = &fronts[root];
    CoarseTree *tree = &coarse->factor_tree;
    CoarseStep step = lone_step(front->work);
    bool is_leaf = front->work <= small || front->children[0] == NO_FRONT;
    if (is_leaf)
        find_entries(&coarse->fronts, front, &step);
    for (int c = 0; !is_leaf && c < 2; c++) {
        step.children[c] = add_factor_steps(coarse, front->children[c], small);
        step.work -= fronts[front->children[c]].work;
    }
    for (int c = 0; !is_leaf && c < 2; c++)
        tree->steps[step.children[c]].parent = tree->count;
    coarse->step_fronts[tree->count] = (Range){is_leaf ? front->first_below : root, root + 1};
    tree->steps[tree->count] = step;
    return tree->count++;
}

static void add_solve_steps(Coarse *coarse)
{
    _Static_assert((int)NO_BRANCH == (int)NO_STEP, "branches are steps");
    const Substitution *solver = &coarse->substitution;
    for (const Branch *branch = solver->branches; branch < solver->branches + solver->count;
         branch++) {
        double work = 0;
        for (int f = branch->fronts.first; f < branch->fronts.end; f++) {
            const Front *front = &coarse->fronts.dissection.fronts[f];
            work += front->pivots * (front->pivots + 2.0 * front->contribution_size);
        }
        coarse->solve_tree.steps[coarse->solve_tree.count++] =
            (CoarseStep){{branch->children[0], branch->children[1]}, branch->parent, .work = work};
    }
}

static bool analyse_fronts(Coarse *coarse, const Layout *layout, const Pins *pins,
                           double hidden_entries)
{
    Arena *arena = &coarse->arena;
    SharedPorts ports = {0};
    if (layout->ranks > 1 && !(coarse->shared = shared_fronts_create(layout, pins, &ports, arena)))
        return false;
    if (!coarse_map_create(&coarse->map, layout, layout->cells, layout->count, pins, ports,
                           arena) ||
        !fronts_create(&coarse->fronts, &coarse->map, layout, arena) ||
        !substitution_create(&coarse->substitution, &coarse->fronts, hidden_entries, arena))
        return false;
    int count = coarse->fronts.dissection.front_count;
    coarse->step_fronts = arena_reserve(arena, (size_t)count, sizeof(Range));
    coarse->factor_tree.steps = arena_reserve(arena, (size_t)count, sizeof(CoarseStep));
    coarse->solve_tree.steps = ARENA_NEW(arena, CoarseStep, coarse->substitution.count);
    if (!coarse->step_fronts || !coarse->factor_tree.steps || !coarse->solve_tree.steps)
        return false;
    double work = coarse->fronts.dissection.fronts[count - 1].work;
    add_factor_steps(coarse, count - 1, fmax(SMALL_SUBTREE, SMALL_PART * work));
    add_solve_steps(coarse);
    return true;
}

Coarse *coarse_analyse(const Layout *layout, const Pins *pins, SparseSolver solver,
                       double hidden_entries)
{
    Coarse *coarse = calloc(1, sizeof *coarse);
    if (coarse && (solver == SPARSE_FRONTS ? analyse_fronts(coarse, layout, pins, hidden_entries)
                                           : analyse_normal_equations(coarse, layout, pins)))
        return coarse;
    coarse_destroy(coarse);
    return NULL;
}

void coarse_destroy(Coarse *coarse)
{
    if (!coarse)
        return;
    normal_equations_destroy(coarse->normal_equations);
    fronts_free(&coarse->fronts);
    arena_free(&coarse->arena);
    free(coarse);
}

const CoarseMap *coarse_map(const Coarse *coarse)
{
    return &coarse->map;
}

CoarseTree coarse_factor_tree(const Coarse *coarse)
{
    return coarse->factor_tree;
}

CoarseTree coarse_solve_tree(const Coarse *coarse)
{
    return coarse->solve_tree;
}

bool coarse_factor(Coarse *coarse, int step, const Piece *pieces, Arena *scratch, Error *error)
{
    return coarse->normal_equations
               ? normal_equations_factor(coarse->normal_equations, pieces, error)
               : fronts_factor(&coarse->fronts, coarse->step_fronts[step], pieces, scratch);
}

bool coarse_solve(Coarse *coarse, bool start, const Piece *loads, int count, double *state,
                  const Piece *results, Error *error)
{
    if (coarse->normal_equations)
        return normal_equations_solve(coarse->normal_equations, start, loads, count, state, results,
                                      error);
    coarse_load(coarse, start, loads, count, state);
    coarse_forward(coarse, 0);
    coarse_backward(coarse, 0);
    coarse_unload(coarse, state, results, count);
    return true;
}

void coarse_load(Coarse *coarse, bool start, const Piece *loads, int count, double *state)
{
    substitution_load(&coarse->substitution, start, loads, count, state);
}

void coarse_forward(Coarse *coarse, int step)
{
    substitution_forward(&coarse->substitution, &coarse->substitution.branches[step]);
}

void coarse_backward(Coarse *coarse, int step)
{
    substitution_backward(&coarse->substitution, &coarse->substitution.branches[step]);
}

void coarse_unload(Coarse *coarse, double *state, const Piece *results, int count)
{
    substitution_unload(&coarse->substitution, state, results, count);
}

const SharedFront *coarse_shared_front(const Coarse *coarse)
{
    return coarse->shared;
}

Matrix coarse_contribution(const Coarse *coarse)
{
    const Fronts *fronts = &coarse->fronts;
    return matrix_at(fronts->contributions[fronts->dissection.front_count - 1],
                     coarse->map.shared_count, coarse->map.shared_count);
}

void coarse_drop_contribution(Coarse *coarse)
{
    fronts_free(&coarse->fronts);
}

void coarse_note_singular(Coarse *coarse)
{
    atomic_store(&coarse->has_singular_strip, true);
}

void coarse_give_update(const Coarse *coarse, double *update)
{
    substitution_give_update(&coarse->substitution, update);
}

void coarse_take_solution(Coarse *coarse, const double *solution)
{
    substitution_take_solution(&coarse->substitution, solution, coarse->shared->parent_rows);
}

CoarseCost coarse_cost(const Coarse *coarse)
{
    return coarse->normal_equations
               ? normal_equations_cost(coarse->normal_equations)
               : (CoarseCost){coarse->fronts.dissection.flops,
                              (double)(coarse->fronts.entries * sizeof(double))};
}

CoarseOutcome coarse_outcome(const Coarse *coarse, const double *state)
{
    if (coarse->normal_equations)
        return normal_equations_outcome(coarse->normal_equations, state);
    CoarseOutcome outcome = fronts_outcome(&coarse->fronts, state);
    outcome.shift = atomic_load(&coarse->has_singular_strip) ? DBL_EPSILON : outcome.shift;
    return outcome;
}
