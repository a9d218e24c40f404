#include "strategy/joining.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "formula/switches.h"
#include "problem/sites.h"

/* Features that are stretched further than this fail in a solid. */
static const double MOST_SOLID_ASPECT = 12;

static double aspect_of(const Mesh *mesh, int block)
{
    Mapped middle = block_map_straight(mesh, block, (double[]){0.5, 0.5, 0.5});
    double shortest = INFINITY, longest = 0;
    for (int edge = 0; edge < mesh->dimension; edge++) {
        double square = 0;
        for (int x = 0; x < mesh->dimension; x++)
            square += middle.jacobian[x][edge] * middle.jacobian[x][edge];
        shortest = fmin(shortest, square);
        longest = fmax(longest, square);
    }
    return sqrt(longest / shortest);
}

static bool has_thin_layers(const Mesh *mesh)
{
    for (int block = 0; mesh->dimension == 3 && block < mesh->block_count; block++)
        if (aspect_of(mesh, block) > MOST_SOLID_ASPECT)
            return true;
    return false;
}

bool joining_pays(const Problem *problem, const Mesh *mesh, double width)
{
    /* Blocks for each subdomain. A mesher's own follow the shapes, and so go further. */
    const double from_file = 4, from_shapes = 32;
    const Domain *domain = &problem->domain;
    double each = mesh->block_count / fmax(domain->measure / pow(width, mesh->dimension), 1);
    if (domain->mesh)
        return each > from_file || has_thin_layers(mesh);
    return has_thin_layers(mesh) || (each > from_shapes && !mesh->is_regular);
}

/* Each block's middle, and then the points near each of its corners in turn. */
static bool sample_blocks(Sites *sites, const Mesh *mesh, int each, Arena *arena)
{
    const double inset = 1e-3;
    double *coordinates[MAX_DIMENSION];
    if (!sites_allocate(sites, coordinates, mesh->dimension, mesh->block_count * each, arena))
        return false;
    for (int block = 0, at = 0; block < mesh->block_count; block++)
        for (int point = 0; point < each; point++, at++) {
            double reference[MAX_DIMENSION] = {0.5, 0.5, 0.5};
            for (int axis = 0; point > 0 && axis < mesh->dimension; axis++)
                reference[axis] = (point - 1) >> axis & 1 ? 1 - inset : inset;
            Mapped mapped = block_map(mesh, block, reference);
            for (int axis = 0; axis < mesh->dimension; axis++)
                coordinates[axis][at] = block_corner(mesh, block, 0)[axis] + mapped.offset[axis];
        }
    return true;
}

typedef struct {
    const Mesh *mesh;
    uint64_t *labels;
    int each;
    Sites sites; /* none until they are needed */
    Arena arena, scratch;
    Error *error;
} BlockLabels;

static bool is_followed(const BlockLabels *labelling, int region, const double *branches)
{
    for (int block = 0; block < labelling->mesh->block_count; block++, branches += labelling->each)
        for (int i = 1;
             block_zone(&labelling->mesh->blocks[block]) == region && i < labelling->each; i++)
            if (branches[i] != branches[0])
                return false;
    return true;
}

/* Keeps the blocks of a region apart where a formula takes different branches: always for the
 * stiffness, which must not jump in a cell, and otherwise if the mesh follows the branches. */
static bool label_branches(BlockLabels *labelling, int region, const Program *program,
                           bool is_vital)
{
    const Mesh *mesh = labelling->mesh;
    arena_reset(&labelling->scratch);
    if (!program || (labelling->sites.count == 0 &&
                     !sample_blocks(&labelling->sites, mesh, labelling->each, &labelling->arena)))
        return RAISE_NO_MEMORY(labelling->error);
    const double *branches =
        sites_evaluate(&labelling->sites, program, 1, &labelling->scratch, labelling->error);
    if (!branches || !(is_vital || is_followed(labelling, region, branches)))
        return branches != NULL;
    for (int block = 0; block < mesh->block_count; block++) {
        uint64_t bits;
        memcpy(&bits, branches + area(block, labelling->each), sizeof bits);
        if (block_zone(&mesh->blocks[block]) == region)
            labelling->labels[block] = hash_mix(labelling->labels[block], bits);
    }
    return true;
}

static bool label_region(BlockLabels *labelling, const Operators *operators, int region)
{
    const Problem *problem = operators->problem;
    const Region *own = &operators->regions[region];
    bool sound = !own->stiffness_branches ||
                 label_branches(labelling, region, own->stiffness_branches, true);
    for (int key = 0; sound && key < problem->equation->key_count; key++)
        for (int component = 0; sound && component < operators->dimension; component++) {
            const Datum *datum = &problem->materials[own->index].data[key][component];
            if (!datum->given || !formula_has_branches(problem->formulas, datum->formula))
                continue;
            Formula branches = formula_branches(problem->formulas, datum->formula);
            sound = label_branches(
                labelling, region,
                program_compile(problem->formulas, &branches, 1, &labelling->arena), false);
        }
    return sound;
}

bool joining_apply(Plan *plan, const Operators *operators, const Mesh *mesh, double width,
                   Arena *arena, Error *error)
{
    /* Of the accuracy; and where given sizes have none, about what a solve can reach. */
    const double part = 1e-2, tightest = 1e-12;
    BlockLabels labelling = {mesh, .each = 1 + (1 << mesh->dimension), .error = error};
    labelling.labels = ARENA_NEW(&labelling.arena, uint64_t, mesh->block_count);
    bool sound = labelling.labels || RAISE_NO_MEMORY(error);
    for (int block = 0; sound && block < mesh->block_count; block++)
        labelling.labels[block] = hash_mix(0, (uint64_t)block_zone(&mesh->blocks[block]));
    for (int region = 0; sound && region < operators->region_count; region++)
        sound = label_region(&labelling, operators, region);
    Joining joining = {width, plan->automatic ? fmax(part * plan->accuracy, tightest) : tightest,
                       labelling.labels};
    sound = sound && ((plan->decomposition = decomposition_join(mesh, &joining, arena)) ||
                      RAISE_NO_MEMORY(error));
    arena_free(&labelling.arena);
    arena_free(&labelling.scratch);
    return sound;
}
