#include "problem/traits.h"

#include <math.h>

#include "problem/sites.h"

/* Heavier rows would drown the light ones in their rounding. */
static const double LARGEST_WEIGHT = 1e4;

typedef struct {
    int region;
    double at[MAX_DIMENSION];
} Sample;

typedef struct {
    Sample *samples;
    int count;
} Lattice;

static void add_box_points(Lattice *lattice, const Mesh *mesh, int steps, int points)
{
    for (int i = 0; i < points; i++) {
        Sample *sample = &lattice->samples[lattice->count];
        for (int axis = 0, rest = i; axis < mesh->dimension; axis++, rest /= steps + 1) {
            double t = (double)(rest % (steps + 1)) / steps;
            sample->at[axis] = (1 - t) * mesh->lower[axis] + t * mesh->upper[axis];
        }
        int block;
        double reference[MAX_DIMENSION];
        if (mesh_locate(mesh, sample->at, &block, reference)) {
            sample->region = mesh->blocks[block].region;
            lattice->count++;
        }
    }
}

/* The blocks' corners reach the parts that are too small for the lattice. */
static void add_corners(Lattice *lattice, const Mesh *mesh)
{
    for (const Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++)
        for (int corner = 0; corner < 1 << mesh->dimension; corner++) {
            Sample *sample = &lattice->samples[lattice->count++];
            sample->region = block->region;
            for (int axis = 0; axis < mesh->dimension; axis++)
                sample->at[axis] =
                    mesh->vertices[area(block->corner[corner], mesh->dimension) + (size_t)axis];
        }
}

static bool anything_varies(const Operators *operators)
{
    unsigned axes = 0;
    for (int r = 0; r < operators->region_count; r++) {
        axes |= operators->regions[r].interior.varying_axes;
        for (int side = 0; side < operators->problem->side_count; side++)
            axes |= operators->regions[r].boundary[side][0].varying_axes;
    }
    return axes != 0;
}

static bool lattice_create(Lattice *lattice, const Operators *operators, const Mesh *mesh,
                           Arena *arena)
{
    int steps = !anything_varies(operators) ? 1 : mesh->dimension == 2 ? 32 : 16;
    int points = (int)lround(pow(steps + 1, mesh->dimension));
    bool is_plain = domain_is_plain_box(&operators->problem->domain);
    size_t corners = is_plain ? 0 : area(mesh->block_count, 1 << mesh->dimension);
    *lattice = (Lattice){ARENA_NEW(arena, Sample, (size_t)points + corners), 0};
    if (!lattice->samples)
        return false;
    add_box_points(lattice, mesh, steps, points);
    if (!is_plain)
        add_corners(lattice, mesh);
    return true;
}

static bool region_sites(Sites *sites, const Lattice *lattice, int region, int dimension,
                         Arena *arena)
{
    double *coordinates[MAX_DIMENSION];
    if (!sites_allocate(sites, coordinates, dimension, lattice->count, arena))
        return false;
    sites->count = 0;
    for (const Sample *sample = lattice->samples; sample < lattice->samples + lattice->count;
         sample++) {
        for (int axis = 0; axis < dimension; axis++)
            coordinates[axis][sites->count] = sample->at[axis];
        sites->count += sample->region == region;
    }
    return true;
}

/* Of a coefficient of u itself, with `order` lengths to bring it to the units of a stiffness. */
static double mean_hold(const Problem *problem, const double *values, int count, int order)
{
    double sum = 0;
    for (int site = 0; site < count; site++)
        sum += isfinite(values[site]) ? values[site] / count : 0;
    return sum * pow(problem->domain.measure, (double)order / problem->domain.dimension);
}

