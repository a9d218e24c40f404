/* The coarse factorization: one task with CHOLMOD, and a tree of them by nested dissection. */
#include "codelets/interface_tasks.h"

/* A subtree is one task if it has less work than the larger of these: flops, and part of all. */
static const double SMALL_SUBTREE = 1e7, SMALL_PART = 1.0 / 48;

typedef struct {
    CoarseSolver solver;
    Pieces matrices;
    Range fronts, pieces; /* that the task reads */
} Arguments;

static bool coarse_factor(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    Piece *pieces = ARENA_NEW(task->scratch, Piece, a->matrices.count);
    if (!pieces)
        return false;
    for (int i = 0; i < a->matrices.count; i++) {
        const Buffer *buffer = a->matrices.buffers[i];
        bool is_read = i >= a->pieces.first && i < a->pieces.end;
        pieces[i] = (Piece){is_read ? task_data(task, buffer) : NULL, buffer->length};
    }
    return a->solver.fronts ? fronts_factor(a->solver.fronts, a->fronts, pieces, task->scratch)
                            : coarse_problem_factor(a->solver.problem, pieces, task->error);
}

static Codelet codelet =
    CODELET(codelet, "coarse_factor", .cpu = coarse_factor, .phase = PHASE_COARSE);

static Range pieces_under(const Fronts *fronts, const Front *front, Pieces matrices)
{
    int lowest = fronts->map->cell_count, highest = 0;
    for (int place = front->cells.first; place < front->cells.end; place++) {
        lowest = min_int(lowest, fronts->dissection.cells[place]);
        highest = max_int(highest, fronts->dissection.cells[place]);
    }
    Range pieces = {0, 0};
    for (size_t end = 0; pieces.end < matrices.count && end < fronts->matrix_start[highest + 1];) {
        end += matrices.buffers[pieces.end++]->length;
        pieces.first += end <= fronts->matrix_start[lowest];
    }
    return pieces;
}

/* `done` stands for the subtree's factors in the graph. */
static void insert_subtree(Graph *graph, Arguments arguments, int root, double small, Buffer *done,
                           Pool *pool)
{
    const Fronts *fronts = arguments.solver.fronts;
    const Front *front = &fronts->dissection.fronts[root];
    TaskLabel label = {PRIORITY_COARSE, TRACE_NONE, front->work};
    if (front->work <= small || front->children[0] == NO_FRONT) {
        arguments.fronts = (Range){front->first_below, root + 1};
        arguments.pieces = pieces_under(fronts, front, arguments.matrices);
        task_reads_all(graph, arguments.matrices.buffers + arguments.pieces.first,
                       arguments.pieces.end - arguments.pieces.first);
    } else {
        Buffer *children[] = {buffer_create(pool, 0), buffer_create(pool, 0)};
        if (pool->out_of_memory) {
            graph_fail_for_memory(graph);
            return;
        }
        for (int c = 0; c < 2; c++) {
            insert_subtree(graph, arguments, front->children[c], small, children[c], pool);
            label.work -= fronts->dissection.fronts[front->children[c]].work;
        }
        arguments.fronts = (Range){root, root + 1};
        task_reads_all(graph, children, 2);
    }
    task_writes(graph, done);
    task_submit(graph, &codelet, label, &arguments, sizeof arguments);
}

void insert_coarse_factor(Graph *graph, CoarseSolver solver, Pieces matrices, Pool *pool)
{
    Arguments arguments = {.solver = solver, .matrices = matrices};
    if (solver.fronts) {
        int root = solver.fronts->dissection.front_count - 1;
        double small = SMALL_PART * solver.fronts->dissection.fronts[root].work;
        insert_subtree(graph, arguments, root, small > SMALL_SUBTREE ? small : SMALL_SUBTREE,
                       solver.state, pool);
        return;
    }
    arguments.pieces.end = matrices.count;
    task_reads_all(graph, matrices.buffers, matrices.count);
    task_writes(graph, solver.state);
    /* The fill is not known yet. It follows from the size, which is all that the model needs. */
    TaskLabel label = {PRIORITY_COARSE, TRACE_NONE, 1e4 * (double)solver.state->length};
    task_submit(graph, &codelet, label, &arguments, sizeof arguments);
}
