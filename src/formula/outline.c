#include "formula/outline.h"

#include <stdlib.h>
#include <string.h>

#include "formula/pool.h"

typedef struct {
    Operation operation;
    int operands[MAX_OPERANDS]; /* earlier parts; unused ones are the first */
    double value;
} Part;

/* The last part is the formula. */
struct Outline {
    int count;
    Part *parts;
};

struct Survey {
    const Outline *outline;
    double reach[MAX_DIMENSION];
    Bound *bounds;
    Choice *choices;
    bool *acts;
    int *acting; /* the parts that vary and matter in the box, last first */
    int acting_count;
    double *values;
};

const Outline *outline_compile(const FormulaPool *pool, Formula formula, Arena *arena)
{
    FormulaList nodes;
    bool collected = pool_collect(pool, &formula, 1, NULL, 0, &nodes);
    Outline *outline = ARENA_NEW(arena, Outline, 1);
    Part *parts = collected && outline ? ARENA_NEW(arena, Part, nodes.count) : NULL;
    for (int i = 0; parts && i < nodes.count; i++) {
        const Node *node = &pool->nodes[nodes.items[i]];
        parts[i] = (Part){node->operation, .value = node->value};
        for (int k = 0; k < operation_arity(node->operation); k++)
            parts[i].operands[k] = list_position(&nodes, node->operands[k]);
    }
    free(nodes.items);
    if (!parts)
        return NULL;
    *outline = (Outline){nodes.count, parts};
    return outline;
}

int outline_size(const Outline *outline)
{
    return outline->count;
}

Survey *survey_create(const Outline *outline, Arena *arena)
{
    size_t count = (size_t)outline->count;
    Survey *survey = ARENA_NEW(arena, Survey, 1);
    if (!survey)
        return NULL;
    *survey = (Survey){outline,
                       .bounds = arena_reserve(arena, count, sizeof(Bound)),
                       .choices = ARENA_NEW(arena, Choice, count),
                       .acts = ARENA_NEW(arena, bool, count),
                       .acting = ARENA_NEW(arena, int, count),
                       .values = ARENA_DOUBLES(arena, count)};
    if (!survey->bounds || !survey->choices || !survey->acts || !survey->acting || !survey->values)
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (outline->parts[i].operation == OP_NUMBER)
            survey->bounds[i] = bound_constant(outline->parts[i].value);
    return survey;
}

static void find_operands(const Survey *survey, const Part *part, const Bound **operands)
{
    for (int k = 0; k < MAX_OPERANDS; k++)
        operands[k] = &survey->bounds[part->operands[k]];
}

Bound survey_box(Survey *survey, const Box *box)
{
    const Outline *outline = survey->outline;
    memcpy(survey->reach, box->reach, sizeof box->reach);
    for (int i = 0; i < outline->count; i++) {
        const Part *part = &outline->parts[i];
        const Bound *operands[MAX_OPERANDS];
        find_operands(survey, part, operands);
        if (part->operation == OP_VARIABLE)
            survey->bounds[i] = bound_variable(&box->variable[(int)part->value], box->reach);
        else if (part->operation != OP_NUMBER)
            survey->bounds[i] =
                bound_operation(part->operation, operands, box->reach, &survey->choices[i]);
    }
    return survey->bounds[outline->count - 1];
}

static void find_acting(Survey *survey)
{
    int count = survey->outline->count;
    memset(survey->acts, 0, (size_t)count * sizeof(bool));
    survey->acts[count - 1] = true;
    survey->acting_count = 0;
    for (int i = count - 1; i >= 0; i--) {
        const Part *part = &survey->outline->parts[i];
        survey->values[i] = survey->bounds[i].centre;
        if (!survey->acts[i] || interval_width(survey->bounds[i].range) == 0)
            continue;
        survey->acting[survey->acting_count++] = i;
        int taken = survey->choices[i].taken;
        for (int k = 0; k < operation_arity(part->operation); k++)
            survey->acts[part->operands[k]] |= taken == NO_OPERAND || taken == k;
    }
}

int survey_switches(Survey *survey, int *switches, int most)
{
    find_acting(survey);
    int count = 0;
    for (int i = survey->acting_count - 1; i >= 0; i--)
        if (survey->choices[survey->acting[i]].switches && count++ < most)
            switches[count - 1] = survey->acting[i];
    return count;
}

bool survey_test(const Survey *survey, int which, Bound *test)
{
    const Part *part = &survey->outline->parts[which];
    const Bound *operands[MAX_OPERANDS];
    find_operands(survey, part, operands);
    *test = bound_test(part->operation, operands, survey->reach);
    return survey->choices[which].switches;
}

double survey_test_at(Survey *survey, int which, const double variables[VARIABLE_COUNT])
{
    const Part *parts = survey->outline->parts;
    double *values = survey->values;
    for (const int *i = survey->acting + survey->acting_count - 1; *i < which; i--) {
        const Part *part = &parts[*i];
        const int *operands = part->operands;
        int taken = survey->choices[*i].taken;
        values[*i] = operation_arity(part->operation) == 0 ? variables[(int)part->value]
                     : taken != NO_OPERAND
                         ? values[operands[taken]]
                         : operation_value(part->operation, values[operands[0]],
                                           values[operands[1]], values[operands[2]]);
    }
    return test_value(parts[which].operation, values[parts[which].operands[0]],
                      values[parts[which].operands[1]]);
}
