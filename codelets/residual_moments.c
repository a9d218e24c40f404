#include "codelets/residual_moments.h"

#include "layout/moments.h"

static int data_rows(const Collocation *collocation, const Layout *layout, Run run)
{
    Face faces[MAX_FACES];
    int sides = 0;
    for (int face = cell_faces(collocation->decomposition, run.cell, faces); face > 0; face--)
        sides += faces[face - 1].neighbour == NO_CELL;
    return moment_count(layout->dimension) * layout->field_count +
           sides * moment_count(layout->dimension - 1) * layout->condition_count;
}

size_t residual_data_length(const Collocation *collocation, const Slice *slice)
{
    size_t length = 0;
    FOR_EACH_RUN (run, slice->layout, slice->cells)
        length += area(data_rows(collocation, slice->layout, run), run.count);
    return length;
}

static Matrix advance(double **next, int rows, int columns)
{
    Matrix taken = matrix_at(*next, rows, columns);
    *next += area(rows, columns);
    return taken;
}

RunMoments moments_of_run(MomentCursor *cursor, const Layout *layout, Run run, const CellRows *rows)
{
    int face_rows =
        (rows->block_count - rows->data_block_count) / 2 * moment_count(layout->dimension - 1);
    return (RunMoments){
        advance(&cursor->data, data_rows(cursor->collocation, layout, run), run.count),
        advance(&cursor->values, face_rows, run.count),
        advance(&cursor->fluxes, face_rows, run.count)};
}

static int block_dimension(const Layout *layout, const RowBlock *block)
{
    return layout->dimension - (block->face != INSIDE);
}

static Matrix take_rows(RunMoments *moments, const Layout *layout, const RowBlock *block)
{
    Matrix *rest = block->role == ROWS_FLUX         ? &moments->fluxes
                   : block->role == ROWS_CONTINUITY ? &moments->values
                                                    : &moments->data;
    Matrix taken = matrix_rows(*rest, 0, moment_count(block_dimension(layout, block)));
    *rest = matrix_rows(*rest, taken.rows, rest->rows - taken.rows);
    return taken;
}

bool moments_store(RunMoments *moments, const Layout *layout, const RowBlock *block, Matrix values,
                   Arena *scratch)
{
    Matrix own = take_rows(moments, layout, block);
    double *weights = moment_weights(block->patch, block_dimension(layout, block), scratch);
    if (weights)
        matrix_multiply(1, matrix_at(weights, values.rows, own.rows), TRANSPOSED, values, 0, own);
    return weights != NULL;
}

bool moments_expand(RunMoments *moments, const Layout *layout, const RowBlock *block, Matrix values,
                    Arena *scratch)
{
    Matrix own = take_rows(moments, layout, block);
    double *shapes = moment_shapes(block->patch, block_dimension(layout, block), scratch);
    if (shapes)
        matrix_multiply(1, matrix_at(shapes, values.rows, own.rows), AS_IS, own, 0, values);
    return shapes != NULL;
}
