#include "codelets/factors.h"

#include "kernels/tuned.h"

/* In doubles. Rows of zeros make each column of the data start on a cache line. */
enum { LINE = 8 };

Matrix take_matrix(double *storage, size_t *used, int rows, int columns)
{
    Matrix matrix = matrix_at(storage ? storage + *used : NULL, rows, columns);
    *used += (area(rows, columns) + LINE - 1) / LINE * LINE;
    return matrix;
}

static int neumann_columns(const CellClass *class, const SpacePlan *plan)
{
    return plan->method == METHOD_NN ? class->rows[FINE_VALUES] : 0;
}

bool has_neumann_sweep(const SpacePlan *plan)
{
    return plan->method == METHOD_NN && plan->scheme == SCHEME_PAPER;
}

static int neumann_conditions(const CellClass *class, const SpacePlan *plan)
{
    return has_neumann_sweep(plan) ? class_values(class) : 0;
}

size_t balance_offset(const CellClass *class)
{
    return (size_t) class->data_rows + (size_t)class_values(class) +
           (size_t) class->rows[FINE_VALUES];
}

size_t scales_length(const CellClass *class, const Layout *layout)
{
    if (layout->plan->fit == FIT_ENERGY)
        return (size_t) class->data_rows + MAX_DIMENSION + (size_t)class_side_rows(class, layout);
    return balance_offset(class) +
           (layout->plan->conserves
                ? (size_t)(class->data_rows + class_fluxes(class) + layout_columns(layout) + 1)
                : 0);
}

static Panel energy_panel_at(const CellClass *class, const Layout *layout, double *storage)
{
    int neurons = layout->plan->neurons;
    Panel panel = {0};
    panel.data = take_matrix(storage, &panel.size, neurons + class_values(class), neurons);
    panel.sides = take_matrix(storage, &panel.size, class_side_rows(class, layout), neurons);
    return panel;
}

Panel panel_at(const CellClass *class, const Layout *layout, int first, int width, double *storage)
{
    const SpacePlan *plan = layout->plan;
    if (plan->fit == FIT_ENERGY)
        return energy_panel_at(class, layout, storage);
    int block_rows = reflector_block_rows(width, layout_columns(layout));
    Panel panel = {.first = first,
                   .dirichlet.conditions = class_values(class),
                   .neumann.conditions = neumann_conditions(class, plan)};
    int neumann_rows =
        has_neumann_sweep(plan) ? panel.neumann.conditions + neumann_columns(class, plan) : 0;
    int data_rows = plan->ridge > 0
                        ? class->data_rows + first + width
                        : ceil_div(max_int(class->data_rows, layout_columns(layout)), LINE) * LINE;
    panel.data = take_matrix(storage, &panel.size, data_rows, width);
    panel.data_blocks = take_matrix(storage, &panel.size, block_rows, width);
    panel.dirichlet.rows =
        take_matrix(storage, &panel.size, class_sweep_rows(class, layout), width);
    panel.dirichlet.blocks = take_matrix(storage, &panel.size, block_rows, width);
    panel.neumann.rows = take_matrix(storage, &panel.size, neumann_rows, width);
    panel.neumann.blocks = take_matrix(storage, &panel.size, neumann_rows ? block_rows : 0, width);
    return panel;
}

Response response_at(const CellClass *class, const Layout *layout, double *storage)
{
    const SpacePlan *plan = layout->plan;
    int values = class_values(class), fine = neumann_columns(class, plan);
    Response response = {0};
    if (plan->fit == FIT_ENERGY) {
        response.dirichlet = response.gram = take_matrix(storage, &response.size, values, values);
        return response;
    }
    response.z = take_matrix(storage, &response.size, layout_columns(layout), values);
    response.dirichlet =
        take_matrix(storage, &response.size, class_sweep_rows(class, layout), values);
    response.gram = take_matrix(storage, &response.size, values, values);
    response.neumann =
        take_matrix(storage, &response.size, neumann_conditions(class, plan) + fine, fine);
    return response;
}

static Panel group_panel(const Group *group, int class_index, int panel, double *storage)
{
    const Layout *layout = group->layout;
    int first = panel * group->panel_width;
    return panel_at(&layout->classes[class_index], layout, first,
                    min_int(group->panel_width, layout_columns(layout) - first), storage);
}

Panel group_panel_shape(const Group *group, int class_index, int panel)
{
    return group_panel(group, class_index, panel, NULL);
}

static const ClassOffsets *offsets_of(const Group *group, int class_index)
{
    return &group->offsets[class_index - group->classes.first];
}

Panel task_panel(const Task *task, const Group *group, int class_index, int panel)
{
    double *storage = task_data(task, group->panels[panel]);
    return group_panel(group, class_index, panel, storage + offsets_of(group, class_index)->panel);
}

Response task_response(const Task *task, const Group *group, int class_index)
{
    double *storage = task_data(task, group->responses);
    return response_at(&group->layout->classes[class_index], group->layout,
                       storage + offsets_of(group, class_index)->response);
}

double *task_row_scales(const Task *task, const Group *group, int class_index)
{
    return (double *)task_data(task, group->scales) + offsets_of(group, class_index)->scale;
}

Matrix panel_reflectors(const Panel *panel)
{
    return matrix_rows(panel->data, panel->first, panel->data.rows - panel->first);
}

Matrix panel_row_of(const Panel *panel, const Panel *other)
{
    return matrix_rows(other->data, panel->first, panel->data.columns);
}

bool device_can_factor(const Group *group, int panel)
{
    return group_panel_shape(group, group->classes.first, panel).data_blocks.rows <=
           HOUSEHOLDER_BLOCK;
}

double panel_reflection_flops(const Panel *panel)
{
    double rows = panel->data.rows - panel->first, width = panel->data.columns;
    return (4 * rows - 2 * width) * width;
}

/* A condition's row is reflected, and an output's only updated. */
double sweep_flops(Sweep sweep)
{
    return 2 * (double)area(sweep.rows.rows + sweep.conditions, sweep.rows.columns);
}

double group_work(const Group *group, int panel, double per_entry)
{
    return per_entry * (double)group->panels[panel]->length;
}

bool blame_features(const Group *group, Error *error)
{
    const Problem *problem = group->operators->problem;
    Place place = problem->options.given[OPTION_WEIGHT_RANGE]
                      ? problem->options.place[OPTION_WEIGHT_RANGE]
                      : (Place){.source = problem->path};
    return RAISE_AT(error, place,
                    "a subdomain's least-squares problem is exactly singular or overflows: keep "
                    "--weight-range near 1, and state the problem in units that keep its numbers "
                    "between 1e-50 and 1e50");
}
