#include "layout/rows.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "problem/data_faults.h"

static void add_block(CellRows *rows, RowRole role, int face, int condition, const Operator *source)
{
    const Stencil *stencil = &rows->stencil;
    rows->blocks[rows->block_count++] =
        (RowBlock){.role = role,
                   .face = face,
                   .condition = condition,
                   .source = source,
                   .patch = face == INSIDE ? &stencil->inside : &stencil->face_points[face]};
}

bool rows_list(CellRows *rows, const Collocation *collocation, const Operators *operators, int cell,
               Arena *arena, Error *error)
{
    const Stencil *stencil = &rows->stencil;
    if (!collocation_stencil(collocation, cell, arena, &rows->stencil))
        return RAISE_NO_MEMORY(error);
    rows->block_count = 0;
    add_block(rows, ROWS_INTERIOR, INSIDE, 0, &operators->interior);
    for (int face = 0; face < stencil->face_count; face++)
        for (int c = 0; c < operators->condition_count; c++)
            if (stencil->faces[face].neighbour == NO_CELL)
                add_block(rows, ROWS_BOUNDARY, face, c,
                          &operators->boundary[stencil->faces[face].side][c]);
    rows->data_block_count = rows->block_count;
    for (int face = 0; face < stencil->face_count; face++)
        for (int c = 0; c < operators->condition_count; c++)
            if (stencil->faces[face].neighbour != NO_CELL) {
                add_block(rows, ROWS_CONTINUITY, face, c, &operators->continuity[c]);
                add_block(rows, ROWS_FLUX, face, c, &operators->flux[c]);
            }
    return true;
}

/* Coordinates, and normals if the patch has them, for `copies` of a patch. */
static bool allocate_sites(Sites *sites, double **variables, const Patch *patch, int dimension,
                           int copies, Arena *arena)
{
    *sites = (Sites){.count = patch->count * copies};
    for (int v = 0; v < VARIABLE_COUNT; v++) {
        int axis = v % MAX_DIMENSION;
        bool exists = axis < dimension && (v < VARIABLE_NX || patch->normal[axis]);
        sites->variable[v] = variables[v] =
            exists ? ARENA_DOUBLES(arena, (size_t)sites->count) : NULL;
        if (exists && !variables[v])
            return false;
    }
    return true;
}

/* Writes copy number `copy`, with its points moved towards the centre by `inset`. */
static void place_patch(double **variables, const Patch *patch, const double *centre, int copy,
                        const double *inset)
{
    size_t first = area(patch->count, copy);
    for (int axis = 0; axis < MAX_DIMENSION && variables[axis]; axis++) {
        const double *offset = patch->offset[axis];
        for (int i = 0; i < patch->count; i++)
            variables[axis][first + (size_t)i] =
                centre[axis] + (offset[i] - copysign(inset[axis], offset[i]));
        if (variables[VARIABLE_NX + axis])
            memcpy(variables[VARIABLE_NX + axis] + first, patch->normal[axis],
                   (size_t)patch->count * sizeof(double));
    }
}

/* Rounding must not put a point outside the domain, where sqrt(1 - x) has no value. */
static void clamp_to_domain(double **variables, int count, const Domain *domain)
{
    for (int axis = 0; axis < domain->dimension; axis++)
        for (int i = 0; i < count; i++) {
            double x = variables[axis][i];
            x = x < domain->lower[axis] ? domain->lower[axis] : x;
            variables[axis][i] = x > domain->upper[axis] ? domain->upper[axis] : x;
        }
}

bool patch_sites(Sites *sites, const Patch *patch, const Decomposition *decomposition,
                 const Domain *domain, const int *cells, int count, Arena *arena, Error *error)
{
    double *variables[VARIABLE_COUNT];
    if (!allocate_sites(sites, variables, patch, domain->dimension, count, arena))
        return RAISE_NO_MEMORY(error);
    for (int i = 0; i < count; i++) {
        Frame frame = cell_frame(decomposition, cells[i]);
        place_patch(variables, patch, frame.centre, i, (double[MAX_DIMENSION]){0});
    }
    clamp_to_domain(variables, sites->count, domain);
    return true;
}

double *rows_data(const RowBlock *block, const Decomposition *decomposition,
                  const Operators *operators, const int *cells, int count, Arena *arena,
                  Error *error)
{
    Sites sites;
    if (!patch_sites(&sites, block->patch, decomposition, &operators->problem->domain, cells, count,
                     arena, error))
        return NULL;
    return operator_data(operators, block->source, &sites, arena, error);
}

typedef struct {
    const Collocation *collocation;
    const Operators *operators;
    const Stencil *stencil;
    double resolution;
    Arena *arena;
    Error *error;
} Evaluation;

/* A coefficient that jumps at a face must be taken from this cell's side of it, so the points move
 * inwards by a few roundings. */
