/* Where the factorizations are stored, in the groups of classes that tasks take together. */
#ifndef DDELM_CODELETS_FACTORS_H
#define DDELM_CODELETS_FACTORS_H

#include "kernels/reduction.h"
#include "layout/layout.h"
#include "task/task.h"

/* Where a class starts in its group's buffers. */
typedef struct {
    size_t panel, scale, response;
} ClassOffsets;

/* A group has several classes, or several panels, never both. */
typedef struct {
    const Layout *layout;
    const Operators *operators;
    Range classes;
    int batch;      /* in which it first appears */
    bool is_cached; /* an earlier system has factored it */
    int panel_count, panel_width;
    Buffer **panels;
    Buffer *scales; /* of each class's data rows, of its Neumann problem's rows; then the terms of
                       its balance */
    Buffer *responses;
    Buffer *tables;        /* of the energy fit, which all groups share; else NULL */
    ClassOffsets *offsets; /* from the group's first class on */
} Group;

/* Some columns of a class's matrices. */
typedef struct {
    int first; /* column */
    /* The interior and boundary rows, padded with zeros to at least the number of columns. A ridge
     * adds a row for each column; a panel stores those up to its own last, as the rest stay 0. */
    Matrix data, data_blocks;
    /* All values, then all fluxes, then the sink if the cells conserve. */
    Sweep dirichlet;
    /* The coarse values and fine fluxes, then the fine values. Empty without that sweep. */
    Sweep neumann;
    /* The energy fit has only this and `data`. That holds the Cholesky factor's first columns, of
     * the form in the coefficients and the moments; this takes the sides' data to the load. */
    Matrix sides;
    size_t size; /* in doubles */
} Panel;

/* How a class answers to unit values on its interface. The energy fit has only `gram`, which is its
 * Schur complement. */
typedef struct {
    Matrix z;         /* Qᵀ of them: the coefficients are R⁻¹ z */
    Matrix dirichlet; /* [W; -D] */
    Matrix gram;      /* WᵀW */
    Matrix neumann;   /* for unit fine fluxes, with -P in its last rows */
    size_t size;
} Response;

/* Takes the next matrix from `storage`, which may be NULL, and keeps each aligned to a cache line.
 */
Matrix take_matrix(double *storage, size_t *used, int rows, int columns);

/* The paper's P comes from its K̄. The balanced scheme's follows from W and D. */
bool has_neumann_sweep(const SpacePlan *plan);
size_t balance_offset(const CellClass *class);
size_t scales_length(const CellClass *class, const Layout *layout);

/* With NULL storage these give only the shapes and the size. */
Panel panel_at(const CellClass *class, const Layout *layout, int first, int width, double *storage);
Response response_at(const CellClass *class, const Layout *layout, double *storage);

Panel group_panel_shape(const Group *group, int class_index, int panel);
Panel task_panel(const Task *task, const Group *group, int class_index, int panel);
Response task_response(const Task *task, const Group *group, int class_index);
double *task_row_scales(const Task *task, const Group *group, int class_index);

/* The panel's data rows from its diagonal down, and the rows of R beside its diagonal in `other`.
 */
Matrix panel_reflectors(const Panel *panel);
Matrix panel_row_of(const Panel *panel, const Panel *other);

/* A device makes reflectors only in narrow blocks, though it applies any. */
bool device_can_factor(const Group *group, int panel);

/* The flops of applying a panel's reflectors, or one of its sweeps, to one column. */
double panel_reflection_flops(const Panel *panel);
double sweep_flops(Sweep sweep);

/* The flops of a step that does `per_entry` of them for each entry of a panel. */
double group_work(const Group *group, int panel, double per_entry);

/* Sets the error for a factorization that gave infinities, and returns false. */
bool blame_features(const Group *group, Error *error);

#endif
