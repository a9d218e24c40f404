#include "strategy/details.h"

/* Enough to tell a detail's size, on a background that may be far larger. */
static const double TOLERANCE = 1e-6;
/* In spacings of the points: how wide the remainder of a thin layer is, with its ripples. */
static const double THIN = 3;

static Subject *add_rows(Subject *next, Operator *rows, const Data *data, Subject subject)
{
    subject.rows = rows;
    subject.kind = SUBJECT_PLAIN_TERM;
    for (int field = 0; field < MAX_FIELDS; field++) {
        subject.formula = &rows->plain[field];
        if (subject.formula->outline)
            *next++ = subject;
    }
    if (data && data_of(data, rows)->bounded.outline) {
        subject.kind = SUBJECT_DATUM;
        subject.formula = &data_of(data, rows)->bounded;
        *next++ = subject;
    }
    return next;
}

int cell_subjects(const Operators *operators, const Data *data, const Decomposition *cells,
                  int cell, Subject subjects[MOST_SUBJECTS])
{
    Region *region = &operators->regions[cell_region(cells, cell)];
    Subject *next = subjects;
    for (Coefficient *c = region->coefficients;
         c < region->coefficients + region->coefficient_count; c++)
        if (c->bounded.is_sampled)
            *next++ = (Subject){&c->bounded, region->interior, c,      SUBJECT_COEFFICIENT,
                                cell,        INSIDE,           NO_SIDE};
    for (int field = 0; field < operators->field_count; field++)
        next = add_rows(next, &region->interior[field], data,
                        (Subject){.cell = cell, .face = INSIDE, .side = NO_SIDE});
    Face faces[MAX_FACES];
    for (int face = cell_faces(cells, cell, faces) - 1; face >= 0; face--)
        for (int c = 0; faces[face].neighbour == NO_CELL && c < operators->condition_count; c++)
            next = add_rows(next, &region->boundary[faces[face].side][c], data,
                            (Subject){.cell = cell, .face = face, .side = faces[face].side});
    return (int)(next - subjects);
}

static bool varies(const Problem *problem, const Datum *datum)
{
    return !formula_is_constant(problem->formulas, datum->formula, NULL);
}

/* A row may be made of several keys, as a side's is of `flux`, `transfer` and `ambient`. */
const char *subject_key(const Subject *subject, const Data *data)
{
    const Problem *problem = data->problem;
    const Equation *equation = problem->equation;
    if (subject->kind == SUBJECT_COEFFICIENT)
        return subject->coefficient->key->name;
    const Datum *own = data_of(data, subject->rows)->datum;
    if (subject->kind == SUBJECT_DATUM && (own->manufactured || varies(problem, own)))
        return own->manufactured ? "exact" : datum_name(problem, own);
    bool is_inside = subject->face == INSIDE;
    for (int k = 0; k < (is_inside ? equation->key_count : equation->boundary_key_count); k++) {
        const Key *key = is_inside ? &equation->keys[k] : &equation->boundary_keys[k];
        const Datum *datum = is_inside ? problem->materials[subject->rows->region->index].data[k]
                                       : &problem->sides[subject->side].data[k];
        if (!key->is_right_hand_side && !key->is_positive && !key->is_convection &&
            varies(problem, datum))
            return key->name;
    }
    return datum_name(problem, own);
}

static bool weigh(Detail *detail, const Subject *subject, double spacing, Arena *scratch,
                  Error *error)
{
    const Operator *rows = subject->rows;
    const Remainder *remainder = &detail->remainder;
    int dimension = rows->region->problem->domain.dimension, own = remainder->dimension;
    if (subject->kind == SUBJECT_COEFFICIENT) {
        detail->harm = sqrt(coefficient_misfit(rows->region, subject->coefficient, remainder));
        return true;
    }
    Sites site = single_site(remainder->suspect, dimension);
    const double *sizes = sites_evaluate(
        &site, rows->coefficients, rows->term_count + MAX_ORDER + 1 + rows->region->positive_count,
        scratch, error);
    double size = 0;
    for (int order = MAX_ORDER; sizes && order >= 0; order--)
        size = size / spacing + sizes[rows->term_count + order];
    detail->harm = remainder->size * pow(spacing, dimension / 2.0 - own) / size;
    return sizes != NULL;
}

bool detail_find(Detail *detail, const Subject *subject, const Decomposition *cells,
                 const Rule *gauss, Arena *scratch, Error *error)
{
    /* What is gentle everywhere on a slightly finer scale has no details, and is simply not
     * resolved. */
    Projector projector = {subject->formula, gauss, (int)THIN, .tolerance = TOLERANCE};
    detail->is_thin = detail->is_narrow = false;
    Projection outcome =
        projector_run(&projector, cells, subject->cell, subject->face, NULL, scratch);
    if (outcome != PROJECTED)
        return outcome == PLAIN || RAISE_NO_MEMORY(error);
    detail->remainder = projector.remainder;
    const Remainder *remainder = &detail->remainder;
    double spacing = remainder->width / gauss->count;
    double layer = THIN * remainder->measure / gauss->count;
    detail->is_narrow = remainder_is_narrow(remainder, spacing);
    detail->is_thin = remainder->size * remainder->size < layer * remainder->square;
    return !detail->is_thin || weigh(detail, subject, spacing, scratch, error);
}
