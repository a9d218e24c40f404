#include "problem/traits.h"

#include <math.h>

#include "problem/junctions.h"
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
        *sample = (Sample){0};
        for (int axis = 0, rest = i; axis < mesh->dimension; axis++, rest /= steps + 1) {
            double t = (double)(rest % (steps + 1)) / steps;
            sample->at[axis] = (1 - t) * mesh->lower[axis] + t * mesh->upper[axis];
        }
        int block;
        double reference[MAX_DIMENSION];
        if (mesh_locate(mesh, sample->at, &block, reference)) {
            sample->region = block_zone(&mesh->blocks[block]);
            lattice->count++;
        }
    }
}

/* The blocks' corners reach the parts that are too small for the lattice. */
static bool add_corners(Lattice *lattice, const Mesh *mesh, Arena *arena)
{
    int *last_zones = ARENA_NEW(arena, int, mesh->vertex_count); /* sampled there, plus 1 */
    for (int b = 0; last_zones && b < mesh->block_count; b++)
        for (int corner = 0; corner < 1 << mesh->dimension; corner++) {
            int zone = block_zone(&mesh->blocks[b]);
            int *last = &last_zones[mesh->blocks[b].corner[corner]];
            if (*last == zone + 1)
                continue;
            *last = zone + 1;
            Sample *sample = &lattice->samples[lattice->count++];
            *sample = (Sample){.region = zone};
            for (int axis = 0; axis < mesh->dimension; axis++)
                sample->at[axis] = block_corner(mesh, b, corner)[axis];
        }
    return last_zones != NULL;
}

