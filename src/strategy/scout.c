#include "strategy/scout.h"

#include "layout/jumps.h"
#include "strategy/details.h"
#include "strategy/subdomains.h"

/* No more cells than this are added, by dimension: a solve tells better where more are needed. */
static const int MOST_ADDED[MAX_DIMENSION + 1] = {0, 0, 1000, 700};
/* A datum's detail is worth cells, or a warning, if it is at least this part of the whole. */
static const double NOTABLE = 0.02;
/* So many points along an axis resolve most formulas. */
enum { AMPLE_POINTS = 16 };

/* Adds a rough integral of its size to the formula's typical one. */
static bool size_up_sheet(const Subject *subject, Sheet sheet, Arena *scratch, Error *error)
{
    const double tolerance = 1e-2;
    Bounded *formula = subject->formula;
    if (sheet_is_surely_plain(&sheet, formula, AMPLE_POINTS))
        return true;
    Survey *survey = survey_create(formula->outline, scratch);
    if (!survey)
        return RAISE_NO_MEMORY(error);
    Box box = sheet_box(&sheet, &WHOLE_TILE, 0);
    Bound bound = survey_box(survey, &box);
    const Domain *domain = &subject->rows->region->problem->domain;
    double share = sheet.middle.stretch /
                   pow(domain->measure, (double)sheet.chart.dimension / domain->dimension);
    double size = interval_least(bound.range);
    if (interval_width(bound.range) * share > formula->typical + size * share &&
        !sheet_is_plain(&sheet, formula, survey, AMPLE_POINTS)) {
        Composite rule;
        bool created = composite_create(&rule, &sheet, formula, (Demand){0, tolerance});
        size = rule.size;
        composite_free(&rule);
        if (!created)
            return RAISE_NO_MEMORY(error);
    }
    formula->typical += share * size;
    return !bound.jumps || !subject->coefficient || !subject->coefficient->key->is_positive ||
           check_for_jumps(subject->rows->region, formula, &sheet, scratch, error);
}

static bool size_up(const Subject *subject, const Decomposition *cells, Arena *scratch,
                    Error *error)
{
    if (cell_is_surely_plain(cells, subject->cell, subject->formula, AMPLE_POINTS))
        return true;
    bool sound = true;
    for (int i = 0; sound && i < cell_sheet_count(cells, subject->cell, subject->face); i++) {
        arena_reset(scratch);
        sound = size_up_sheet(subject, cell_sheet(cells, subject->cell, subject->face, i), scratch,
                              error);
    }
    return sound;
}

/* The data if there are any, and otherwise the operators. */
static bool size_up_all(const Operators *operators, Data *data, const Decomposition *cells,
                        Error *error)
{
    Arena scratch = {0};
    bool sound = true;
    for (int cell = 0; sound && cell < decomposition_cells(cells); cell++) {
        Subject subjects[MOST_SUBJECTS];
        int count = cell_subjects(operators, data, cells, cell, subjects);
        for (int i = 0; sound && i < count; i++)
            if (!data || subjects[i].kind == SUBJECT_DATUM)
                sound = size_up(&subjects[i], cells, &scratch, error);
    }
    arena_free(&scratch);
    return sound;
}

bool scout_operators(Operators *operators, const Decomposition *cells, Error *error)
{
    return size_up_all(operators, NULL, cells, error);
}

bool scout_data(Data *data, const Operators *operators, const Decomposition *cells, Error *error)
{
    return size_up_all(operators, data, cells, error);
}

typedef struct {
    const Operators *operators;
    const Data *data;
    const Plan *plan;
    Rule gauss;
    Arena arena, scratch;
    Error *error;
} Scout;

static bool scout_start(Scout *scout)
{
    return rule_gauss(&scout->gauss, scout->plan->space.points, &scout->arena) ||
           RAISE_NO_MEMORY(scout->error);
}

static void scout_free(Scout *scout)
{
    arena_free(&scout->arena);
    arena_free(&scout->scratch);
}

/* The relative error that it causes, if u is about as its data make it. */
static double likely_error(const Scout *scout, const Subject *subject, const Detail *detail)
{
    const Domain *domain = &scout->operators->problem->domain;
    int dimension = domain->dimension;
    double length = pow(domain->measure, 1.0 / dimension);
    double width = cell_frame(scout->plan->decomposition, subject->cell).width / length;
    if (subject->kind != SUBJECT_DATUM)
        return detail->harm / sqrt(domain->measure) *
               (subject->kind == SUBJECT_COEFFICIENT ? width : 1);
    double whole = subject->formula->typical * pow(length, dimension - (subject->face != INSIDE));
    double part = lesser(detail->remainder.size / whole, 1);
    /* A manufactured datum may be no more than the rounding of terms that cancel. */
    if (part < NOTABLE || data_of(scout->data, subject->rows)->datum->manufactured)
        return 0;
    return part * pow(width / scout->gauss.count, 2 - dimension / 2.0);
}

