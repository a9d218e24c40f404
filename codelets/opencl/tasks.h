/* What the codelets do on a device, and the arguments that they share with the CPU's versions. */
#ifndef DDELM_CODELETS_OPENCL_TASKS_H
#define DDELM_CODELETS_OPENCL_TASKS_H

#include "codelets/interface_tasks.h"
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

#endif
