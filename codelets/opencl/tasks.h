/* What the codelets do on a device, and the arguments that they share with the CPU's versions. */
#ifndef DDELM_CODELETS_OPENCL_TASKS_H
#define DDELM_CODELETS_OPENCL_TASKS_H

#include "codelets/interface_tasks.h"
#include "codelets/load_tasks.h"
#include "codelets/solution_tasks.h"
#include "layout/network.h"
#include "layout/rows.h"

typedef struct {
    const Group *group;
    int panel;
} AssembleArguments;

/* The host's part of assembling a class: its evaluated rows, and the panel's neurons. */
bool assemble_prepare(const Task *task, const AssembleArguments *arguments, int class_index,
                      CellRows *rows, Network *network);
/* The scales of the data rows, one block after the other. */
bool assemble_scales(const Task *task, const Group *group, const CellClass *class,
                     const CellRows *rows, const Network *network, double *scales);

/* Of the QR and the sweeps. Only an update has a later panel. */
typedef struct {
    const Group *group;
    int panel, later;
} PanelArguments;

typedef struct {
    const Batch *batch;
    Buffer *coarse_matrices; /* or NULL */
} PackArguments;

/* The next free place in each output, and the slice that has been reached. */
typedef struct {
    const Batch *batch;
    const Slice *slice;
    double *blocks[BLOCK_COUNT];
    double *coarse_matrices;
} PackCursor;

PackCursor pack_cursor(const Task *task, const PackArguments *arguments);
/* That of each run in turn. */
const Group *pack_group(PackCursor *cursor, Run run);

/* One matrix above another, which may be empty. */
typedef struct {
    Matrix upper, lower;
} Stack;

/* Where a response has a block, but for its columns of zeros; and its [H_ΠΠ; D_ΠΠ]. */
Stack response_block(const CellClass *class, const Response *response, OperatorBlock block);
Stack response_coarse_matrix(const CellClass *class, const Response *response);

typedef struct {
    const Slice *slice;
    const Group *group;
    const Data *data;
    SliceLoad load;
    Buffer *coefficients, *loads;
} ProjectArguments;

/* The host's part of a projection. The cursor is set only for a residual, and lies in the task's
 * scratch. So does `data`: the run's scaled data rows, a column for each cell. `loads` gets what
 * the sweep starts with. */
bool project_gather_jumps(const Task *task, const ProjectArguments *arguments,
                          MomentCursor *cursor);
bool project_sample(const Task *task, const ProjectArguments *arguments, Run run,
                    MomentCursor *cursor, Matrix *data, Matrix loads);

typedef struct {
    const Batch *batch;
    const Slice *slice;
    Unknowns unknowns;
    Buffer *coefficients;
} RecoverArguments;

typedef struct {
    const Batch *batch;
    OperatorBlock block;
    Orientation orientation;
    Product product;
} ProductArguments;

static inline VectorKind product_input_kind(const ProductArguments *a)
{
    return a->orientation == AS_IS ? block_column_kind(a->block) : block_row_kind(a->block);
}

static inline VectorKind product_output_kind(const ProductArguments *a)
{
    return a->orientation == AS_IS ? block_row_kind(a->block) : block_column_kind(a->block);
}

/* These exist only with OpenCL: name them through ON_DEVICE. */
TaskFunction assemble_on_device, product_on_device, evaluate_on_device;
TaskFunction qr_panel_on_device, qr_update_on_device, reduce_panel_on_device,
    reduce_update_on_device, reduce_interface_on_device, pack_operator_on_device;
TaskFunction project_data_on_device, recover_on_device;

#endif
