#include "layout/rows.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "layout/unseen.h"
#include "problem/data_faults.h"

double block_mean_size(const RowBlock *block, int order)
{
    const double *sizes = block_sizes(block, order);
    double sum = 0;
    for (int i = 0; i < block->patch->count; i++)
        sum += block->patch->weight[i] * sizes[i];
    return sum / block->patch->count;
}

const double *block_plain_term(const RowBlock *block)
{
    for (int term = 0; term < block->source->term_count; term++)
        if (derivative_order(block->source->derivative[term]) == 0)
            return block->coefficients + area(block->patch->count, term);
    return NULL;
}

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

bool rows_list_data(CellRows *rows, const Collocation *collocation, const Operators *operators,
                    int cell, Arena *arena, Error *error)
{
    const Stencil *stencil = &rows->stencil;
    if (!collocation_stencil(collocation, cell, arena, &rows->stencil))
        return RAISE_NO_MEMORY(error);
    const Region *region = &operators->regions[cell_region(collocation->decomposition, cell)];
    rows->block_count = 0;
    for (int field = 0; field < operators->field_count; field++)
        add_block(rows, ROWS_INTERIOR, INSIDE, field, &region->interior[field]);
    for (int face = 0; face < stencil->face_count; face++)
        for (int c = 0; c < operators->condition_count; c++)
            if (stencil->faces[face].neighbour == NO_CELL)
                add_block(rows, ROWS_BOUNDARY, face, c,
                          &region->boundary[stencil->faces[face].side][c]);
    rows->data_block_count = rows->block_count;
    return true;
}

