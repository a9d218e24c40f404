#include "coarse/coarse.h"

#include <math.h>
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
};

static CoarseStep lone_step(double work)
{
    return (CoarseStep){{NO_STEP, NO_STEP}, NO_STEP, .work = work};
}

static bool analyse_normal_equations(Coarse *coarse)
{
    CoarseStep *steps = ARENA_NEW(&coarse->arena, CoarseStep, 2);
    coarse->normal_equations = normal_equations_create(&coarse->map);
    if (!steps || !coarse->normal_equations)
        return false;
    /* The fill is not known yet. It follows from the size, which is all that StarPU's model needs.
     */
    double size = (double)coarse_state_length(&coarse->map);
    steps[0] = lone_step(1e4 * size);
    steps[0].end_entry = SIZE_MAX;
    steps[1] = lone_step(200 * size);
    coarse->factor_tree = (CoarseTree){&steps[0], 1};
    coarse->solve_tree = (CoarseTree){&steps[1], 1};
    return true;
}

static void find_entries(const Fronts *fronts, const Front *front, CoarseStep *step)
{
    int lowest = fronts->map->cell_count, highest = 0;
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
        const Front *top = &coarse->fronts.dissection.fronts[branch->fronts.end - 1];
        double work = branch->children[0] == NO_BRANCH
                          ? 1000.0 * (top->cells.end - top->cells.first)
                          : 2.0 * front_rows(top) * top->pivots;
        coarse->solve_tree.steps[coarse->solve_tree.count++] =
            (CoarseStep){{branch->children[0], branch->children[1]}, branch->parent, .work = work};
    }
    if (solver->count == 1)
        coarse->solve_tree.steps[0].work = 200 * (double)coarse_state_length(&coarse->map);
}

static bool analyse_fronts(Coarse *coarse, const Layout *layout, double hidden_entries)
{
    Arena *arena = &coarse->arena;
    if (!fronts_create(&coarse->fronts, &coarse->map, layout, arena) ||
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
    if (coarse && coarse_map_create(&coarse->map, layout, pins, &coarse->arena) &&
        (solver == SPARSE_FRONTS ? analyse_fronts(coarse, layout, hidden_entries)
                                 : analyse_normal_equations(coarse)))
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

CoarseOutcome coarse_outcome(const Coarse *coarse, const double *state)
{
    return coarse->normal_equations ? normal_equations_outcome(coarse->normal_equations, state)
                                    : fronts_outcome(&coarse->fronts, state);
}
