/* The interface operator's blocks and vectors, in the units in which the iteration takes them. */
#ifndef DDELM_CODELETS_BATCH_H
#define DDELM_CODELETS_BATCH_H

#include "codelets/factors.h"
#include "codelets/slice.h"
#include "kernels/packed.h"
#include "layout/exchange.h"

/* With H = WᵀW. Each is stored once for each run of the batch, one run after the other. */
typedef enum {
    BLOCK_GRAM,    /* H_ΔΔ */
    BLOCK_FLUX,    /* D_ΔΔ */
    BLOCK_LOAD,    /* [H_ΠΔ; D_ΠΔ] */
    BLOCK_EXTEND,  /* [D_ΔΠ 0] */
    BLOCK_NEUMANN, /* P */
    BLOCK_COUNT
} OperatorBlock;

VectorKind block_row_kind(OperatorBlock block);
VectorKind block_column_kind(OperatorBlock block);

typedef struct {
    const Layout *layout;
    int index;
    Range cells;
    bool is_for_devices; /* which take only whole blocks */
    const Slice *slices;
    int slice_count;
    const Group *groups;         /* all of them, by a slice's `group` */
    Buffer *const *loads;        /* all of them, by a slice's `index` */
    Buffer *blocks[BLOCK_COUNT]; /* BLOCK_NEUMANN is NULL unless the method is nn */
} Batch;

/* The block of a run, at `storage`. BLOCK_EXTEND may lack its columns of zeros. */
Packed block_at(const Batch *batch, OperatorBlock block, Run run, double *storage);

/* A run's part of a batch's vector, with a column for each cell. */
Matrix batch_columns(const Batch *batch, VectorKind kind, Run run, double *vector);

/* A vector whose entries are yet to be added up over the cells that share them. */
typedef struct {
    const Exchange *exchange;
    Buffer **parts;    /* each part's own terms, then those received from each peer */
    Buffer **outgoing; /* for each peer */
} SharedVector;

/* Names the buffers that a gather from `vector` needs. */
void task_reads_gather(Graph *graph, const SharedVector *vector, const Gather *gather);
/* Does that gather. False if there is no memory. */
bool task_gather(const Task *task, const SharedVector *vector, const Gather *gather, double *sum);
/* The sum's entries in a part, in the task's scratch, or NULL. */
double *task_assemble(const Task *task, const SharedVector *vector, int part);

/* Where the interface problem stands, on one batch. */
typedef struct {
    Buffer *fine;
    Buffer *coarse; /* only the values count among its entries */
} Unknowns;

/* A run's interface values, coarse and then fine, in the task's scratch. */
Matrix task_interface_values(const Task *task, const Batch *batch, Unknowns unknowns, Run run);

#endif
