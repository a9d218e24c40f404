#include "layout/unseen.h"

/* The tightest that is affordable, by the dimension of the sheet. */
static const double TOLERANCE[MAX_DIMENSION + 1] = {0, 1e-14, 1e-12, 1e-8};

Sites single_site(const double variables[VARIABLE_COUNT], int dimension)
{
    Sites site = {.count = 1};
    for (int v = 0; v < VARIABLE_COUNT; v++)
        site.variable[v] = v % MAX_DIMENSION < dimension ? &variables[v] : NULL;
    return site;
}

double sheet_spacing(const Sheet *sheet, int points)
{
    return pow(sheet->middle.stretch, 1.0 / sheet->chart.dimension) / points;
}

/* One formula on the same sheet of several cells. */
typedef struct {
    const Bounded *formula;
    const Collocation *collocation;
    int face;
    Survey *survey;
    /* These are of the last cell, if it was not plain. */
    Sheet sheet;
    Remainder remainder;
    Sites suspect;
    double mean_square;
} Projector;

typedef enum { PLAIN, PROJECTED, FAILED } Outcome;

/* `values` may be NULL. */
static Outcome project_cell(Projector *projector, int cell, double *values, Arena *arena,
                            Error *error)
{
    const Collocation *collocation = projector->collocation;
    const Rule *gauss =
        projector->face == INSIDE ? &collocation->inside_rule : &collocation->face_rule;
    const Bounded *formula = projector->formula;
    if (!formula->outline || !collocation->projects_formulas)
        return PLAIN;
    Sheet *sheet = &projector->sheet;
    *sheet = sheet_of(collocation->decomposition, cell, projector->face);
    /* What is gentle at half the spacing shows in the residual, if it is only to be seen. */
    if (sheet_is_surely_plain(sheet, formula, (values ? 1 : 2) * gauss->count))
        return PLAIN;
    if (!projector->survey)
        projector->survey = survey_create(formula->outline, arena);
    if (projector->survey && sheet_is_plain(sheet, formula, projector->survey, gauss->count))
        return PLAIN;
    int dimension = sheet->chart.dimension;
    Composite composite;
    bool sound =
        composite_create(&composite, sheet, formula,
                         (Demand){gauss->count, greater(TOLERANCE[dimension],
                                                        dimension > 1 ? formula->tolerance : 0)}) &&
        project_formula(sheet, &composite, gauss, values, &projector->remainder);
    composite_free(&composite);
    if (!sound) {
        (void)RAISE_NO_MEMORY(error);
        return FAILED;
    }
    projector->suspect = single_site(projector->remainder.suspect,
                                     decomposition_dimension(collocation->decomposition));
    projector->mean_square =
        remainder_mean_square(&projector->remainder, dimension, sheet_spacing(sheet, gauss->count));
    return PROJECTED;
}

bool project_rows_data(const RowBlock *block, const Data *data, const Collocation *collocation,
                       const int *cells, int count, double *values, double *unseen, Arena *arena,
                       Error *error)
{
    Projector projector = {&data_of(data, block->source)->bounded, collocation,
                           .face = block->face};
    for (int i = 0; i < count; i++) {
        Outcome outcome =
            project_cell(&projector, cells[i], values + area(block->patch->count, i), arena, error);
        if (outcome == FAILED ||
            (outcome == PROJECTED &&
             !operator_data(block->source, data, &projector.suspect, arena, error)))
            return false;
        if (unseen)
            unseen[i] = outcome == PROJECTED ? projector.mean_square : 0;
    }
    return true;
}

bool project_plain_terms(RowBlock *block, const Collocation *collocation, int cell, Arena *arena,
                         Error *error)
{
    const Operator *rows = block->source;
    int count = block->patch->count;
    double *sizes = block->coefficients + area(count, rows->term_count);
    block->unseen = 0;
    for (int field = 0; field < MAX_FIELDS; field++) {
        Projector projector = {&rows->plain[field], collocation, .face = block->face};
        double *values = block->coefficients + area(count, rows->plain_term[field]);
        Outcome outcome = project_cell(&projector, cell, values, arena, error);
        if (outcome == PLAIN)
            continue;
        if (outcome == FAILED || !operator_coefficients(rows, &projector.suspect, arena, error))
            return false;
        for (int i = 0; i < count; i++)
            sizes[i] = fabs(values[i]);
        block->unseen += projector.mean_square;
    }
    return true;
}

double unseen_in_rows(const RowBlock *block, double mean_square)
{
    double sum = 0;
    for (int i = 0; mean_square > 0 && i < block->patch->count; i++)
        sum += block->scale[i] * mean_square * block->scale[i];
    return sum;
}

/* A layer that crosses the cell shifts u by the relative remainder times u's range, and not just in
 * the cell, but all the way across the domain. */
double coefficient_misfit(const Region *region, const Coefficient *coefficient, const Sheet *sheet,
                          const Remainder *remainder)
{
    const Domain *domain = &region->problem->domain;
    double width = sheet_spacing(sheet, 1), part = remainder->relative / remainder->measure;
    if (coefficient->key->is_convection) {
        Arena arena = {0};
        Sites site = single_site(remainder->at, domain->dimension);
        const double *stiffness = sites_evaluate(&site, region->stiffness, 1, &arena, &(Error){0});
        double diffusing = stiffness ? greater(*stiffness, 0) / width : 0;
        part = remainder->size / (diffusing * remainder->measure + remainder->whole);
        arena_free(&arena);
    }
    double length = pow(domain->measure, 1.0 / domain->dimension);
    part = lesser(part, length / width);
    return part * part * remainder->measure * greater(length / width, 1);
}

bool cell_coefficient_misfit(const Region *region, const Collocation *collocation, int cell,
                             double *misfit, Arena *arena, Error *error)
{
    *misfit = 0;
    for (const Coefficient *coefficient = region->coefficients;
         coefficient < region->coefficients + region->coefficient_count; coefficient++) {
        Projector projector = {&coefficient->bounded, collocation, .face = INSIDE};
        Outcome outcome = coefficient->bounded.is_sampled
                              ? project_cell(&projector, cell, NULL, arena, error)
                              : PLAIN;
        if (outcome == PLAIN)
            continue;
        if (outcome == FAILED ||
            !operator_coefficients(region->interior, &projector.suspect, arena, error))
            return false;
        *misfit += coefficient_misfit(region, coefficient, &projector.sheet, &projector.remainder);
    }
    return true;
}
