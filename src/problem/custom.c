/* A host's definition of an operator, checked and copied. */
#include "problem/custom.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "problem/custom_rows.h"

enum { MAX_COEFFICIENTS = MAX_EQUATION_KEYS - 1 - DERIVED_KEY_COUNT, MAX_NAME_LENGTH = 60 };

static const char AXES[] = "xyz";

typedef struct {
    const ddelm_operator *definition;
    CustomEquation *custom;
    FormulaPool *pool; /* for a trial of the formulas */
    Arena *arena;
    Place place;
    Error *error;
} Copier;

static bool check_name(const CustomEquations *list, const char *name, Error *error)
{
    static const char LETTERS[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    if (!name || !*name || name[strspn(name, LETTERS)] || strlen(name) > MAX_NAME_LENGTH)
        return RAISE(error, DDELM_BAD_INPUT,
                     "an operator needs a name of at most %d ASCII letters, digits, - and _",
                     MAX_NAME_LENGTH);
    bool is_taken = false;
    for (size_t i = 0; equation_at(i); i++)
        is_taken |= strcasecmp(name, equation_at(i)->name) == 0;
    for (size_t i = 0; i < list->count; i++)
        is_taken |= strcasecmp(name, list->items[i]->name) == 0;
    if (is_taken)
        return RAISE(error, DDELM_BAD_INPUT,
                     "there is already an equation type '%s'; choose another name", name);
    return list->count < MAX_CUSTOM_EQUATIONS ||
           RAISE(error, DDELM_BAD_INPUT, "a context holds at most %d operators",
                 MAX_CUSTOM_EQUATIONS);
}

static bool copy_coefficient(const Copier *copier, int index)
{
    const ddelm_coefficient *given = &copier->definition->coefficients[index];
    const char *name = given->name ? given->name : "";
    FormulaFault fault = {0};
    if (strcasecmp(name, "source") == 0 || strcasecmp(name, "type") == 0)
        return RAISE_AT(copier->error, copier->place,
                        "every equation has the key '%s'; give coefficients[%d] another name", name,
                        index);
    /* A variable stands in for it, so that no term vanishes in the trial. */
    if (!formula_define(copier->pool, name, formula_variable(copier->pool, VARIABLE_X), &fault))
        return RAISE_AT(copier->error, copier->place, "coefficients[%d]: %s", index, fault.message);
    if (!isfinite(given->default_value))
        return RAISE_AT(copier->error, copier->place, "the default of '%.60s' is not finite", name);
    name = copier->custom->names[index] = arena_copy_string(copier->arena, name);
    copier->custom->equation.keys[index] =
        (Key){.name = name, .default_value = given->default_value};
    return name || RAISE_NO_MEMORY(copier->error);
}

static bool read_derivative(const char *text, Derivative *derivative)
{
    *derivative = NO_DERIVATIVE;
    if (text && (text[strspn(text, AXES)] || strlen(text) > MAX_ORDER))
        return false;
    for (; text && *text; text++)
        derivative->along[*text - 'x']++;
    return true;
}

static bool copy_term(const Copier *copier, int index)
{
    const ddelm_term *given = &copier->definition->terms[index];
    CustomEquation *custom = copier->custom;
    CustomTerm *term = &custom->terms[index];
    bool is_read =
        read_derivative(given->outer, &term->outer) && read_derivative(given->inner, &term->inner);
    int order = derivative_order(term->outer) + derivative_order(term->inner);
    if (!is_read || order > MAX_ORDER)
        return RAISE_AT(copier->error, copier->place,
                        "terms[%d]: a derivative lists its axes, as in \"xy\", and a term has at "
                        "most %d of them",
                        index, MAX_ORDER);
    custom->order = max_int(custom->order, order);
    const char *text = given->coefficient ? given->coefficient : "";
    Formula formula;
    FormulaFault fault = {0};
    if (!formula_parse(copier->pool, text, &formula, &fault))
        return RAISE_AT(copier->error, copier->place,
                        "terms[%d] is no formula of x, y, z and the coefficients: %s", index,
                        fault.message);
    if (formula_variables(copier->pool, formula) >> VARIABLE_NX)
        return RAISE_AT(copier->error, copier->place,
                        "terms[%d] uses the normal, which exists only on a boundary", index);
    term->coefficient = arena_copy_string(copier->arena, text);
    return term->coefficient || RAISE_NO_MEMORY(copier->error);
}

static void print_derivative(FILE *stream, const char *prefix, Derivative derivative)
{
    if (derivative_order(derivative) > 0)
        fputs(prefix, stream);
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        for (int n = 0; n < derivative.along[axis]; n++)
            fputc(AXES[axis], stream);
}

/* "((-k) u_x)_x + ((c) u) = f" */
static const char *notation_of(const CustomEquation *custom, Arena *arena)
{
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    for (const CustomTerm *term = custom->terms; term < custom->terms + custom->term_count;
         term++) {
        fprintf(stream, "%s((%s) u", term > custom->terms ? " + " : "", term->coefficient);
        print_derivative(stream, "_", term->inner);
        fputc(')', stream);
        print_derivative(stream, "_", term->outer);
    }
    fputs(" = f", stream);
    const char *copy = fclose(stream) == 0 ? arena_copy_string(arena, text) : NULL;
    free(text);
    return copy;
}

static bool copy_definition(const Copier *copier)
{
    const ddelm_operator *definition = copier->definition;
    CustomEquation *custom = copier->custom;
    if (definition->coefficient_count > MAX_COEFFICIENTS ||
        definition->term_count > MAX_CUSTOM_TERMS)
        return RAISE_AT(copier->error, copier->place,
                        "an operator has at most %d coefficients and %d terms", MAX_COEFFICIENTS,
                        MAX_CUSTOM_TERMS);
    custom->coefficient_count = (int)definition->coefficient_count;
    custom->term_count = (int)definition->term_count;
    for (int i = 0; i < custom->coefficient_count; i++)
        if (!copy_coefficient(copier, i))
            return false;
    for (int i = 0; i < custom->term_count; i++)
        if (!copy_term(copier, i))
            return false;
    if (custom->order != 2 && custom->order != 4)
        return RAISE_AT(copier->error, copier->place,
                        "its order is %d, but an elliptic operator has order 2 or 4",
                        custom->order);
    custom_set_rows(custom);
    custom->equation.name = arena_copy_string(copier->arena, definition->name);
    custom->equation.notation = notation_of(custom, copier->arena);
    return (custom->equation.name && custom->equation.notation) || RAISE_NO_MEMORY(copier->error);
}

bool custom_equations_add(CustomEquations *list, const ddelm_operator *definition, Error *error)
{
    if (!check_name(list, definition->name, error))
        return false;
    char label[sizeof "operator ''" + MAX_NAME_LENGTH];
    snprintf(label, sizeof label, "operator '%s'", definition->name);
    Copier copier = {definition,
                     ARENA_NEW(&list->arena, CustomEquation, 1),
                     formula_pool_create(),
                     &list->arena,
                     {.source = label},
                     error};
    bool copied = copier.custom && copier.pool ? copy_definition(&copier) : RAISE_NO_MEMORY(error);
    formula_pool_destroy(copier.pool);
    if (copied)
        list->items[list->count++] = &copier.custom->equation;
    return copied;
}
