/* Gives a log's transfers their places in the task graph. */
#ifndef DDELM_TASK_TRANSFER_LINKS_H
#define DDELM_TASK_TRANSFER_LINKS_H

#include "task/task_log.h"

typedef struct {
    int64_t transfer;
    LogNode node;
    int64_t is_source; /* the transfer waited for the node; otherwise the node, a task, for it */
} TransferLink;

typedef struct {
    TraceCopy
        *copies; /* one for each of the log's transfers, with StarPU's number for the worker */
    TransferLink *links;
    size_t link_count;
} LinkedTransfers;

/* Of a finished log. False if there is no memory. */
bool transfers_link(const TaskLog *log, int rank, LinkedTransfers *linked, Arena *arena);

#endif
