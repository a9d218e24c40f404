/* Orders steps and gives them registers, so that a block's values stay in the first-level cache.
 *
 * A value's readers run as soon as they can. So the sums of a field and of its gradient advance
 * together, term by term; in the graph's own order, every cosine would wait for the last sine. */
#include "formula/step.h"

enum { NONE = -1 };

typedef struct {
    const Step *steps;
    int *writer; /* by value */
    /* Lists of each value's readers, latest first. Entry MAX_OPERANDS * s + i is input i of step s.
     */
    int *first_read, *next_read;
    bool *is_done; /* by step */
    int *stack, height;
} Scheduler;

static bool reads_only_variables(const Step *step)
{
    for (int i = 0; i < step->input_count; i++)
        if (step->inputs[i] >= VARIABLE_COUNT)
            return false;
    return true;
}

/* Stacks a step if it waits for nothing but steps that can run at any time, and those above it. */
static void push_if_ready(Scheduler *scheduler, int index)
{
    const Step *step = &scheduler->steps[index];
    int top = scheduler->height;
    scheduler->stack[top++] = index;
    for (int i = 0; i < step->input_count; i++) {
        int value = step->inputs[i];
        if (value < VARIABLE_COUNT || scheduler->is_done[scheduler->writer[value]])
            continue;
        if (!reads_only_variables(&scheduler->steps[scheduler->writer[value]]))
            return;
        scheduler->stack[top++] = scheduler->writer[value];
    }
    scheduler->height = top;
}

static void finish(Scheduler *scheduler, int index)
{
    const Step *step = &scheduler->steps[index];
    scheduler->is_done[index] = true;
    for (int i = 0; i < step->output_count; i++)
        for (int read = scheduler->first_read[step->outputs[i]]; read != NONE;
             read = scheduler->next_read[read])
            push_if_ready(scheduler, read / MAX_OPERANDS);
}

static bool start_scheduler(Scheduler *scheduler, const StepList *list, Arena *work)
{
    size_t reads = (size_t)list->count * MAX_OPERANDS;
    *scheduler = (Scheduler){
        .steps = list->steps,
        .writer = ARENA_NEW(work, int, list->value_count),
        .first_read = ARENA_NEW(work, int, list->value_count),
        .next_read = ARENA_NEW(work, int, reads),
        .is_done = ARENA_NEW(work, bool, list->count),
        /* Each read stacks its step, and that step's other inputs, at most once. */
        .stack = ARENA_NEW(work, int, reads *MAX_OPERANDS + 1),
    };
    if (!scheduler->writer || !scheduler->first_read || !scheduler->next_read ||
        !scheduler->is_done || !scheduler->stack)
        return false;
    for (int value = 0; value < list->value_count; value++)
        scheduler->first_read[value] = NONE;
    for (int index = 0; index < list->count; index++) {
        const Step *step = &list->steps[index];
        for (int i = 0; i < step->output_count; i++)
            scheduler->writer[step->outputs[i]] = index;
        for (int i = 0; i < step->input_count; i++) {
            int read = MAX_OPERANDS * index + i;
            scheduler->next_read[read] = scheduler->first_read[step->inputs[i]];
            scheduler->first_read[step->inputs[i]] = read;
        }
    }
    return true;
}

bool steps_schedule(StepList *list, Arena *work)
{
    Scheduler scheduler;
    Step *ordered = ARENA_NEW(work, Step, list->count);
    if (!ordered || !start_scheduler(&scheduler, list, work))
        return false;
    int count = 0;
    for (int next = 0; next < list->count; next++) {
        scheduler.stack[scheduler.height++] = next;
        while (scheduler.height > 0) {
            int index = scheduler.stack[--scheduler.height];
            if (scheduler.is_done[index])
                continue;
            ordered[count++] = list->steps[index];
            finish(&scheduler, index);
        }
    }
    list->steps = ordered;
    return true;
}

bool steps_assign_registers(StepList *list, Arena *work, int *register_count)
{
    int *reads_left = ARENA_NEW(work, int, list->value_count);
    int *register_of = ARENA_NEW(work, int, list->value_count);
    int *vacant = ARENA_NEW(work, int, list->value_count);
    if (!reads_left || !register_of || !vacant)
        return false;
    Step *end = list->steps + list->count;
    for (const Step *step = list->steps; step < end; step++)
        for (int i = 0; i < step->input_count; i++)
            reads_left[step->inputs[i]]++;

    int vacancies = 0;
    *register_count = VARIABLE_COUNT;
    for (Step *step = list->steps; step < end; step++) {
        for (int i = 0; i < step->output_count; i++) {
            int taken = vacancies > 0 ? vacant[--vacancies] : (*register_count)++;
            step->outputs[i] = register_of[step->outputs[i]] = taken;
        }
        for (int i = 0; i < step->input_count; i++) {
            int value = step->inputs[i];
            if (value < VARIABLE_COUNT)
                continue;
            step->inputs[i] = register_of[value];
            if (--reads_left[value] == 0)
                vacant[vacancies++] = register_of[value];
        }
    }
    return true;
}
