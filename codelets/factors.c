#include "codelets/factors.h"

/* In doubles. Rows of zeros make each column of the data start on a cache line. */
enum { LINE = 8 };

/* Takes the next matrix from `storage`, and keeps each aligned to a cache line. */
static Matrix take(double *storage, size_t *used, int rows, int columns)
{
    Matrix matrix = matrix_at(storage ? storage + *used : NULL, rows, columns);
    *used += (area(rows, columns) + LINE - 1) / LINE * LINE;
    return matrix;
}

static int neumann_columns(const CellClass *class, const Options *options)
{
    return options->method == METHOD_NN ? class->rows[FINE_VALUES] : 0;
}

bool has_neumann_sweep(const Options *options)
{
    return options->method == METHOD_NN && options->scheme == SCHEME_PAPER;
}

static int neumann_conditions(const CellClass *class, const Options *options)
{
    return has_neumann_sweep(options) ? class_values(class) : 0;
}

size_t scales_length(const CellClass *class)
{
    return (size_t) class->data_rows + (size_t)class_values(class) +
           (size_t) class->rows[FINE_VALUES];
}

Panel panel_at(const CellClass *class, const Options *options, int first, int width,
               double *storage)
{
    int block_rows = reflector_block_rows(width, options->neurons);
    Panel panel = {.first = first,
                   .dirichlet.conditions = class_values(class),
                   .neumann.conditions = neumann_conditions(class, options)};
    int neumann_rows =
        has_neumann_sweep(options) ? panel.neumann.conditions + neumann_columns(class, options) : 0;
    int data_rows = options->ridge > 0
                        ? class->data_rows + first + width
                        : ceil_div(max_int(class->data_rows, options->neurons), LINE) * LINE;
    panel.data = take(storage, &panel.size, data_rows, width);
    panel.data_blocks = take(storage, &panel.size, block_rows, width);
    panel.dirichlet.rows =
        take(storage, &panel.size, class_values(class) + class_fluxes(class), width);
    panel.dirichlet.blocks = take(storage, &panel.size, block_rows, width);
    panel.neumann.rows = take(storage, &panel.size, neumann_rows, width);
    panel.neumann.blocks = take(storage, &panel.size, neumann_rows ? block_rows : 0, width);
    return panel;
}

Response response_at(const CellClass *class, const Options *options, double *storage)
{
    int values = class_values(class), fine = neumann_columns(class, options);
    Response response = {0};
    response.z = take(storage, &response.size, options->neurons, values);
    response.dirichlet = take(storage, &response.size, values + class_fluxes(class), values);
    response.gram = take(storage, &response.size, values, values);
    response.neumann =
        take(storage, &response.size, neumann_conditions(class, options) + fine, fine);
    return response;
}

static Panel group_panel(const Group *group, int class_index, int panel, double *storage)
{
    const Options *options = group->layout->options;
    int first = panel * group->panel_width;
    return panel_at(&group->layout->classes[class_index], options, first,
                    min_int(group->panel_width, options->neurons - first), storage);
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
    return response_at(&group->layout->classes[class_index], group->layout->options,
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

double group_work(const Group *group, int panel, double per_entry)
{
    return per_entry * (double)group->panels[panel]->length;
}

size_t slice_load_offset(const Slice *slice, int position)
{
    size_t offset = 0;
    for (int space = 0; space < SPACE_COUNT; space++)
        offset += layout_offset(slice->group->layout, (Space)space, slice->cells, position);
    return offset;
}

Matrix task_coefficients(const Task *task, const Slice *slice, Run run)
{
    Matrix all = matrix_at(task_data(task, slice->coefficients),
                           slice->group->layout->options->neurons, slice_size(slice));
    return matrix_columns(all, run.first - slice->cells.first, run.count);
}

Matrix task_loads(const Task *task, const Slice *slice, Run run)
{
    double *loads = task_data(task, slice->loads);
    return matrix_at(loads + slice_load_offset(slice, run.first),
                     class_values(run.class) + class_fluxes(run.class), run.count);
}

bool blame_features(const Layout *layout, Error *error)
{
    const Options *options = layout->options;
    Place place = options->given[OPTION_WEIGHT_RANGE]
                      ? options->place[OPTION_WEIGHT_RANGE]
                      : (Place){.source = layout->operators->problem->path};
    return RAISE_AT(error, place,
                    "a subdomain's least-squares problem is exactly singular or overflows: keep "
                    "--weight-range near 1, and state the problem in units that keep its numbers "
                    "between 1e-50 and 1e50");
}
