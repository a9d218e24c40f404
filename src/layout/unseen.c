#include "layout/unseen.h"

/* The tightest that is affordable, by the dimension of the sheet. */
static const double TOLERANCE[MAX_DIMENSION + 1] = {0, 1e-14, 1e-12, 1e-8};

/* One formula on the same face of several cells. */
typedef struct {
    Projector projector;
    const Collocation *collocation;
    int face;
    /* These are of the last cell, if it was not plain. */
    Sites suspect;
    double mean_square;
} Search;

static Search search_for(const Bounded *formula, const Collocation *collocation, int face)
{
    int dimension = decomposition_dimension(collocation->decomposition) - (face != INSIDE);
    Projector projector = {
        formula, face == INSIDE ? &collocation->inside_rule : &collocation->face_rule,
        .tolerance = greater(TOLERANCE[dimension], dimension > 1 ? formula->tolerance : 0)};
    return (Search){projector, collocation, .face = face};
}

/* `values` may be NULL. */
static Projection project_cell(Search *search, int cell, double *values, Arena *arena, Error *error)
{
    const Decomposition *cells = search->collocation->decomposition;
    Projector *projector = &search->projector;
    if (!projector->formula->outline || !search->collocation->projects_formulas)
        return PLAIN;
    /* What is gentle at half the spacing shows in the residual, if it is only to be seen. */
    projector->leniency = values ? 1 : 2;
    Projection outcome = projector_run(projector, cells, cell, search->face, values, arena);
    if (outcome == NO_MEMORY_TO_PROJECT)
        (void)RAISE_NO_MEMORY(error);
    if (outcome != PROJECTED)
        return outcome;
    const Remainder *remainder = &projector->remainder;
    search->suspect = single_site(remainder->suspect, decomposition_dimension(cells));
    search->mean_square =
        remainder_mean_square(remainder, remainder->width / projector->gauss->count);
    return PROJECTED;
}

bool project_rows_data(const RowBlock *block, const Data *data, const Collocation *collocation,
                       const int *cells, int count, double *values, double *unseen, Arena *arena,
                       Error *error)
{
    Search search = search_for(&data_of(data, block->source)->bounded, collocation, block->face);
    for (int i = 0; i < count; i++) {
        Projection outcome =
            project_cell(&search, cells[i], values + area(block->patch->count, i), arena, error);
        if (outcome == NO_MEMORY_TO_PROJECT ||
            (outcome == PROJECTED &&
             !operator_data(block->source, data, &search.suspect, arena, error)))
            return false;
        if (unseen)
            unseen[i] = outcome == PROJECTED ? search.mean_square : 0;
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
        Search search = search_for(&rows->plain[field], collocation, block->face);
        double *values = block->coefficients + area(count, rows->plain_term[field]);
        Projection outcome = project_cell(&search, cell, values, arena, error);
        if (outcome == PLAIN)
            continue;
        if (outcome == NO_MEMORY_TO_PROJECT ||
            !operator_coefficients(rows, &search.suspect, arena, error))
            return false;
        for (int i = 0; i < count; i++)
            sizes[i] = fabs(values[i]);
        block->unseen += search.mean_square;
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
double coefficient_misfit(const Region *region, const Coefficient *coefficient,
                          const Remainder *remainder)
{
    const Domain *domain = &region->problem->domain;
    double width = remainder->width, part = remainder->relative / remainder->measure;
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
        Search search = search_for(&coefficient->bounded, collocation, INSIDE);
        Projection outcome = coefficient->bounded.is_sampled
                                 ? project_cell(&search, cell, NULL, arena, error)
                                 : PLAIN;
        if (outcome == PLAIN)
            continue;
        if (outcome == NO_MEMORY_TO_PROJECT ||
            !operator_coefficients(region->interior, &search.suspect, arena, error))
            return false;
        *misfit += coefficient_misfit(region, coefficient, &search.projector.remainder);
    }
    return true;
}
