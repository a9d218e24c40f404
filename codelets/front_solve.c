/* A solve with a shared front. Forward, its members multiply the loads by their strips of L⁻¹;
 * backward, they multiply by the transposes, and the head adds their terms. */
#include "codelets/front_tasks.h"

#include <string.h>

#include "coarse/strips.h"
#include "kernels/vectors.h"

typedef struct {
    const FrontBuffers *buffers;
    int rank;
} Arguments;

static Matrix column_at(double *data, int rows)
{
    return matrix_at(data, rows, 1);
}

static Matrix inverse_of(const Task *task, const FrontBuffers *buffers, int strip)
{
    return strip_panel(buffers->front, strip, task_data(task, buffers->inverses[strip]));
}

static void add_update(const SharedFront *child, int rank, const double *update, double *loads)
{
    for (int s = child->pivot_strips; s < child->strip_count; s++) {
        Strip strip = child->strips[s];
        for (int row = strip.rows.first; strip.rank == rank && row < strip.rows.end; row++)
            loads[child->parent_rows[row - child->pivots]] += *update++;
    }
}

static bool front_gather(const Task *task, const void *arguments)
{
    const FrontBuffers *buffers = ((const Arguments *)arguments)->buffers;
    double *loads = task_data(task, buffers->loads);
    memset(loads, 0, buffers->loads->length * sizeof *loads);
    for (int c = 0; c < 2; c++) {
        const FrontBuffers *child = buffers->children[c];
        for (int m = 0; m < range_size(child->front->members); m++)
            add_update(child->front, child->front->members.first + m,
                       task_data(task, child->updates[m]), loads);
    }
    return true;
}

static bool front_forward(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const SharedFront *front = a->buffers->front;
    double *loads = task_data(task, a->buffers->loads);
    double *halfway = task_data(task, a->buffers->halfway);
    double *update = task_data(task, a->buffers->updates[a->rank - front->members.first]);
    for (int s = 0; s < front->strip_count; s++) {
        Range rows = front->strips[s].rows;
        if (front->strips[s].rank != a->rank)
            continue;
        Matrix inverse = inverse_of(task, a->buffers, s), input = column_at(loads, inverse.columns);
        if (s < front->pivot_strips) {
            matrix_multiply(rows.first < front->fluxes ? -1 : 1, inverse, AS_IS, input, 0,
                            column_at(halfway + rows.first, inverse.rows));
            continue;
        }
        memcpy(update, loads + rows.first, (size_t)inverse.rows * sizeof *update);
        matrix_multiply(1, inverse, AS_IS, input, 1, column_at(update, inverse.rows));
        update += inverse.rows;
    }
    return true;
}

/* Sets the rows after the pivots. */
static void take_from_parent(const Task *task, const FrontBuffers *buffers, double *vector)
{
    const SharedFront *front = buffers->front;
    const double *above = buffers->parent ? task_data(task, buffers->parent->solution) : NULL;
    for (int row = front->pivots; above && row < front->rows; row++)
        vector[row] = above[front->parent_rows[row - front->pivots]];
}

static bool front_backward(const Task *task, const void *arguments)
{
    const Arguments *a = arguments;
    const SharedFront *front = a->buffers->front;
    double *halfway = task_data(task, a->buffers->halfway);
    double *terms = task_data(task, a->buffers->terms[a->rank - front->members.first]);
    take_from_parent(task, a->buffers, halfway);
    memset(terms, 0, (size_t)front->pivots * sizeof *terms);
    for (int s = 0; s < front->strip_count; s++) {
        if (front->strips[s].rank != a->rank)
            continue;
        Matrix inverse = inverse_of(task, a->buffers, s);
        matrix_multiply(1, inverse, TRANSPOSED,
                        column_at(halfway + front->strips[s].rows.first, inverse.rows), 1,
                        column_at(terms, inverse.columns));
    }
    return true;
}

static bool front_sum(const Task *task, const void *arguments)
{
    const FrontBuffers *buffers = ((const Arguments *)arguments)->buffers;
    double *solution = task_data(task, buffers->solution);
    size_t pivots = (size_t)buffers->front->pivots;
    memcpy(solution, task_data(task, buffers->terms[0]), pivots * sizeof *solution);
    for (int m = 1; m < range_size(buffers->front->members); m++)
        vector_combine(pivots, 1, task_data(task, buffers->terms[m]), 1, solution);
    take_from_parent(task, buffers, solution);
    return true;
}

static Codelet gather_codelet =
    CODELET(gather_codelet, "front_gather", .cpu = front_gather, .role = ROLE_COARSE_SOLVE);
static Codelet forward_codelet =
    CODELET(forward_codelet, "front_forward", .cpu = front_forward, .role = ROLE_COARSE_SOLVE);
static Codelet backward_codelet =
    CODELET(backward_codelet, "front_backward", .cpu = front_backward, .role = ROLE_COARSE_SOLVE);
static Codelet sum_codelet =
    CODELET(sum_codelet, "front_sum", .cpu = front_sum, .role = ROLE_COARSE_SOLVE);

static void submit(Graph *graph, Codelet *codelet, Arguments arguments, double flops)
{
    task_submit(graph, codelet, (TaskLabel){PRIORITY_COARSE, TRACE_NONE, flops}, &arguments,
                sizeof arguments);
}

/* Returns the flops of a product with them. */
static double reads_inverses(Graph *graph, const FrontBuffers *buffers)
{
    double flops = 0;
    for (int s = 0; s < buffers->front->strip_count; s++)
        if (buffers->inverses[s]) {
            task_reads(graph, buffers->inverses[s]);
            flops += 2 * (double)buffers->inverses[s]->length;
        }
    return flops;
}

void insert_front_gather(Graph *graph, const FrontBuffers *buffers)
{
    for (int c = 0; c < 2; c++)
        task_reads_all(graph, buffers->children[c]->updates,
                       range_size(buffers->children[c]->front->members));
    task_writes(graph, buffers->loads);
    submit(graph, &gather_codelet, (Arguments){.buffers = buffers}, buffers->front->rows);
}

void insert_front_forward(Graph *graph, const FrontBuffers *buffers, int rank)
{
    task_reads(graph, buffers->loads);
    task_writes(graph, buffers->halfway);
    task_writes(graph, buffers->updates[rank - buffers->front->members.first]);
    submit(graph, &forward_codelet, (Arguments){buffers, rank}, reads_inverses(graph, buffers));
}

void insert_front_backward(Graph *graph, const FrontBuffers *buffers, int rank)
{
    if (buffers->parent)
        task_reads(graph, buffers->parent->solution);
    task_updates(graph, buffers->halfway);
    task_writes(graph, buffers->terms[rank - buffers->front->members.first]);
    submit(graph, &backward_codelet, (Arguments){buffers, rank}, reads_inverses(graph, buffers));
}

void insert_front_sum(Graph *graph, const FrontBuffers *buffers)
{
    int members = range_size(buffers->front->members);
    if (buffers->parent)
        task_reads(graph, buffers->parent->solution);
    task_reads_all(graph, buffers->terms, members);
    task_writes(graph, buffers->solution);
    submit(graph, &sum_codelet, (Arguments){.buffers = buffers},
           (double)members * buffers->front->pivots);
}
