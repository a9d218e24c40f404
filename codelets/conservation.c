#include "codelets/conservation.h"

#include <math.h>

#include "kernels/vectors.h"

/* All integrals get one weight for a unit of lost flux. The interior has more points than a face,
 * and a weight already. */
static double mean_factor(const Collocation *collocation, const RowBlock *block)
{
    if (block->role == ROWS_INTERIOR)
        return collocation->mean_weight /
               (collocation->interior_weight * sqrt(collocation->inside_rule.count));
    return block->source->has_derivatives ? collocation->mean_weight : 1;
}

void find_mean_directions(const Layout *layout, const CellRows *rows, double *directions)
{
    for (const RowBlock *block = rows->blocks; block < rows->blocks + rows->data_block_count;
         block++) {
        size_t count = (size_t)block->patch->count;
        double factor = mean_factor(layout->collocation, block), *v = directions;
        directions += count;
        if (factor <= 1)
            continue;
        for (size_t i = 0; i < count; i++)
            v[i] = block->patch->measure[i] / block->patch->measure[0] *
                   (block->scale[0] / block->scale[i]);
        double length = sqrt((factor - 1) / vector_dot(count, v, v));
        for (size_t i = 0; i < count; i++)
            v[i] *= length;
    }
}

void weigh_means(const Task *task, const Group *group, int class_index, Matrix columns)
{
    const Layout *layout = group->layout;
    const Collocation *collocation = layout->collocation;
    const CellClass *class = &layout->classes[class_index];
    const double *directions =
        task_row_scales(task, group, class_index) + mean_directions_offset(class);
    int inside = rule_points(&collocation->inside_rule, layout->dimension);
    int on_face = rule_points(&collocation->face_rule, layout->dimension - 1);
    for (int first = 0, count; collocation->mean_weight > 0 && first < class->data_rows;
         first += count) {
        const double *v = directions + first;
        count = first < inside * layout->field_count ? inside : on_face;
        for (int j = 0; v[0] != 0 && j < columns.columns; j++) {
            double *column = matrix_column(columns, j) + first;
            vector_combine((size_t)count, vector_dot((size_t)count, v, column), v, 1, column);
        }
    }
}
