/* A rank's own part of a coarse solve: one task, or one for each end and each branch's pass. */
#include "codelets/coarse_tasks.h"

#include "kernels/vectors.h"

/* What a task does, in this order. */
enum { LOADS = 1, FORWARD = 2, GIVES = 4, TAKES = 8, BACKWARD = 16, UNLOADS = 32 };
enum { WHOLE = LOADS | FORWARD | BACKWARD | UNLOADS };

typedef struct {
    CoarseSolver solver;
    bool start;
    Pieces loads, results;
    Buffer *shared; /* the update that it gives, or the solution that it takes */
    int parts, step;
} Arguments;

static Piece *task_pieces(const Task *task, Pieces pieces, bool are_named)
{
    Piece *found = ARENA_NEW(task->scratch, Piece, pieces.count + 1);
    for (int i = 0; found && are_named && i < pieces.count; i++)
        found[i] = (Piece){task_data(task, pieces.buffers[i]), pieces.buffers[i]->length};
    return found;
}

static bool solve_parts(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    Coarse *problem = a->solver.problem;
    const Piece *loads = task_pieces(task, a->loads, a->parts & LOADS);
    const Piece *results = task_pieces(task, a->results, a->parts & UNLOADS);
    double *state = a->parts & (LOADS | UNLOADS) ? task_data(task, a->solver.state) : NULL;
    if (!loads || !results)
        return false;
    if (a->parts == WHOLE)
        return coarse_solve(problem, a->start, loads, a->loads.count, state, results, task->error);
    if (a->parts & LOADS)
        coarse_load(problem, a->start, loads, a->loads.count, state);
    if (a->parts & FORWARD)
        coarse_forward(problem, a->step);
    if (a->parts & GIVES)
        coarse_give_update(problem, task_data(task, a->shared));
    if (a->parts & TAKES)
        coarse_take_solution(problem, task_data(task, a->shared));
    if (a->parts & BACKWARD)
        coarse_backward(problem, a->step);
    if (a->parts & UNLOADS)
        coarse_unload(problem, state, results, a->results.count);
    return true;
}

typedef struct {
    Buffer *result, *unknowns;
} Move;

static bool coarse_accept(const Task *task, const void *arguments)
{
    const Move *move = arguments;
    vector_combine(move->result->length, 1, task_data(task, move->result), 1,
                   task_data(task, move->unknowns));
    return true;
}

static Codelet solve_codelet =
    CODELET(solve_codelet, "coarse_solve", .cpu = solve_parts, .role = ROLE_COARSE_SOLVE);
static Codelet branch_codelet =
    CODELET(branch_codelet, "coarse_branch", .cpu = solve_parts, .role = ROLE_COARSE_SOLVE);
static Codelet accept_codelet = CODELET(accept_codelet, "coarse_accept", .cpu = coarse_accept);

static void follow_the_tree(Graph *graph, const Arguments *a)
{
    const CoarseStep *step = &coarse_solve_tree(a->solver.problem).steps[a->step];
    if (!(a->parts & FORWARD) && step->parent != NO_STEP)
        task_reads(graph, a->solver.solve_steps[step->parent]);
    if (a->parts & FORWARD && step->children[0] == NO_STEP)
        task_reads(graph, a->solver.state);
    for (int c = 0; a->parts & FORWARD && c < 2 && step->children[c] != NO_STEP; c++)
        task_reads(graph, a->solver.solve_steps[step->children[c]]);
    task_updates(graph, a->solver.solve_steps[a->step]);
}

static void insert_parts(Graph *graph, Arguments a, int parts, int step)
{
    a.parts = parts;
    a.step = step;
    bool is_end = parts & (LOADS | UNLOADS);
    task_reads_all(graph, a.loads.buffers, parts & LOADS ? a.loads.count : 0);
    task_writes_all(graph, a.results.buffers, parts & UNLOADS ? a.results.count : 0);
    if (parts & (GIVES | TAKES))
        (parts & GIVES ? task_writes : task_reads)(graph, a.shared);
    if (is_end)
        task_updates(graph, a.solver.state);
    else
        follow_the_tree(graph, &a);
    int passes = !!(parts & FORWARD) + !!(parts & BACKWARD);
    double work = passes * coarse_solve_tree(a.solver.problem).steps[step].work +
                  (is_end ? (double)a.solver.state->length : 0);
    task_submit(graph, is_end ? &solve_codelet : &branch_codelet,
                (TaskLabel){PRIORITY_COARSE, TRACE_NONE, work}, &a, sizeof a);
}

/* The root does `at_root`, and all that lies before or after that follows from it. */
static void insert_passes(Graph *graph, Arguments a, int at_root)
{
    int root = coarse_solve_tree(a.solver.problem).count - 1;
    int ends = (at_root & FORWARD ? LOADS : 0) | (at_root & BACKWARD ? UNLOADS : 0);
    if (root == 0) {
        insert_parts(graph, a, at_root | ends, 0);
        return;
    }
    if (ends & LOADS)
        insert_parts(graph, a, LOADS, 0);
    for (int step = 0; ends & LOADS && step < root; step++)
        insert_parts(graph, a, FORWARD, step);
    insert_parts(graph, a, at_root, root);
    if (!(ends & UNLOADS))
        return;
    for (int step = root - 1; step >= 0; step--)
        insert_parts(graph, a, BACKWARD, step);
    task_reads_all(graph, a.solver.solve_steps, root + 1);
    insert_parts(graph, a, UNLOADS, 0);
}

void insert_coarse_solve(Graph *graph, CoarseSolver solver, bool start, Pieces loads,
                         Pieces results)
{
    insert_passes(graph, (Arguments){solver, start, loads, .results = results}, FORWARD | BACKWARD);
}

void insert_coarse_forward(Graph *graph, CoarseSolver solver, bool start, Pieces loads,
                           Buffer *update)
{
    insert_passes(graph, (Arguments){solver, start, loads, .shared = update}, FORWARD | GIVES);
}

void insert_coarse_backward(Graph *graph, CoarseSolver solver, Buffer *solution, Pieces results)
{
    insert_passes(graph, (Arguments){solver, .results = results, .shared = solution},
                  TAKES | BACKWARD);
}

void insert_coarse_accept(Graph *graph, const Batch *batch, Buffer *result, Buffer *unknowns)
{
    task_reads(graph, result);
    task_updates(graph, unknowns);
    task_submit(graph, &accept_codelet,
                (TaskLabel){PRIORITY_CHAIN, batch->index, (double)result->length},
                &(Move){result, unknowns}, sizeof(Move));
}
