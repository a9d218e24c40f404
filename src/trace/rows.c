#include "trace/rows.h"

enum { ROW_GAP = 2, RANK_GAP = 9, THIN_ROW = 10 };

static bool ran_coarse_solve(const TraceIndex *index, size_t worker)
{
    const Trace *trace = index->trace;
    for (size_t s = index->first_span[worker]; s < index->first_span[worker + 1]; s++)
        if (trace->codelets[trace->tasks[index->spans[s].task].codelet].role == ROLE_COARSE_SOLVE)
            return true;
    return false;
}

/* Of too many workers, keeps those that ran the coarse solve, and the first of the others. */
static int choose_workers(const TraceIndex *index, size_t *workers)
{
    int others = MOST_SHOWN_WORKERS, count = 0;
    for (size_t w = 0; w < index->trace->worker_count && others > 0; w++)
        others -= ran_coarse_solve(index, w);
    for (size_t w = 0; w < index->trace->worker_count && count < MOST_SHOWN_WORKERS; w++)
        if (ran_coarse_solve(index, w) || others-- > 0)
            workers[count++] = w;
    return count;
}

static void add_row(Rows *rows, Row row)
{
    if (rows->count > 0)
        rows->height += rows->items[rows->count - 1].rank == row.rank ? ROW_GAP : RANK_GAP;
    row.top = rows->height;
    rows->height += row.height;
    rows->items[rows->count++] = row;
}

void rows_lay_out(Rows *rows, const TraceIndex *index)
{
    static const char *const labels[ROW_KINDS] = {[ROW_TRANSFERS] = "transfers",
                                                  [ROW_MESSAGES] = "messages",
                                                  [ROW_SUBMISSION] = "submission"};
    const Trace *trace = index->trace;
    size_t workers[MOST_SHOWN_WORKERS];
    int count = choose_workers(index, workers), height = count <= 4 ? 32 : count <= 8 ? 22 : 14;
    *rows = (Rows){.worker_count = count};
    bool has[ROW_KINDS] = {[ROW_MESSAGES] = index->ranks > 1, [ROW_SUBMISSION] = true};
    for (int i = 0; i < count; i++) {
        const TraceWorker *worker = &trace->workers[workers[i]];
        add_row(rows, (Row){ROW_WORKER, workers[i], worker->rank, worker->name, .height = height});
        has[ROW_TRANSFERS] |= worker_kind(worker) != WORKER_CPU;
        if (trace->has_only_tasks ||
            (i + 1 < count && trace->workers[workers[i + 1]].rank == worker->rank))
            continue;
        for (RowKind kind = ROW_TRANSFERS; kind < ROW_KINDS; kind++)
            if (has[kind])
                add_row(rows, (Row){kind, 0, worker->rank, labels[kind], .height = THIN_ROW});
        has[ROW_TRANSFERS] = false;
    }
}

const Row *row_of_worker(const Rows *rows, size_t worker)
{
    for (const Row *row = rows->items; row < rows->items + rows->count; row++)
        if (row->kind == ROW_WORKER && row->worker == worker)
            return row;
    return NULL;
}

const Row *row_of_rank(const Rows *rows, int rank, RowKind kind)
{
    for (const Row *row = rows->items; row < rows->items + rows->count; row++)
        if (row->kind == kind && row->rank == rank)
            return row;
    return NULL;
}
