/* The part of an energy fit's error that lies between cells. */
#include "codelets/energy_error.h"

#include "kernels/vectors.h"

/* `jumps` is moved past the run's. */
static bool add_run(const Task *task, const JumpArguments *a, Run run, double **jumps, Arena *arena)
{
    const Operators *operators = a->measurement->operators;
    const Gauge *gauge = a->measurement->gauge;
    const Decomposition *cells = a->measurement->collocation->decomposition;
    Measures *measures = task_data(task, a->measurement->measures[a->slice->index]);
    Face faces[MAX_FACES];
    int count = cell_faces(cells, run.cell, faces), inner = 0;
    for (int face = 0; face < count; face++)
        inner += faces[face].neighbour != NO_CELL;
    int modes = rule_points(gauge->rule, gauge->dimension - 1);
    Matrix all = matrix_at(*jumps, inner * modes, run.count);
    *jumps += area(all.rows, all.columns);
    CellErrors errors = {
        gauge, cell_box_size(cells, run.cell), measures_of_run(operators, a->slice, measures, run),
        arena, .stiffness = cell_stiffness(operators, cells, run.cell, arena, task->error)};
    bool sound = errors.stiffness > 0;
    for (int face = 0, first = 0; sound && face < count; face++) {
        if (faces[face].neighbour == NO_CELL)
            continue;
        Chart chart = cell_chart(cells, run.cell, face);
        double other = cell_stiffness(operators, cells, faces[face].neighbour, arena, task->error);
        sound = other > 0 && cell_errors_add_jump(&errors, &chart, lesser(errors.stiffness, other),
                                                  false, matrix_rows(all, first, modes));
        first += modes;
    }
    return sound;
}

static bool measure_jumps(const Task *task, const void *arguments)
{
    const JumpArguments *a = arguments;
    const Buffer *own = a->measurement->values->parts[a->slice->index];
    double *jumps = task_assemble(task, a->measurement->values, a->slice->index);
    if (!jumps)
        return false;
    vector_combine(own->length, -2, task_data(task, own), 1, jumps);
    Arena arena = {0};
    bool sound = true;
    FOR_EACH_RUN (run, a->slice->layout, a->slice->cells) {
        arena_reset(&arena);
        sound = sound && add_run(task, a, run, &jumps, &arena);
    }
    arena_free(&arena);
    return sound;
}

static Codelet codelet = CODELET(codelet, "energy_jumps", .cpu = measure_jumps);

void insert_energy_jumps(Graph *graph, const Measurement *measurement, const Slice *slice)
{
    submit_jumps(graph, &codelet, (JumpArguments){measurement, slice}, 50);
}