/* A NaN passes: sin(r)/r has one at a lattice point, and is a fine coefficient. */
static bool check_coefficient(Traits *traits, const Region *region, Grip *grip,
                              const Coefficient *coefficient, const Sites *sites,
                              const double *stiffness, Arena *arena, Error *error)
{
    const Key *key = coefficient->key;
    if (key->is_vector && coefficient->datum->formula != FORMULA_ZERO)
        traits->conserves = false;
    if (!key->is_positive && !key->resonates_if_negative)
        return true;
    const double *values = sites_evaluate(sites, coefficient->program, 1, arena, error);
    for (int site = 0; values && site < sites->count; site++) {
        if (key->is_positive && values[site] <= 0)
            return refuse_sign(coefficient, sites, site, values[site], error);
        if (key->resonates_if_negative && values[site] < 0) {
            double wave_number = sqrt(-values[site] / stiffness[site]);
            traits->resonant = key;
            if (isfinite(wave_number))
                traits->wave_number = fmax(traits->wave_number, wave_number);
        }
    }
    if (values && key->resonates_if_negative)
        grip->hold = mean_hold(region->problem, values, sites->count, 2);
    return values != NULL;
}

static bool check_sides(Traits *traits, const Region *region, Grip *grip, const Sites *sites,
                        Arena *arena, Error *error)
{
    const Problem *problem = region->problem;
    for (int side = 0; side < problem->side_count; side++) {
        traits->is_benign &= !region->boundary[side][0].has_derivatives;
        grip->side_holds[side] = region->boundary[side][0].has_derivatives ? 0 : INFINITY;
        for (int k = 0; k < problem->equation->boundary_key_count; k++) {
            const Key *key = &problem->equation->boundary_keys[k];
            const Datum *datum = &problem->sides[side].data[k];
            if (!key->resonates_if_negative || !datum->given)
                continue;
            const Program *program = program_compile(problem->formulas, &datum->formula, 1, arena);
            const double *values = program ? sites_evaluate(sites, program, 1, arena, error) : NULL;
            if (!values)
                return RAISE_NO_MEMORY(error);
            grip->side_holds[side] = mean_hold(problem, values, sites->count, 1);
            for (int site = 0; site < sites->count; site++)
                if (values[site] < 0)
                    traits->resonant = key;
        }
    }
    return true;
}

typedef struct {
    double lowest, highest;
} Span;

static bool survey_region(Traits *traits, const Region *region, Grip *grip, const Sites *sites,
                          Span *span, Arena *arena, Error *error)
{
    const double *stiffness = sites_evaluate(sites, region->stiffness, 1, arena, error);
    if (!stiffness)
        return false;
    for (int i = 0; i < region->coefficient_count; i++)
        if (!check_coefficient(traits, region, grip, &region->coefficients[i], sites, stiffness,
                               arena, error))
            return false;
    double logarithms = 0, count = 0;
    for (int site = 0; site < sites->count; site++)
        if (stiffness[site] > 0 && isfinite(stiffness[site])) {
            *span =
                (Span){fmin(span->lowest, stiffness[site]), fmax(span->highest, stiffness[site])};
            logarithms += log(stiffness[site]);
            count++;
        }
    grip->stiffness = count > 0 ? exp(logarithms / count) : NAN;
    return check_sides(traits, region, grip, sites, arena, error);
}

/* The level of a stiff inclusion is fixed only by the small flux through its soft surroundings.
 * Rows weighted by the root of the stiffness, as in the energy, keep that flux from being traded
 * for a better fit elsewhere. A power of two changes no rounding. */
static void weigh_regions(Traits *traits, Operators *operators, const Grip *grips)
{
    double softest = INFINITY;
    for (int r = 0; r < operators->region_count; r++)
        softest = fmin(softest, grips[r].stiffness);
    for (int r = 0; operators->bodies.count == 0 && r < operators->region_count; r++) {
        double root = fmin(fmax(sqrt(grips[r].stiffness / softest), 1), LARGEST_WEIGHT);
        operators->regions[r].weight = exp2(floor(log2(root)));
        traits->row_contrast = fmax(traits->row_contrast, operators->regions[r].weight);
    }
}

/* Only the rows that some block has count. */
static bool sees_constants(const Operators *operators, const Mesh *mesh)
{
    for (const Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++) {
        const Region *region = &operators->regions[block->region];
        if (region->interior.sees_constants)
            return true;
        for (int facet = 0; facet < 2 * mesh->dimension; facet++)
            for (int c = 0; block->side[facet] != NO_SIDE && c < operators->condition_count; c++)
                if (region->boundary[block->side[facet]][c].sees_constants)
                    return true;
    }
    return false;
}

