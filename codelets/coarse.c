#include "codelets/interface_tasks.h"

#include "kernels/vectors.h"

typedef struct {
    CoarseSolver solver;
    bool start;
    Pieces inputs, results;
} Arguments;

static Piece *task_pieces(const Task *task, Pieces pieces)
{
    Piece *found = ARENA_NEW(task->scratch, Piece, pieces.count);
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
    fronts_solve(a->solver.fronts, a->start, loads, a->inputs.count, state, results);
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

void insert_coarse_solve(Graph *graph, CoarseSolver solver, bool start, Pieces loads,
                         Pieces results)
{
    task_reads_all(graph, loads.buffers, loads.count);
    task_updates(graph, solver.state);
    task_writes_all(graph, results.buffers, results.count);
    task_submit(graph, &solve_codelet,
                (TaskLabel){PRIORITY_COARSE, TRACE_NONE, 200 * (double)solver.state->length},
                &(Arguments){solver, start, loads, results}, sizeof(Arguments));
}

void insert_coarse_accept(Graph *graph, const Batch *batch, Buffer *result, Buffer *unknowns)
{
    task_reads(graph, result);
    task_updates(graph, unknowns);
    task_submit(graph, &accept_codelet,
                (TaskLabel){PRIORITY_CHAIN, batch->index, (double)result->length},
                &(Move){result, unknowns}, sizeof(Move));
}
