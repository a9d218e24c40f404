#include "layout/projector.h"

#include <string.h>

#include "layout/compression.h"
#include "layout/joined_patches.h"
#include "layout/polynomials.h"
#include "problem/sites.h"

static Projection project_sheet(Projector *projector, const Sheet *sheet, const Rule *gauss,
                                double *values, Remainder *remainder, Arena *arena)
{
    const Bounded *formula = projector->formula;
    if (sheet_is_surely_plain(sheet, formula, projector->leniency * gauss->count))
        return PLAIN;
    if (!projector->survey && !(projector->survey = survey_create(formula->outline, arena)))
        return NO_MEMORY_TO_PROJECT;
    if (sheet_is_plain(sheet, formula, projector->survey, gauss->count))
        return PLAIN;
    /* A joined cell's other quadratures are no better than its own tolerance. */
    const Joined *joined = sheet->decomposition->joined;
    Demand demand = {gauss->count, greater(projector->tolerance, joined ? joined->tolerance : 0)};
    Composite composite;
    bool sound = composite_create(&composite, sheet, formula, demand) &&
                 project_formula(sheet, &composite, gauss, values, remainder);
    composite_free(&composite);
    return sound ? PROJECTED : NO_MEMORY_TO_PROJECT;
}

/* Only the tangents of its sheet. */
static Sheet affine_edges(const Decomposition *decomposition, int cell)
{
    const Leaf *leaf = &decomposition->forest->leaves[cell];
    Sheet sheet = {0};
    for (int edge = 0; edge < decomposition->dimension; edge++)
        for (int x = 0; x < decomposition->dimension; x++)
            sheet.middle.tangent[edge][x] =
                decomposition->forms[leaf->block]->edges[x][edge] * leaf_size(leaf, edge);
    return sheet;
}

bool cell_is_surely_plain(const Decomposition *decomposition, int cell, const Bounded *formula,
                          int points)
{
    if (!decomposition->joined && !leaf_is_affine(decomposition, cell))
        return false;
    Sheet envelope = decomposition->joined ? cell_envelope(decomposition, cell)
                                           : affine_edges(decomposition, cell);
    return sheet_is_surely_plain(&envelope, formula, points);
}

/* A joined cell or face while its parts are projected. */
typedef struct {
    Projector *projector;
    const Decomposition *decomposition;
    int cell, face;
    GaussRules rules;
    double worst, lowest; /* of the remainders' sizes, and of the formula's values, so far */
    Arena *arena, scratch;
    Binning binning;
} Whole;

static double value_at(Whole *whole, const double variables[VARIABLE_COUNT])
{
    Sites site = single_site(variables, whole->decomposition->dimension);
    const double *value =
        sites_evaluate(&site, whole->projector->formula->program, 1, &whole->scratch, &(Error){0});
    return value ? *value : NAN;
}

static void add_remainder(Whole *whole, const Remainder *part)
{
    Remainder *sum = &whole->projector->remainder;
    sum->size += part->size;
    sum->square += part->square;
    sum->relative += part->relative;
    sum->whole += part->whole;
    if (!(part->size <= whole->worst)) {
        whole->worst = part->size;
        memcpy(sum->at, part->at, sizeof sum->at);
    }
    double value = value_at(whole, part->suspect);
    if (!isfinite(value) || value < whole->lowest) {
        whole->lowest = isfinite(value) ? value : -INFINITY;
        memcpy(sum->suspect, part->suspect, sizeof sum->suspect);
    }
}

/* `values` are at the points of the composite rule for so many. */
static Projection project_parts(Whole *whole, int points, double *values)
{
    const Decomposition *decomposition = whole->decomposition;
    Projection result = PLAIN;
    for (int i = 0; i < cell_sheet_count(decomposition, whole->cell, whole->face); i++) {
        Part part = joined_part(decomposition->joined, whole->cell, whole->face, i);
        Sheet sheet = cell_sheet(decomposition, whole->cell, whole->face, i);
        const Rule *gauss = gauss_rule(
            &whole->rules, part_points(decomposition, whole->cell, whole->face, &part, points));
        Remainder own;
        Projection outcome =
            gauss ? project_sheet(whole->projector, &sheet, gauss, values, &own, whole->arena)
                  : NO_MEMORY_TO_PROJECT;
        if (outcome == NO_MEMORY_TO_PROJECT)
            return outcome;
        if (outcome == PROJECTED) {
            result = PROJECTED;
            add_remainder(whole, &own);
        }
        values = values ? values + rule_points(gauss, part.chart.dimension) : NULL;
    }
    return result;
}

