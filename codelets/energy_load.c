#include "codelets/energy_load.h"

#include <string.h>

#include "codelets/energy_tables.h"
#include "kernels/cholesky.h"
#include "kernels/vectors.h"

static EnergyTables task_tables(const Task *task, const Group *group)
{
    return energy_tables_at(group->layout, task_data(task, group->tables));
}

void energy_load_data(const Task *task, const Group *group, Run run, Matrix data, Matrix products,
                      Matrix fluxes)
{
    Matrix inside = task_tables(task, group).values;
    Matrix sides = task_panel(task, group, run.class_index, 0).sides;
    matrix_multiply(1, inside, TRANSPOSED, matrix_rows(data, 0, inside.rows), 0, products);
    matrix_multiply(1, sides, TRANSPOSED, matrix_rows(data, inside.rows, sides.rows), 1, products);
    const double *penalties = task_energy_scales(task, group, run.class_index).penalties;
    for (int cell = 0; cell < run.count; cell++)
        for (int i = 0; i < sides.rows; i++)
            matrix_column(fluxes, cell)[fluxes.rows - sides.rows + i] =
                penalties[i] * matrix_column(data, cell)[inside.rows + i];
}

bool energy_load_errors(const Task *task, const Group *group, Run run, Matrix coefficients,
                        const CellMeasures *errors, Matrix products)
{
    EnergyTables tables = task_tables(task, group);
    const double *conductances = task_energy_scales(task, group, run.class_index).conductances;
    Matrix own = matrix_new(task->scratch, products.rows, run.count);
    if (!own.data)
        return false;
    matrix_multiply(1, tables.triangle, AS_IS, coefficients, 0, own);
    for (int axis = 0; axis < group->layout->dimension; axis++)
        matrix_multiply(conductances[axis], tables.grams[axis], AS_IS, own, axis > 0, products);
    for (int i = 0; i < run.count; i++) {
        const CellMeasures *cell = &errors[group->layout->cells[run.first + i]];
        double lost = cell->energy / group->operators->conductance;
        double whole =
            vector_dot((size_t)own.rows, matrix_column(own, i), matrix_column(products, i));
        matrix_scale(whole > lost ? lost / whole : 1, matrix_columns(products, i, 1));
        matrix_column(products, i)[CONSTANT_NEURON] +=
            copysign(1, tables.triangle.data[0]) * cell->loss / group->operators->conductance;
    }
    return true;
}

bool energy_eliminate(const Task *task, const Group *group, Run run, Matrix products, Matrix loads)
{
    Matrix factor = task_panel(task, group, run.class_index, 0).data;
    size_t own = (size_t)factor.columns, shared = (size_t)loads.rows;
    double *x = ARENA_DOUBLES(task->scratch, own + shared);
    for (int cell = 0; x && cell < run.count; cell++) {
        memcpy(x, matrix_column(products, cell), own * sizeof *x);
        memset(x + own, 0, shared * sizeof *x);
        cholesky_forward(factor, x);
        memcpy(matrix_column(products, cell), x, own * sizeof *x);
        vector_combine(shared, -1, x + own, 0, matrix_column(loads, cell));
    }
    return x != NULL;
}

bool energy_recover(const Task *task, const Group *group, Run run, Matrix values, Matrix loads,
                    Matrix coefficients, Matrix fluxes)
{
    Panel panel = task_panel(task, group, run.class_index, 0);
    Matrix factor = panel.data;
    Matrix x = matrix_new(task->scratch, factor.rows, run.count);
    if (!x.data)
        return false;
    matrix_copy(coefficients, matrix_rows(x, 0, factor.columns));
    matrix_copy(values, matrix_rows(x, factor.columns, values.rows));
    for (int cell = 0; cell < run.count; cell++)
        cholesky_backward(factor, matrix_column(x, cell));
    matrix_copy(matrix_rows(x, 0, factor.columns), coefficients);
    Matrix inner = matrix_rows(fluxes, 0, values.rows);
    matrix_copy(loads, inner);
    matrix_multiply(1, task_response(task, group, run.class_index).gram, AS_IS, values, 1, inner);
    matrix_multiply(-1, panel.sides, AS_IS, coefficients, 1,
                    matrix_rows(fluxes, values.rows, panel.sides.rows));
    matrix_scale(group->operators->conductance, fluxes);
    matrix_divide_left(task_tables(task, group).triangle, coefficients);
    return true;
}
