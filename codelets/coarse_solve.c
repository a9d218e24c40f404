#include "codelets/interface_tasks.h"

#include "kernels/vectors.h"

typedef struct {
    CoarseSolver solver;
    bool start;
    Pieces inputs, results;
} Arguments;

static Piece *task_pieces(const Task *task, Pieces pieces)
{
    Piece *found = ARENA_NEW(task->scratch, Piece, pieces.count + 1);
    for (int i = 0; found && i < pieces.count; i++)
        found[i] = (Piece){task_data(task, pieces.buffers[i]), pieces.buffers[i]->length};
    return found;
}

static bool solve_or_end(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const Piece *loads = task_pieces(task, a->inputs), *results = task_pieces(task, a->results);
    double *state = task_data(task, a->solver.state);
    if (!loads || !results)
        return false;
    if (a->results.count == 0)
        coarse_load(a->solver.problem, a->start, loads, a->inputs.count, state);
    else if (a->inputs.count == 0)
        coarse_unload(a->solver.problem, state, results, a->results.count);
    else
        return coarse_solve(a->solver.problem, a->start, loads, a->inputs.count, state, results,
                            task->error);
    return true;
}

typedef struct {
    Coarse *problem;
    int step;
    bool forward, backward;
} Passes;

static bool coarse_branch(const Task *task, const void *arguments)
{
    (void)task;
    const Passes *passes = arguments;
    if (passes->forward)
        coarse_forward(passes->problem, passes->step);
    if (passes->backward)
        coarse_backward(passes->problem, passes->step);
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
    CODELET(solve_codelet, "coarse_solve", .cpu = solve_or_end, .role = ROLE_COARSE_SOLVE);
static Codelet accept_codelet = CODELET(accept_codelet, "coarse_accept", .cpu = coarse_accept);

static Codelet branch_codelet =
    CODELET(branch_codelet, "coarse_branch", .cpu = coarse_branch, .role = ROLE_COARSE_SOLVE);

/* The whole solve; or, without loads or without results, one end of it. */
static void insert_solve(Graph *graph, Arguments arguments)
{
    bool is_whole = arguments.inputs.count > 0 && arguments.results.count > 0;
    task_reads_all(graph, arguments.inputs.buffers, arguments.inputs.count);
    task_updates(graph, arguments.solver.state);
    task_writes_all(graph, arguments.results.buffers, arguments.results.count);
    TaskLabel label = {PRIORITY_COARSE, TRACE_NONE,
                       is_whole ? coarse_solve_tree(arguments.solver.problem).steps[0].work
                                : 4 * (double)arguments.solver.state->length};
    task_submit(graph, &solve_codelet, label, &arguments, sizeof arguments);
}

static void insert_branch(Graph *graph, CoarseSolver solver, int index, bool forward)
{
    const CoarseStep *step = &coarse_solve_tree(solver.problem).steps[index];
    if (!forward)
        task_reads(graph, solver.solve_steps[step->parent]);
    else if (step->children[0] == NO_STEP)
        task_reads(graph, solver.state);
    for (int c = 0; forward && c < 2 && step->children[c] != NO_STEP; c++)
        task_reads(graph, solver.solve_steps[step->children[c]]);
    task_updates(graph, solver.solve_steps[index]);
    Passes passes = {solver.problem, index, forward, !forward || step->parent == NO_STEP};
    task_submit(graph, &branch_codelet, (TaskLabel){PRIORITY_COARSE, TRACE_NONE, step->work},
                &passes, sizeof passes);
}

void insert_coarse_solve(Graph *graph, CoarseSolver solver, bool start, Pieces loads,
                         Pieces results)
{
    int branches = coarse_solve_tree(solver.problem).count;
    if (branches == 1) {
        insert_solve(graph, (Arguments){solver, start, loads, results});
        return;
    }
    insert_solve(graph, (Arguments){solver, start, .inputs = loads});
    for (int b = 0; b < branches; b++)
        insert_branch(graph, solver, b, true);
    for (int b = branches - 2; b >= 0; b--)
        insert_branch(graph, solver, b, false);
    task_reads_all(graph, solver.solve_steps, branches);
    insert_solve(graph, (Arguments){solver, start, .results = results});
}

void insert_coarse_accept(Graph *graph, const Batch *batch, Buffer *result, Buffer *unknowns)
{
    task_reads(graph, result);
    task_updates(graph, unknowns);
    task_submit(graph, &accept_codelet,
                (TaskLabel){PRIORITY_CHAIN, batch->index, (double)result->length},
                &(Move){result, unknowns}, sizeof(Move));
}