/* The formula on a cell's composite rule, and what a polynomial leaves of it. */
typedef struct {
    Patch patch;
    Sites sites;
    double *values, *roots;
    double *rest; /* times the roots of the measures */
    double *coefficients;
    const Degrees *degrees;
    Fitter fitter;
} Samples;

static bool take_samples(Whole *whole, int points, int degree, Samples *samples)
{
    const Decomposition *decomposition = whole->decomposition;
    int dimension = decomposition->dimension, cell = whole->cell;
    int terms = polynomial_count(degree, dimension);
    Arena *scratch = &whole->scratch;
    Patch *patch = &samples->patch;
    double *coordinates[MAX_DIMENSION];
    if (!composite_sample(decomposition, cell, INSIDE, 0, cell_leaf_count(decomposition, cell),
                          &whole->rules, points, scratch, patch) ||
        !sites_allocate(&samples->sites, coordinates, dimension, patch->count, scratch) ||
        !(samples->roots = ARENA_DOUBLES(scratch, (size_t)patch->count)) ||
        !(samples->rest = ARENA_DOUBLES(scratch, (size_t)patch->count)) ||
        !(samples->coefficients = ARENA_DOUBLES(scratch, (size_t)terms)) ||
        !(samples->degrees = degrees_up_to(degree, dimension, scratch)))
        return false;
    for (int i = 0; i < patch->count; i++) {
        samples->roots[i] = sqrt(patch->measure[i]);
        for (int x = 0; x < dimension; x++)
            coordinates[x][i] = decomposition->frames[cell].centre[x] + patch->offset[x][i];
    }
    samples->values = sites_evaluate(&samples->sites, whole->projector->formula->program, 1,
                                     scratch, &(Error){0});
    const double *table =
        polynomial_table(&decomposition->joined->grouping.boxes[cell], dimension, patch->offset,
                         patch->count, samples->roots, samples->degrees, terms, scratch);
    return samples->values && table &&
           fitter_create(&samples->fitter, table, patch->count, terms, scratch);
}

/* Returns the integral of the rest's square, or NaN if there is no memory. */
static double fit_samples(Whole *whole, Samples *samples, int terms)
{
    int count = samples->patch.count;
    for (int i = 0; i < count; i++)
        samples->rest[i] =
            isfinite(samples->values[i]) ? samples->roots[i] * samples->values[i] : 0;
    if (!fitter_fit(&samples->fitter, terms, samples->rest, samples->coefficients, &whole->scratch))
        return NAN;
    double square = 0;
    for (int i = 0; i < count; i++)
        square += samples->rest[i] * samples->rest[i];
    return square;
}

static void add_rest(Whole *whole, const Samples *samples)
{
    const Patch *patch = &samples->patch;
    Remainder rest = {0};
    int largest = 0, lowest = 0;
    for (int i = 0; i < patch->count; i++) {
        double value = samples->values[i];
        rest.whole += isfinite(value) ? patch->measure[i] * fabs(value) : 0;
        lowest = !isfinite(value) || value < samples->values[lowest] ? i : lowest;
    }
    double mean = rest.whole / whole->projector->remainder.measure;
    for (int i = 0; i < patch->count; i++) {
        double mass = fabs(samples->rest[i]) * samples->roots[i];
        rest.size += mass;
        rest.square += samples->rest[i] * samples->rest[i];
        rest.relative += mass > 0 ? mass / lesser(fabs(samples->values[i]), mean) : 0;
        largest = fabs(samples->rest[i]) * samples->roots[largest] >
                          fabs(samples->rest[largest]) * samples->roots[i]
                      ? i
                      : largest;
    }
    for (int x = 0; x < whole->decomposition->dimension; x++) {
        rest.at[x] = samples->sites.variable[x][largest];
        rest.suspect[x] = samples->sites.variable[x][lowest];
    }
    whole->projector->remainder.whole = 0;
    add_remainder(whole, &rest);
}