static bool coefficient_sites(const Evaluation *evaluation, const Patch *patch, Sites *sites)
{
    const Domain *domain = &evaluation->operators->problem->domain;
    double *variables[VARIABLE_COUNT], inset[MAX_DIMENSION] = {0};
    if (!allocate_sites(sites, variables, patch, domain->dimension, 1, evaluation->arena))
        return RAISE_NO_MEMORY(evaluation->error);
    for (int axis = 0; axis < domain->dimension && evaluation->operators->stiffness_branches;
         axis++)
        inset[axis] = 8 * DBL_EPSILON * fmax(fabs(domain->lower[axis]), fabs(domain->upper[axis]));
    place_patch(variables, patch, evaluation->stencil->frame.centre, 0, inset);
    clamp_to_domain(variables, sites->count, domain);
    return true;
}

/* The stiffness in this cell and in its neighbour across `face`: a little off their centres, where
 * one such as sin(r)/r likes to have no value. */
static const double *stiffness_pair(const Evaluation *evaluation, int face)
{
    const Stencil *stencil = evaluation->stencil;
    Frame other =
        cell_frame(evaluation->collocation->decomposition, stencil->faces[face].neighbour);
    double centres[MAX_DIMENSION][2];
    Sites sites = {.count = 2};
    for (int axis = 0; axis < evaluation->operators->dimension; axis++) {
        const double shift = 1e-3 * M_SQRT2;
        centres[axis][0] = stencil->frame.centre[axis] + shift * stencil->frame.width;
        centres[axis][1] = other.centre[axis] + shift * other.width;
        sites.variable[axis] = centres[axis];
    }
    return operators_stiffness(evaluation->operators, &sites, evaluation->arena, evaluation->error);
}

/* A flux row takes the scale of the continuity row before it, times a length over a stiffness. */
static bool scale_flux(const Evaluation *evaluation, RowBlock *block)
{
    const double *k = stiffness_pair(evaluation, block->face);
    if (!k)
        return false;
    double factor = 2 * block->patch->width * evaluation->resolution / (k[0] + k[1]);
    block->share = block[-1].share = k[0] / (k[0] + k[1]);
    for (int i = 0; i < block->patch->count; i++)
        block->scale[i] = factor * block[-1].scale[i];
    return true;
}

static bool scale_block(const Evaluation *evaluation, RowBlock *block)
{
    const Patch *patch = block->patch;
    if (!evaluation->collocation->rows_without_units) {
        for (int i = 0; i < patch->count; i++)
            block->scale[i] = 1;
        return true;
    }
    if (block->role == ROWS_FLUX)
        return scale_flux(evaluation, block);
    /* Both cells of a face must agree, so its rows go by the face's own width. */
    double length =
        evaluation->resolution *
        (block->role == ROWS_CONTINUITY ? patch->width : evaluation->stencil->frame.width);
    double factor = block->role == ROWS_INTERIOR ? evaluation->collocation->interior_weight : 1;
    const double *sizes = block->coefficients + area(patch->count, block->source->term_count);
    for (int i = 0; i < patch->count; i++) {
        double size = 0;
        for (int order = MAX_ORDER; order >= 0; order--)
            size = size / length + sizes[area(patch->count, order) + (size_t)i];
        block->scale[i] = factor * sqrt(patch->weight[i]) / size;
    }
    return true;
}

static bool evaluate_block(const Evaluation *evaluation, RowBlock *block)
{
    const Operators *operators = evaluation->operators;
    Arena *arena = evaluation->arena;
    Sites sites;
    if (!coefficient_sites(evaluation, block->patch, &sites))
        return false;
    block->coefficients =
        operator_coefficients(operators, block->source, &sites, arena, evaluation->error);
    if (!block->coefficients)
        return false;
    if (block->condition == 0 && block->role != ROWS_FLUX &&
        !check_stiffness_continuous(operators, evaluation->stencil->frame.centre, &sites, arena,
                                    evaluation->error))
        return false;
    block->scale = ARENA_DOUBLES(arena, (size_t)sites.count);
    if (!block->scale)
        return RAISE_NO_MEMORY(evaluation->error);
    if (!scale_block(evaluation, block))
        return false;
    for (int term = 0; term < block->source->term_count; term++)
        for (int i = 0; i < sites.count; i++)
            block->coefficients[area(sites.count, term) + (size_t)i] *= block->scale[i];
    return true;
}

bool rows_evaluate(CellRows *rows, const Collocation *collocation, const Operators *operators,
                   double resolution, Arena *arena, Error *error)
{
    Evaluation evaluation = {collocation, operators, &rows->stencil, resolution, arena, error};
    for (int i = 0; i < rows->block_count; i++)
        if (!evaluate_block(&evaluation, &rows->blocks[i]))
            return false;
    return true;
}
