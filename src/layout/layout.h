/* Which rank has which cells, in what order, and which of them are equal. A cell's place in its
 * rank's order is its position. Nothing here depends on the number of workers, so neither does the
 * order of any sum. */
#ifndef DDELM_LAYOUT_LAYOUT_H
#define DDELM_LAYOUT_LAYOUT_H

#include "layout/collocation.h"
#include "layout/singularities.h"

/* Positions, or classes, from `first` up to `end`. */
typedef struct {
    int first, end;
} Range;

static inline int range_size(Range range)
{
    return range.end - range.first;
}

static inline bool range_holds(Range range, int item)
{
    return item >= range.first && item < range.end;
}

/* Cells with the same matrices. */
typedef struct {
    int cell;      /* one of them */
    int data_rows; /* interior and boundary */
    int rows[ROW_KINDS];
    int64_t signature; /* the same in any layout on one mesh, with the same plan */
} CellClass;

/* An interface vector lists each cell's own entries, so it holds a shared entry once for each of
 * its cells. A cell's coarse entries are its coarse values, then its coarse fluxes. */
typedef enum { VECTOR_COARSE, VECTOR_VALUES, VECTOR_FLUXES, VECTOR_KINDS } VectorKind;

typedef struct {
    const Collocation *collocation;
    const Operators *operators; /* only where they vary matters, which tells the classes apart */
    const SpacePlan *plan;
    int rank, ranks;
    const double *rank_weights;
    int batch_size; /* cells, at the most */
} LayoutRequest;

typedef struct {
    const Collocation *collocation;
    const Operators *operators;
    const SpacePlan *plan;
    int batch_size;
    int dimension, field_count, condition_count;

    int rank, ranks;
    int *all_cells;  /* rank by rank; only this one's are in their order */
    int *rank_first; /* into all_cells, with one more for the end */
    int *owner;      /* of each cell */

    int count;
    const int *cells; /* by position */
    int *position;    /* of each of this rank's cells */
    int *class_index; /* by position */
    CellClass *classes;
    int class_count;
    /* The cells of an iteration's task: compact, and sorted by class. */
    Range *batches;
    int batch_count;
    size_t *start[VECTOR_KINDS]; /* by position, with one more for the end */
} Layout;

bool layout_create(Layout *layout, const LayoutRequest *request, Arena *arena);
/* The cells of all ranks, each's in its own order. NULL if there is no memory. */
const int *layout_order_all(const Layout *layout, Arena *arena);

/* A cell's unknowns: a coefficient for each neuron, field after field. */
static inline int layout_columns(const Layout *layout)
{
    return layout->plan->neurons * layout->field_count;
}

/* Whether a cell has singular features, which no device knows. */
static inline bool layout_is_singular(const Layout *layout, int cell)
{
    return cell_singular_features(layout->collocation->decomposition, cell, NULL) > 0;
}

/* The sizes of any cell, of any rank. */
CellClass cell_class(const Layout *layout, int cell);

static inline int class_values(const CellClass *class)
{
    return class->rows[COARSE_VALUES] + class->rows[FINE_VALUES];
}

static inline int class_fluxes(const CellClass *class)
{
    return class->rows[COARSE_FLUXES] + class->rows[FINE_FLUXES];
}

/* Its values, its fluxes, and the sink of its balance if it has one. */
static inline int class_sweep_rows(const CellClass *class, const Layout *layout)
{
    return class_values(class) + class_fluxes(class) + layout->plan->conserves;
}

/* Those of its data rows that lie on the boundary. */
static inline int class_side_rows(const CellClass *class, const Layout *layout)
{
    return class->data_rows -
           collocation_inside_points(layout->collocation, class->cell) * layout->field_count;
}

int class_entries(const CellClass *class, VectorKind kind);

/* Neighbouring positions of one class: their vectors stand side by side as one matrix. */
typedef struct {
    int first, count;
    int class_index;
    const CellClass *class;
    int cell; /* that stands for them */
} Run;

/* The run from `first` on, within `range`; its count is 0 at the range's end. */
Run layout_run(const Layout *layout, Range range, int first);
#define FOR_EACH_RUN(run, layout, range)                                                           \
    for (Run run = layout_run(layout, range, (range).first); (run).count > 0;                      \
         (run) = layout_run(layout, range, (run).first + (run).count))

/* Sides with equal rows share their classes, but not their data or their fluxes. The cells of these
 * runs are also on the same sides. */
Run layout_side_run(const Layout *layout, Range range, int first);
#define FOR_EACH_SIDE_RUN(run, layout, range)                                                      \
    for (Run run = layout_side_run(layout, range, (range).first); (run).count > 0;                 \
         (run) = layout_side_run(layout, range, (run).first + (run).count))

/* Where `position` starts in the vector of `range`. */
static inline size_t layout_offset(const Layout *layout, VectorKind kind, Range range, int position)
{
    return layout->start[kind][position] - layout->start[kind][range.first];
}

static inline size_t layout_length(const Layout *layout, VectorKind kind, Range range)
{
    return layout_offset(layout, kind, range, range.end);
}

#endif
