/* The coarse factorization: a task for each step of its tree. */
#include "codelets/coarse_tasks.h"

typedef struct {
    Coarse *problem;
    int step;
    Pieces matrices;
    Range read; /* of those pieces */
} Arguments;

static bool factor_step(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    Piece *pieces = ARENA_NEW(task->scratch, Piece, a->matrices.count);
    if (!pieces)
        return false;
    for (int i = 0; i < a->matrices.count; i++) {
        const Buffer *buffer = a->matrices.buffers[i];
        bool is_read = i >= a->read.first && i < a->read.end;
        pieces[i] = (Piece){is_read ? task_data(task, buffer) : NULL, buffer->length};
    }
    return coarse_factor(a->problem, a->step, pieces, task->scratch, task->error);
}

static Codelet codelet =
    CODELET(codelet, "coarse_factor", .cpu = factor_step, .phase = PHASE_COARSE);

static Range pieces_of(const CoarseStep *step, Pieces matrices)
{
    Range pieces = {0, 0};
    for (size_t end = 0; pieces.end < matrices.count && end < step->end_entry;) {
        end += matrices.buffers[pieces.end++]->length;
        pieces.first += end <= step->first_entry;
    }
    return pieces;
}

void insert_coarse_factor(Graph *graph, CoarseSolver solver, Pieces matrices)
{
    CoarseTree tree = coarse_factor_tree(solver.problem);
    for (int s = 0; s < tree.count; s++) {
        const CoarseStep *step = &tree.steps[s];
        Arguments arguments = {solver.problem, s, matrices, pieces_of(step, matrices)};
        task_reads_all(graph, matrices.buffers + arguments.read.first,
                       arguments.read.end - arguments.read.first);
        for (int c = 0; c < 2 && step->children[c] != NO_STEP; c++)
            task_reads(graph, solver.factor_steps[step->children[c]]);
        task_writes(graph, step->parent == NO_STEP ? solver.state : solver.factor_steps[s]);
        task_submit(graph, &codelet, (TaskLabel){PRIORITY_COARSE, TRACE_NONE, step->work},
                    &arguments, sizeof arguments);
    }
}
