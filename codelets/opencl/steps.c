#include "codelets/opencl/steps.h"

#include <stdlib.h>
#include <string.h>

enum { OPERANDS = 4 };

/* What the steps of one launch have in common, in the order in which launches are sorted. */
typedef struct {
    int position;
    Kernel kernel;
    cl_mem memories[OPERANDS];
} Launch;

struct ListedStep {
    Step step;
    Launch launch;
    const ListedStep *previous;
};

struct Input {
    Matrix matrix;
    size_t first;
    const Input *previous;
};

View view_of(cl_mem memory, const double *origin, Matrix matrix)
{
    return (View){memory,
                  .at = {matrix.data - origin, matrix.rows, matrix.columns, 1, matrix.stride}};
}

View view_rows(View a, int first, int count)
{
    a.at.first += (Offset)first * a.at.row_step;
    a.at.rows = count;
    return a;
}

View view_columns(View a, int first, int count)
{
    a.at.first += (Offset)first * a.at.column_step;
    a.at.columns = count;
    return a;
}

View view_transposed(View a)
{
    a.at = (DeviceView){a.at.first, a.at.columns, a.at.rows, a.at.column_step, a.at.row_step};
    return a;
}

View view_reversed(View a)
{
    a = view_rows(a, a.at.rows - 1, a.at.rows);
    a.at.row_step = -a.at.row_step;
    return a;
}

View view_diagonal(View a)
{
    a.at = (DeviceView){a.at.first, min_int(a.at.rows, a.at.columns), 1,
                        a.at.row_step + a.at.column_step, 0};
    return a;
}

View view_repeated(View column, int count)
{
    column.at.columns = count;
    column.at.column_step = 0;
    return column;
}

void steps_start_chain(Steps *steps)
{
    steps->position = 0;
}

/* A step that is left out keeps its position, so that the chains stay abreast. */
void steps_add(Steps *steps, Step step)
{
    int position = steps->position++;
    if (step.groups == 0)
        return;
    ListedStep *listed = ARENA_NEW(steps->arena, ListedStep, 1);
    steps->is_out_of_memory |= !listed;
    if (!listed)
        return;
    *listed = (ListedStep){step, {position, .kernel = step.kernel}, steps->last};
    steps->last = listed;
    steps->count++;
}

static View take_view(Stage stage, size_t *used, int rows, int columns)
{
    View view = {.stage = stage, .at = {(Offset)*used, rows, columns, 1, rows}};
    *used += area(rows, columns);
    return view;
}

View steps_matrix(Steps *steps, int rows, int columns)
{
    return take_view(STAGE_WORK, &steps->work_length, rows, columns);
}

View steps_input(Steps *steps, Matrix matrix)
{
    Input *input = ARENA_NEW(steps->arena, Input, 1);
    Matrix copy = matrix_new(steps->arena, matrix.rows, matrix.columns);
    if (input && copy.data) {
        matrix_copy(matrix, copy);
        *input = (Input){copy, steps->input_length, steps->inputs};
        steps->inputs = input;
    } else {
        steps->is_out_of_memory = true;
    }
    return take_view(STAGE_NUMBERS, &steps->input_length, matrix.rows, matrix.columns);
}

View steps_alarm(Steps *steps)
{
    if (steps->alarm.at.rows == 0)
        steps->alarm = steps_input(steps, matrix_at(&(double){0}, 1, 1));
    return steps->alarm;
}

static int compare_launches(const void *one, const void *other)
{
    const Launch *a = &((const ListedStep *)one)->launch, *b = &((const ListedStep *)other)->launch;
    if (a->position != b->position)
        return a->position - b->position;
    if (a->kernel != b->kernel)
        return (int)a->kernel - (int)b->kernel;
    return memcmp(a->memories, b->memories, sizeof a->memories);
}

static void sort_by_launch(const Steps *steps, const cl_mem *stages, ListedStep *sorted)
{
    ListedStep *next = sorted;
    for (const ListedStep *listed = steps->last; listed; listed = listed->previous, next++) {
        const Step *step = &listed->step;
        const View *views[OPERANDS] = {&step->a, &step->b, &step->c, &step->d};
        *next = *listed;
        for (int i = 0; i < OPERANDS; i++)
            next->launch.memories[i] =
                views[i]->memory ? views[i]->memory : stages[views[i]->stage];
    }
    qsort(sorted, (size_t)steps->count, sizeof *sorted, compare_launches);
}

static void fill_table(const ListedStep *sorted, int count, DeviceStep *table)
{
    for (int i = 0; i < count; i++) {
        const Step *s = &sorted[i].step;
        table[i] = (DeviceStep){s->a.at, s->b.at, s->c.at, s->d.at, s->alpha, s->beta, s->mode, 0};
        if (i > 0 && compare_launches(&sorted[i - 1], &sorted[i]) == 0)
            table[i].first_group = table[i - 1].first_group + sorted[i - 1].step.groups;
    }
}

static void launch(Device *device, const Launch *shared, cl_mem table, int first, int count,
                   int groups)
{
    KernelArgument arguments[] = {ARGUMENT(cl_mem, table),
                                  ARGUMENT(int, first),
                                  ARGUMENT(int, count),
                                  ARGUMENT(cl_mem, shared->memories[0]),
                                  ARGUMENT(cl_mem, shared->memories[1]),
                                  ARGUMENT(cl_mem, shared->memories[2]),
                                  ARGUMENT(cl_mem, shared->memories[3])};
    device_launch(device, shared->kernel, (Grid){{groups, 1}, {DEVICE_LANES, 1}}, arguments,
                  COUNT_OF(arguments));
}

bool steps_run(Steps *steps)
{
    Device *device = steps->device;
    int count = steps->count;
    double *inputs = ARENA_DOUBLES(steps->arena, steps->input_length);
    ListedStep *sorted = ARENA_NEW(steps->arena, ListedStep, count);
    DeviceStep *table = ARENA_NEW(steps->arena, DeviceStep, count);
    if (steps->is_out_of_memory || !inputs || !sorted || !table)
        return false;
    for (const Input *input = steps->inputs; input; input = input->previous)
        matrix_copy(input->matrix,
                    matrix_at(inputs + input->first, input->matrix.rows, input->matrix.columns));
    cl_mem stages[STAGE_COUNT] = {
        [STAGE_NUMBERS] =
            device_stage(device, STAGE_NUMBERS, inputs, steps->input_length * sizeof *inputs),
        [STAGE_WORK] = device_stage(device, STAGE_WORK, NULL, steps->work_length * sizeof(double))};
    steps->alarm.memory = stages[STAGE_NUMBERS];
    sort_by_launch(steps, stages, sorted);
    fill_table(sorted, count, table);
    cl_mem uploaded = device_stage(device, STAGE_TABLE, table, (size_t)count * sizeof *table);
    for (int first = 0, last = 0; last < count; last++)
        if (last + 1 == count || table[last + 1].first_group == 0) {
            launch(device, &sorted[first].launch, uploaded, first, last + 1 - first,
                   table[last].first_group + sorted[last].step.groups);
            first = last + 1;
        }
    return true;
}

bool steps_raised_alarm(const Steps *steps)
{
    double alarm = 0;
    if (steps->alarm.at.rows > 0)
        device_read(steps->device, steps->alarm.memory, (size_t)steps->alarm.at.first, 1, &alarm);
    return alarm != 0;
}