static bool evaluate_fit(Whole *whole, const Samples *samples, int terms, double *values)
{
    const Decomposition *decomposition = whole->decomposition;
    Patch patch;
    const double *table =
        compressed_sample(decomposition, whole->cell, whole->projector->gauss->count,
                          &whole->binning, &whole->scratch, &patch)
            ? polynomial_table(&decomposition->joined->grouping.boxes[whole->cell],
                               decomposition->dimension, patch.offset, patch.count, NULL,
                               samples->degrees, terms, &whole->scratch)
            : NULL;
    for (int i = 0; table && i < patch.count; i++) {
        values[i] = 0;
        for (int j = 0; j < terms; j++)
            values[i] += table[area(patch.count, j) + (size_t)i] * samples->coefficients[j];
    }
    return table != NULL;
}

/* The leaves' projections are projected again, on the polynomials that the cell's points integrate.
 */
static bool project_compressed(Whole *whole, double *values)
{
    int dimension = whole->decomposition->dimension, points = whole->projector->gauss->count;
    int degree = compression_degree(whole->decomposition, points);
    int terms = polynomial_count(degree, dimension);
    int fewer = polynomial_count(max_int(degree / 2, min_int(degree, 2)), dimension);
    Samples samples;
    if (!take_samples(whole, points, degree, &samples) ||
        project_parts(whole, points, samples.values) == NO_MEMORY_TO_PROJECT)
        return false;
    double rough = values ? fit_samples(whole, &samples, fewer) : INFINITY;
    double square = fit_samples(whole, &samples, terms);
    if (rough - square <= FUTILE * (square + whole->projector->remainder.square)) {
        terms = fewer;
        square = fit_samples(whole, &samples, terms);
    }
    if (isnan(rough + square))
        return false;
    add_rest(whole, &samples);
    return !values || evaluate_fit(whole, &samples, terms, values);
}

static Projection project_joined(Whole *whole, double *values)
{
    const Decomposition *decomposition = whole->decomposition;
    Projector *projector = whole->projector;
    const Bounded *formula = projector->formula;
    int cell = whole->cell, points = projector->gauss->count;
    if (cell_is_surely_plain(decomposition, cell, formula, projector->leniency * points))
        return PLAIN;
    int dimension = decomposition->dimension - (whole->face != INSIDE);
    double measure = whole->face == INSIDE
                         ? decomposition->frames[cell].measure
                         : joined_face(decomposition->joined, cell, whole->face)->measure;
    projector->remainder = (Remainder){
        .width = pow(measure, 1.0 / dimension), .dimension = dimension, .measure = measure};
    if ((whole->face == INSIDE &&
         !cell_bin(decomposition, cell, projector->gauss, &whole->scratch, &whole->binning)) ||
        !gauss_rules_start(&whole->rules, points, &whole->scratch))
        return NO_MEMORY_TO_PROJECT;
    if (!whole->binning.bins)
        return project_parts(whole, points, values);
    if (!projector->survey && !(projector->survey = survey_create(formula->outline, whole->arena)))
        return NO_MEMORY_TO_PROJECT;
    Sheet envelope = cell_envelope(decomposition, cell);
    if (sheet_is_plain(&envelope, formula, projector->survey, points))
        return PLAIN;
    return project_compressed(whole, values) ? PROJECTED : NO_MEMORY_TO_PROJECT;
}

Projection projector_run(Projector *projector, const Decomposition *decomposition, int cell,
                         int face, double *values, Arena *arena)
{
    if (!decomposition->joined) {
        Sheet sheet = cell_sheet(decomposition, cell, face, 0);
        return project_sheet(projector, &sheet, projector->gauss, values, &projector->remainder,
                             arena);
    }
    Whole whole = {projector, decomposition, cell, face, .worst = -1, INFINITY, arena};
    Projection outcome = project_joined(&whole, values);
    arena_free(&whole.scratch);
    return outcome;
}
