#include "codelets/slice.h"

static int flux_rows(const Layout *layout, const CellClass *class)
{
    return class_values(class) + class_side_rows(class, layout);
}

static size_t flux_offset(const Slice *slice, int position)
{
    size_t offset = area(layout_columns(slice->layout), slice_size(slice));
    Range before = {slice->cells.first,
                    slice->layout->plan->fit == FIT_ENERGY ? position : slice->cells.first};
    FOR_EACH_RUN (run, slice->layout, before)
        offset += area(flux_rows(slice->layout, run.class), run.count);
    return offset;
}

size_t slice_coefficients_length(const Slice *slice)
{
    return flux_offset(slice, slice->cells.end);
}

Matrix task_passed_fluxes(const Task *task, const Slice *slice, Buffer *coefficients, Run run)
{
    return matrix_at((double *)task_data(task, coefficients) + flux_offset(slice, run.first),
                     flux_rows(slice->layout, run.class), run.count);
}

Matrix task_coefficients(const Task *task, const Slice *slice, Buffer *coefficients, Run run)
{
    Matrix all =
        matrix_at(task_data(task, coefficients), layout_columns(slice->layout), slice_size(slice));
    return matrix_columns(all, run.first - slice->cells.first, run.count);
}

static size_t load_offset(const Slice *slice, int position)
{
    size_t offset = slice->layout->plan->conserves ? (size_t)(position - slice->cells.first) : 0;
    for (int kind = 0; kind < VECTOR_KINDS; kind++)
        offset += layout_offset(slice->layout, (VectorKind)kind, slice->cells, position);
    return offset;
}

size_t slice_loads_length(const Slice *slice)
{
    return load_offset(slice, slice->cells.end);
}

Matrix task_loads(const Task *task, const Slice *slice, Buffer *loads, Run run)
{
    return matrix_at((double *)task_data(task, loads) + load_offset(slice, run.first),
                     class_sweep_rows(run.class, slice->layout), run.count);
}
