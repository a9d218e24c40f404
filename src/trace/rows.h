/* The rows of a run's chart, which are the same in each of its panels. */
#ifndef DDELM_TRACE_ROWS_H
#define DDELM_TRACE_ROWS_H

#include "trace/index.h"

enum { MOST_SHOWN_WORKERS = 64 };

typedef enum { ROW_WORKER, ROW_TRANSFERS, ROW_MESSAGES, ROW_SUBMISSION, ROW_KINDS } RowKind;

typedef struct {
    RowKind kind;
    size_t worker; /* of ROW_WORKER */
    int rank;
    const char *label;
    int top, height;
} Row;

typedef struct {
    Row items[MOST_SHOWN_WORKERS * ROW_KINDS]; /* by rank */
    int count, worker_count, height;
} Rows;

void rows_lay_out(Rows *rows, const TraceIndex *index);

/* NULL if it is not shown. */
const Row *row_of_worker(const Rows *rows, size_t worker);
const Row *row_of_rank(const Rows *rows, int rank, RowKind kind);

static inline double row_middle(const Row *row)
{
    return row->top + 0.5 * row->height;
}

#endif