static bool survey_regions(Traits *traits, const Operators *operators, const Mesh *mesh,
                           Grip *grips, Error *error)
{
    Arena arena = {0}, scratch = {0};
    Lattice lattice;
    Span span = {INFINITY, 0};
    bool sound = lattice_create(&lattice, operators, mesh, &arena) || RAISE_NO_MEMORY(error);
    for (int r = 0; sound && r < operators->region_count; r++) {
        Sites sites;
        arena_reset(&scratch);
        sound = (region_sites(&sites, &lattice, r, mesh->dimension, &scratch) ||
                 RAISE_NO_MEMORY(error)) &&
                survey_region(traits, &operators->regions[r], &grips[r], &sites, &span, &scratch,
                              error);
    }
    arena_free(&scratch);
    arena_free(&arena);
    traits->contrast = span.highest / span.lowest;
    return sound;
}

static bool has_smooth_data(const Operators *operators)
{
    const Problem *problem = operators->problem;
    const FormulaPool *pool = problem->formulas;
    const Region *region = &operators->regions[0];
    bool is_smooth =
        operators->region_count == 1 && formula_is_smooth(pool, region->interior.data_formula);
    for (int i = 0; is_smooth && i < region->coefficient_count; i++)
        is_smooth = formula_is_smooth(pool, region->coefficients[i].datum->formula);
    for (int side = 0; is_smooth && side < problem->side_count; side++) {
        for (int c = 0; c < operators->condition_count; c++)
            is_smooth &= formula_is_smooth(pool, region->boundary[side][c].data_formula);
        for (int k = 0; k < problem->equation->boundary_key_count; k++)
            is_smooth &= formula_is_smooth(pool, problem->sides[side].data[k].formula);
    }
    return is_smooth;
}

/* A balance must be made of plain fluxes, and a level needs a coarse value to be held at. */
static bool may_have_bodies(const Traits *traits, const Operators *operators, const Grip *grips)
{
    bool is_held = true;
    for (int side = 0; side < operators->problem->side_count; side++)
        is_held &= isinf(grips[0].side_holds[side]) != 0;
    return traits->conserves && !traits->resonant && operators->condition_count == 1 &&
           operators->problem->options.method != METHOD_DDELM &&
           (operators->region_count > 1 || !is_held);
}

bool traits_find(Traits *traits, Operators *operators, const Mesh *mesh, Arena *arena, Error *error)
{
    int sides = operators->problem->side_count;
    Grip *grips = ARENA_NEW(arena, Grip, operators->region_count);
    double *side_holds = ARENA_NEW(arena, double, area(operators->region_count, sides));
    if (!grips || !side_holds)
        return RAISE_NO_MEMORY(error);
    for (int r = 0; r < operators->region_count; r++)
        grips[r].side_holds = side_holds + area(r, sides);
    *traits = (Traits){.conserves = true, .is_benign = true, .row_contrast = 1};
    if (!survey_regions(traits, operators, mesh, grips, error))
        return false;
    operators->floats = !sees_constants(operators, mesh);
    for (size_t i = 0; equation_at(i); i++)
        traits->is_built_in |= equation_at(i) == operators->problem->equation;
    traits->conserves &= traits->is_built_in;
    traits->has_smooth_data = traits->is_built_in && has_smooth_data(operators);
    traits->is_benign &= traits->conserves && !traits->resonant && traits->contrast < 100 &&
                         operators->condition_count == 1;
    if (may_have_bodies(traits, operators, grips) &&
        !bodies_find(&operators->bodies, mesh, grips, arena))
        return RAISE_NO_MEMORY(error);
    /* A hold that the lattice missed makes the stiffest part's anchor wrong. */
    if ((operators->bodies.anchor_count > operators->bodies.count) != operators->floats)
        operators->bodies = (Bodies){0};
    weigh_regions(traits, operators, grips);
    return true;
}