static bool needs_split(Scout *scout, int cell, int *depth)
{
    const Decomposition *cells = scout->plan->decomposition;
    Subject subjects[MOST_SUBJECTS];
    int count = cell_subjects(scout->operators, scout->data, cells, cell, subjects);
    arena_reset(&scout->scratch);
    for (int i = 0; i < count && *depth == 0; i++) {
        Detail detail;
        if (!detail_find(&detail, &subjects[i], cells, &scout->gauss, &scout->scratch,
                         scout->error))
            return false;
        *depth =
            detail.is_narrow && likely_error(scout, &subjects[i], &detail) > scout->plan->accuracy;
    }
    return true;
}

static bool resolve(Scout *scout, Plan *plan, Arena *arena)
{
    int dimension = scout->operators->dimension;
    int most = decomposition_cells(plan->decomposition) + MOST_ADDED[dimension];
    const Decomposition *coarser = NULL;
    const int *were_split = NULL;
    for (int round = 0; round < MAX_LEVEL / 2; round++) {
        const Decomposition *cells = plan->decomposition;
        int count = decomposition_cells(cells), splits = 0;
        int *depths = ARENA_NEW(&scout->arena, int, count);
        if (!depths)
            return RAISE_NO_MEMORY(scout->error);
        for (int cell = 0; cell < count; cell++) {
            if ((!coarser || were_split[cell_holder(coarser, cells, cell)]) &&
                !needs_split(scout, cell, &depths[cell]))
                return false;
            splits += depths[cell];
        }
        if (splits == 0 || count + (splits << dimension) > most)
            break;
        coarser = cells;
        were_split = depths;
        if (!subdomains_split(plan, depths, arena, scout->error))
            return false;
    }
    return true;
}

bool scout_resolve(const Operators *operators, const Data *data, Plan *plan, Arena *arena,
                   Error *error)
{
    Scout scout = {operators, data, plan, .error = error};
    bool sound = scout_start(&scout) && resolve(&scout, plan, arena);
    scout_free(&scout);
    return sound;
}

typedef struct {
    Subject subject;
    Detail detail;
    double harm;
} Culprit;

static bool find_culprit(Scout *scout, int cell, const CellMeasures *u, Culprit *worst)
{
    const Decomposition *cells = scout->plan->decomposition;
    Subject subjects[MOST_SUBJECTS];
    int count = cell_subjects(scout->operators, scout->data, cells, cell, subjects);
    const double factor[] = {[SUBJECT_DATUM] = 1,
                             [SUBJECT_PLAIN_TERM] = greater(u->highest, -u->lowest),
                             [SUBJECT_COEFFICIENT] = u->highest - u->lowest};
    arena_reset(&scout->scratch);
    for (const Subject *subject = subjects; subject < subjects + count; subject++) {
        Detail detail;
        if (!detail_find(&detail, subject, cells, &scout->gauss, &scout->scratch, scout->error))
            return false;
        if (detail.is_thin && factor[subject->kind] * detail.harm > worst->harm)
            *worst = (Culprit){*subject, detail, factor[subject->kind] * detail.harm};
    }
    return true;
}

bool scout_blame(const Operators *operators, const Data *data, const Plan *plan,
                 const Estimate *estimate, Warnings *warnings, Error *error)
{
    if (!estimate->cells || estimate->error <= plan->accuracy)
        return true;
    Scout scout = {operators, data, plan, .error = error};
    Culprit worst = {.harm = NOTABLE * estimate->misfit * estimate->scale};
    double least_misfit = worst.harm * worst.harm;
    bool sound = scout_start(&scout);
    for (int cell = 0; sound && cell < decomposition_cells(plan->decomposition); cell++)
        if (estimate->cells[cell].misfit >= least_misfit)
            sound = find_culprit(&scout, cell, &estimate->cells[cell], &worst);
    scout_free(&scout);
    if (sound && worst.detail.is_thin)
        warnings_add(warnings,
                     "'%s' has a detail near %s, which falls between the points: leave the sizes "
                     "out to have it resolved",
                     subject_key(&worst.subject, data),
                     position_text(operators->dimension, worst.detail.remainder.at).text);
    return sound;
}