bool rows_list(CellRows *rows, const Collocation *collocation, const Operators *operators, int cell,
               Arena *arena, Error *error)
{
    const Stencil *stencil = &rows->stencil;
    if (!rows_list_data(rows, collocation, operators, cell, arena, error) ||
        !collocation_sample_faces(collocation, &rows->stencil, true, arena))
        return RAISE_NO_MEMORY(error);
    const Region *region = rows->blocks->source->region;
    for (int face = 0; face < stencil->face_count; face++)
        for (int c = 0; c < operators->condition_count; c++)
            if (stencil->faces[face].neighbour != NO_CELL) {
                add_block(rows, ROWS_CONTINUITY, face, c, &region->continuity[c]);
                add_block(rows, ROWS_FLUX, face, c, &region->flux[c]);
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

/* Writes copy number `copy`, with its points moved inwards by `roundings`. Rounding must
 * not put a point outside its block, where sqrt(1 - x) has no value and atan2 may have another. */
static void place_patch(double **variables, const Patch *patch, const Decomposition *decomposition,
                        int cell, int copy, double roundings)
{
    Frame frame = cell_frame(decomposition, cell);
    Enclosure block = cell_block_enclosure(decomposition, cell);
    size_t first = area(patch->count, copy);
    for (int axis = 0; axis < MAX_DIMENSION && variables[axis]; axis++) {
        const double *offset = patch->offset[axis];
        const double *outwards = patch->axes && patch->normal[axis] ? patch->normal[axis] : offset;
        double lower = block.lower[axis], upper = block.upper[axis];
        double inset = roundings * DBL_EPSILON * fmax(fabs(lower), fabs(upper));
        for (int i = 0; i < patch->count; i++) {
            double x = frame.centre[axis] + (offset[i] - copysign(inset, outwards[i]));
            x = x < lower ? lower : x;
            variables[axis][first + (size_t)i] = x > upper ? upper : x;
        }
        if (variables[VARIABLE_NX + axis] && patch->normal[axis])
            memcpy(variables[VARIABLE_NX + axis] + first, patch->normal[axis],
                   (size_t)patch->count * sizeof(double));
    }
}

static bool place_sites(Sites *sites, const Patch *patch, const Decomposition *decomposition,
                        const int *cells, int count, double roundings, Arena *arena, Error *error)
{
    double *variables[VARIABLE_COUNT];
    if (!allocate_sites(sites, variables, patch, decomposition_dimension(decomposition), count,
                        arena))
        return RAISE_NO_MEMORY(error);
    for (int i = 0; i < count; i++)
        place_patch(variables, patch, decomposition, cells[i], i, roundings);
    return true;
}

bool patch_sites(Sites *sites, const Patch *patch, const Decomposition *decomposition,
                 const int *cells, int count, Arena *arena, Error *error)
{
    return place_sites(sites, patch, decomposition, cells, count, 0, arena, error);
}

bool coefficient_sites(Sites *sites, const Patch *patch, const Decomposition *decomposition,
                       int cell, const Region *region, Arena *arena, Error *error)
{
    return place_sites(sites, patch, decomposition, &cell, 1, region->stiffness_branches ? 8 : 0,
                       arena, error);
}

double *rows_data(const RowBlock *block, const Data *data, const Decomposition *decomposition,
                  const int *cells, int count, Arena *arena, Error *error)
{
    Sites sites;
    if (!patch_sites(&sites, block->patch, decomposition, cells, count, arena, error))
        return NULL;
    return operator_data(block->source, data, &sites, arena, error);
}

typedef struct {
    const Collocation *collocation;
    const Operators *operators;
    const Stencil *stencil;
    double resolution;
    Arena *arena;
    Error *error;
    double stiffness; /* of the cell, once it is known */
} Evaluation;

static const Region *region_of(const Evaluation *evaluation, int cell)
{
    return &evaluation->operators
                ->regions[cell_region(evaluation->collocation->decomposition, cell)];
}

/* A little off the cell's centre, where a stiffness such as sin(r)/r likes to have no value. */
double cell_stiffness(const Operators *operators, const Decomposition *cells, int cell,
                      Arena *arena, Error *error)
{
    const double *inner = cell_inner_point(cells, cell);
    double point[MAX_DIMENSION], step = 1e-3 * M_SQRT2 * cell_frame(cells, cell).width;
    if (decomposition_is_joined(cells))
        step *= cell_fill(cells, cell) / cell_leaf_count(cells, cell);
    Sites sites = {.count = 1};
    for (int axis = 0; axis < operators->dimension; axis++) {
        point[axis] = inner[axis] + step;
        sites.variable[axis] = &point[axis];
    }
    const double *k =
        region_stiffness(&operators->regions[cell_region(cells, cell)], &sites, arena, error);
    return k ? *k : 0;
}

/* A cell that fills little of its square is no longer thin on a scale below its thickness. */
static double at_resolution(const Evaluation *evaluation, double slenderness)
{
    return slenderness < 1 ? fmin(slenderness / evaluation->resolution, 1) : slenderness;
}

/* A flux row takes the scale of the continuity row before it, times a length over a stiffness. */
static bool scale_flux(Evaluation *evaluation, RowBlock *block)
{
    const Stencil *stencil = evaluation->stencil;
    const Decomposition *cells = evaluation->collocation->decomposition;
    if (evaluation->stiffness == 0)
        evaluation->stiffness = cell_stiffness(evaluation->operators, cells, stencil->cell,
                                               evaluation->arena, evaluation->error);
    double own = evaluation->stiffness;
    double other =
        cell_stiffness(evaluation->operators, cells, stencil->faces[block->face].neighbour,
                       evaluation->arena, evaluation->error);
    if (own == 0 || other == 0)
        return false;
    Slenderness slenderness =
        face_slenderness(cells, stencil->cell, block->face, stencil->faces[block->face].neighbour);
    own *= at_resolution(evaluation, slenderness.own);
    other *= at_resolution(evaluation, slenderness.other);
    double factor = 2 * block->patch->width * evaluation->resolution / (own + other);
    block->share = block[-1].share = own / (own + other);
    for (int i = 0; i < block->patch->count; i++)
        block->scale[i] = factor * block[-1].scale[i];
    return true;
}

static double block_factor(const Evaluation *evaluation, const RowBlock *block)
{
    const Collocation *collocation = evaluation->collocation;
    double weight = block->source->region->weight;
    if (block->role == ROWS_CONTINUITY)
        weight =
            fmax(weight,
                 region_of(evaluation, evaluation->stencil->faces[block->face].neighbour)->weight);
    return (collocation->weighs_regions ? weight : 1) *
           (block->role == ROWS_INTERIOR ? collocation->interior_weight : 1);
}

static bool scale_block(Evaluation *evaluation, RowBlock *block)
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
    if (block->role == ROWS_BOUNDARY)
        length /= at_resolution(evaluation, cell_fill(evaluation->collocation->decomposition,
                                                      evaluation->stencil->cell));
    double factor = block_factor(evaluation, block), per_length = 1 / length;
    const double *sizes = block->coefficients + area(patch->count, block->source->term_count);
    for (int i = 0; i < patch->count; i++) {
        double size = 0;
        for (int order = MAX_ORDER; order >= 0; order--)
            size = size * per_length + sizes[area(patch->count, order) + (size_t)i];
        block->scale[i] = factor * sqrt(patch->weight[i]) / size;
    }
    return true;
}

/* A face's blocks follow each other. */
static bool find_mixing(const Evaluation *evaluation, RowBlock *block)
{
    const Collocation *collocation = evaluation->collocation;
    if (!collocation->mix || block->role < ROWS_CONTINUITY)
        return true;
    if (block->role == ROWS_CONTINUITY && block->condition == 0)
        return collocation->mix(collocation, evaluation->stencil->cell, block->face, block->patch,
                                &block->mixing, evaluation->arena);
    block->mixing = block[-1].mixing;
    return true;
}

static bool evaluate_block(Evaluation *evaluation, RowBlock *block)
{
    const Region *region = block->source->region;
    Arena *arena = evaluation->arena;
    Sites sites;
    if (!coefficient_sites(&sites, block->patch, evaluation->collocation->decomposition,
                           evaluation->stencil->cell, region, arena, evaluation->error))
        return false;
    block->coefficients = operator_coefficients(block->source, &sites, arena, evaluation->error);
    if (!block->coefficients ||
        !project_plain_terms(block, evaluation->collocation, evaluation->stencil->cell, arena,
                             evaluation->error))
        return false;
    const double *middle = evaluation->stencil->frame.centre;
    Sites centre = {1, {middle, middle + 1, middle + 2}};
    /* In a joined cell the way from the centre may lead outside; the scout checks each leaf. */
    if (block->condition == 0 && block->role != ROWS_FLUX && !block->patch->axes &&
        !check_stiffness_continuous(region, &centre, &sites, arena, evaluation->error))
        return false;
    block->scale = ARENA_DOUBLES(arena, (size_t)sites.count);
    if (!block->scale || !find_mixing(evaluation, block))
        return RAISE_NO_MEMORY(evaluation->error);
    if (!scale_block(evaluation, block))
        return false;
    for (int term = 0; term < block->source->term_count; term++)
        for (int i = 0; i < sites.count; i++)
            block->coefficients[area(sites.count, term) + (size_t)i] *= block->scale[i];
    return true;
}

static bool evaluate_blocks(Evaluation evaluation, CellRows *rows, int first)
{
    for (int i = first; i < rows->block_count; i++)
        if (!evaluate_block(&evaluation, &rows->blocks[i]))
            return false;
    return true;
}

bool rows_evaluate(CellRows *rows, const Collocation *collocation, const Operators *operators,
                   double resolution, Arena *arena, Error *error)
{
    return evaluate_blocks(
        (Evaluation){collocation, operators, &rows->stencil, resolution, arena, error, 0}, rows, 0);
}

bool rows_evaluate_interfaces(CellRows *rows, const Collocation *collocation,
                              const Operators *operators, Arena *arena, Error *error)
{
    return evaluate_blocks((Evaluation){collocation, operators, &rows->stencil, 1, arena, error, 0},
                           rows, rows->data_block_count);
}