static bool anything_varies(const Operators *operators)
{
    unsigned axes = 0;
    for (int r = 0; r < operators->region_count; r++) {
        for (int field = 0; field < operators->field_count; field++)
            axes |= operators->regions[r].interior[field].varying_axes;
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
    bool is_plain = domain_is_plain_box(&operators->problem->domain) && !mesh->border_kinks;
    size_t corners = is_plain ? 0 : area(mesh->block_count, 1 << mesh->dimension);
    *lattice = (Lattice){arena_reserve(arena, (size_t)points + corners, sizeof(Sample)), 0};
    if (!lattice->samples)
        return false;
    add_box_points(lattice, mesh, steps, points);
    return is_plain || add_corners(lattice, mesh, arena);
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
static double mean_conductance(const Problem *problem, const double *values, int count, int order)
{
    double sum = 0;
    for (int site = 0; site < count; site++)
        sum += isfinite(values[site]) ? values[site] / count : 0;
    return sum * pow(problem->domain.measure, (double)order / problem->domain.dimension);
}

/* A NaN passes: sin(r)/r has one at a lattice point, and is a fine coefficient. */
static bool check_coefficient(Traits *traits, const Region *region, Conductance *conductance,
                              const Coefficient *coefficient, const Sites *sites,
                              const double *stiffness, Arena *arena, Error *error)
{
    const Key *key = coefficient->key;
    traits->has_convection |= key->is_convection && coefficient->datum->formula != FORMULA_ZERO;
    if (!key->is_positive && !key->resonates_if_negative &&
        !(key->is_convection && coefficient->datum->formula != FORMULA_ZERO))
        return true;
    const Domain *domain = &region->problem->domain;
    double length = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        length = hypot(length, domain->upper[axis] - domain->lower[axis]);
    const double *values = sites_evaluate(sites, coefficient->bounded.program, 1, arena, error);
    for (int site = 0; values && site < sites->count; site++) {
        if (key->is_positive && values[site] <= 0)
            return refuse_sign(coefficient, sites, site, values[site], error);
        if (key->is_convection)
            traits->peclet = fmax(traits->peclet, fabs(values[site]) * length / stiffness[site]);
        if (key->resonates_if_negative && values[site] < 0) {
            double wave_number = sqrt(-values[site] / stiffness[site]);
            traits->resonant = key;
            if (isfinite(wave_number))
                traits->wave_number = fmax(traits->wave_number, wave_number);
        }
    }
    if (values && key->resonates_if_negative)
        conductance->reaction = mean_conductance(region->problem, values, sites->count, 2);
    return values != NULL;
}

static bool check_sides(Traits *traits, const Region *region, Conductance *conductance,
                        const Sites *sites, Arena *arena, Error *error)
{
    const Problem *problem = region->problem;
    for (int side = 0; side < problem->side_count; side++) {
        conductance->transfers[side] = region->boundary[side][0].has_derivatives ? 0 : INFINITY;
        for (int k = 0; k < problem->equation->boundary_key_count; k++) {
            const Key *key = &problem->equation->boundary_keys[k];
            const Datum *datum = &problem->sides[side].data[k];
            if (!key->resonates_if_negative || !datum->given)
                continue;
            const Program *program = program_compile(problem->formulas, &datum->formula, 1, arena);
            const double *values = program ? sites_evaluate(sites, program, 1, arena, error) : NULL;
            if (!values)
                return RAISE_NO_MEMORY(error);
            conductance->transfers[side] = mean_conductance(problem, values, sites->count, 1);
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

static bool sample_region(Traits *traits, const Region *region, Conductance *conductance,
                          const Sites *sites, Span *span, Arena *arena, Error *error)
{
    const double *stiffness = sites_evaluate(sites, region->stiffness, 1, arena, error);
    if (!stiffness)
        return false;
    for (int i = 0; i < region->coefficient_count; i++)
        if (!check_coefficient(traits, region, conductance, &region->coefficients[i], sites,
                               stiffness, arena, error))
            return false;
    double logarithms = 0, count = 0;
    for (int site = 0; site < sites->count; site++)
        if (stiffness[site] > 0 && isfinite(stiffness[site])) {
            *span =
                (Span){fmin(span->lowest, stiffness[site]), fmax(span->highest, stiffness[site])};
            logarithms += log(stiffness[site]);
            count++;
        }
    conductance->stiffness = count > 0 ? exp(logarithms / count) : NAN;
    return check_sides(traits, region, conductance, sites, arena, error);
}

/* The level of a stiff inclusion is fixed only by the small flux through its soft surroundings.
 * Rows weighted by the root of the stiffness, as in the energy, keep that flux from being traded
 * for a better fit elsewhere. A power of two changes no rounding. */
static void weigh_regions(Traits *traits, Operators *operators, const Conductance *conductances)
{
    double softest = INFINITY;
    for (int r = 0; r < operators->region_count; r++)
        softest = fmin(softest, conductances[r].stiffness);
    for (int r = 0; operators->bodies.count == 0 && r < operators->region_count; r++) {
        double root = fmin(fmax(sqrt(conductances[r].stiffness / softest), 1), LARGEST_WEIGHT);
        operators->regions[r].weight = exp2(floor(log2(root)));
        traits->row_contrast = fmax(traits->row_contrast, operators->regions[r].weight);
    }
}

/* Only the rows that some block has count. */
static bool sees_constants(const Operators *operators, const Mesh *mesh)
{
    for (const Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++) {
        const Region *region = &operators->regions[block_zone(block)];
        if (region->interior->sees_constants)
            return true;
        for (int facet = 0; facet < 2 * mesh->dimension; facet++)
            for (int c = 0; block->side[facet] != NO_SIDE && c < operators->condition_count; c++)
                if (region->boundary[block->side[facet]][c].sees_constants)
                    return true;
    }
    return false;
}

static bool sample_regions(Traits *traits, const Operators *operators, const Mesh *mesh,
                           Conductance *conductances, Error *error)
{
    Arena arena = {0}, scratch = {0};
    Lattice lattice;
    Span span = {INFINITY, 0};
    double within = 1;
    bool sound = lattice_create(&lattice, operators, mesh, &arena) || RAISE_NO_MEMORY(error);
    for (int r = 0; sound && r < operators->region_count; r++) {
        Sites sites;
        Span own = {INFINITY, 0};
        arena_reset(&scratch);
        sound = (region_sites(&sites, &lattice, r, mesh->dimension, &scratch) ||
                 RAISE_NO_MEMORY(error)) &&
                sample_region(traits, &operators->regions[r], &conductances[r], &sites, &own,
                              &scratch, error);
        span = (Span){fmin(span.lowest, own.lowest), fmax(span.highest, own.highest)};
        within = fmax(within, own.highest / own.lowest);
    }
    arena_free(&scratch);
    arena_free(&arena);
    traits->least_stiffness = span.lowest;
    traits->contrast = span.highest / span.lowest;
    double between =
        sound && operators->region_count > 1 ? junctions_contrast(mesh, conductances) : 1;
    traits->junction_contrast = fmin(within * between, traits->contrast);
    return sound && (!isnan(between) || RAISE_NO_MEMORY(error));
}

static double largest_biot(const Mesh *mesh, const Conductance *conductances)
{
    double largest = 0;
    for (const Block *block = mesh->blocks; block < mesh->blocks + mesh->block_count; block++) {
        const Conductance *own = &conductances[block_zone(block)];
        for (int facet = 0; facet < 2 * mesh->dimension; facet++)
            if (block->side[facet] != NO_SIDE && isfinite(own->transfers[block->side[facet]]))
                largest = fmax(largest, own->transfers[block->side[facet]] / own->stiffness);
    }
    return largest;
}

/* A balance must be made of plain fluxes, and a level needs a coarse value to be pinned at. */
static bool may_have_bodies(const Traits *traits, const Operators *operators,
                            const Conductance *conductances)
{
    bool is_dirichlet = true;
    for (int side = 0; side < operators->problem->side_count; side++)
        is_dirichlet &= isinf(conductances[0].transfers[side]) != 0;
    return traits->is_symmetric && traits->is_coercive &&
           operators->problem->equation->properties.order == 2 &&
           operators->problem->options.method != METHOD_DDELM &&
           (operators->region_count > 1 || !is_dirichlet);
}

bool traits_find(Traits *traits, Operators *operators, const Mesh *mesh, Arena *arena, Error *error)
{
    int sides = operators->problem->side_count;
    Conductance *conductances = ARENA_NEW(arena, Conductance, operators->region_count);
    double *transfers = ARENA_NEW(arena, double, area(operators->region_count, sides));
    if (!conductances || !transfers)
        return RAISE_NO_MEMORY(error);
    for (int r = 0; r < operators->region_count; r++)
        conductances[r].transfers = transfers + area(r, sides);
    const Problem *problem = operators->problem;
    const Properties *declared = &problem->equation->properties;
    *traits = (Traits){.row_contrast = 1};
    if (!sample_regions(traits, operators, mesh, conductances, error))
        return false;
    traits->biot = largest_biot(mesh, conductances);
    operators->conductance =
        traits->least_stiffness * pow(problem->domain.measure, 1 - 2.0 / problem->domain.dimension);
    operators->has_null_space =
        declared->null_space == NULL_SPACE_CONSTANTS && !sees_constants(operators, mesh);
    operators->is_symmetric = traits->is_symmetric =
        declared->is_symmetric && !traits->has_convection;
    traits->is_coercive = declared->is_coercive && !traits->resonant;
    traits->is_diffusive = declared->is_symmetric && traits->is_coercive && declared->order == 2 &&
                           traits->peclet < M_PI;
    traits->is_plate_with_corners = declared->order == 4 && !domain_is_plain_box(&problem->domain);
    if (may_have_bodies(traits, operators, conductances) &&
        !bodies_find(&operators->bodies, mesh, conductances, arena))
        return RAISE_NO_MEMORY(error);
    /* If the lattice missed a reaction or a transfer, it would be wrong to pin the stiffest part.
     */
    if ((operators->bodies.pin_count > operators->bodies.count) != operators->has_null_space)
        operators->bodies = (Bodies){.looseness = operators->bodies.looseness};
    weigh_regions(traits, operators, conductances);
    return true;
}
