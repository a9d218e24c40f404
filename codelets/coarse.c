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

static bool coarse_solve(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const Piece *loads = task_pieces(task, a->inputs), *results = task_pieces(task, a->results);
    double *state = task_data(task, a->solver.state);
    if (!loads || !results)
        return false;
    if (!a->solver.fronts)
        return coarse_problem_solve(a->solver.problem, a->start, loads, a->inputs.count, state,
                                    results, task->error);
    const Substitution *solver = a->solver.substitution;
    if (a->inputs.count > 0)
        substitution_load(solver, a->start, loads, a->inputs.count, state);
    if (solver->count == 1) {
        substitution_forward(solver, solver->branches);
        substitution_backward(solver, solver->branches);
    }
    if (a->results.count > 0)
        substitution_unload(solver, state, results, a->results.count);
    return true;
}

typedef struct {
    const Substitution *solver;
    const Branch *branch;
    bool forward, backward;
} Passes;

static bool coarse_branch(const Task *task, const void *arguments)
{
    (void)task;
    const Passes *passes = arguments;
    if (passes->forward)
        substitution_forward(passes->solver, passes->branch);
    if (passes->backward)
        substitution_backward(passes->solver, passes->branch);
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
    CODELET(solve_codelet, "coarse_solve", .cpu = coarse_solve, .role = ROLE_COARSE_SOLVE);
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
                       (is_whole ? 200 : 4) * (double)arguments.solver.state->length};
    task_submit(graph, &solve_codelet, label, &arguments, sizeof arguments);
}

static void insert_branch(Graph *graph, CoarseSolver solver, int index, bool forward)
{
    const Branch *branch = &solver.substitution->branches[index];
    if (!forward)
        task_reads(graph, solver.branches[branch->parent]);
    else if (branch->children[0] == NO_BRANCH)
        task_reads(graph, solver.state);
    for (int c = 0; forward && c < 2 && branch->children[c] != NO_BRANCH; c++)
        task_reads(graph, solver.branches[branch->children[c]]);
    task_updates(graph, solver.branches[index]);
    const Front *top = &solver.fronts->dissection.fronts[branch->fronts.end - 1];
    double work = branch->children[0] == NO_BRANCH ? 1000.0 * (top->cells.end - top->cells.first)
                                                   : 2.0 * front_rows(top) * top->pivots;
    Passes passes = {solver.substitution, branch, forward, !forward || branch->parent == NO_BRANCH};
    task_submit(graph, &branch_codelet, (TaskLabel){PRIORITY_COARSE, TRACE_NONE, work}, &passes,
                sizeof passes);
}

void insert_coarse_solve(Graph *graph, CoarseSolver solver, bool start, Pieces loads,
                         Pieces results)
{
    int branches = solver.fronts ? solver.substitution->count : 1;
    if (branches == 1) {
        insert_solve(graph, (Arguments){solver, start, loads, results});
        return;
    }
    insert_solve(graph, (Arguments){solver, start, .inputs = loads});
    for (int b = 0; b < branches; b++)
        insert_branch(graph, solver, b, true);
    for (int b = branches - 2; b >= 0; b--)
        insert_branch(graph, solver, b, false);
    task_reads_all(graph, solver.branches, branches);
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
