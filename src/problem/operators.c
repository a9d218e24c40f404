#include "problem/operators.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "problem/compiler.h"

static unsigned axes_of(const Compiler *compiler, Formula formula)
{
    return formula_variables(compiler->problem->formulas, formula) &
           ((1U << compiler->problem->domain.dimension) - 1);
}

static void compile_row(Compiler *compiler, const Region *region, const Row *row, int slot,
                        Operator *compiled)
{
    *compiled = (Operator){.region = region, .term_count = row->term_count, .slot = slot};
    memcpy(compiled->derivative, row->derivative, sizeof row->derivative);
    Formula outputs[MAX_OUTPUTS];
    int count = 0;
    for (int term = 0; term < row->term_count; term++) {
        bool is_plain = derivative_order(row->derivative[term]) == 0;
        compiled->sees_constants |= is_plain && row->coefficient[term] != FORMULA_ZERO;
        compiled->has_derivatives |= !is_plain;
        if (is_plain && row->datum && axes_of(compiler, row->coefficient[term])) {
            int field = row->derivative[term].field;
            compiled->plain[field] = compile_bounded(compiler, row->coefficient[term]);
            compiled->plain_term[field] = term;
        }
        outputs[count++] = row->coefficient[term];
    }
    for (int order = 0; order <= MAX_ORDER; order++)
        outputs[count++] = row->size[order];
    for (int i = 0; i < region->coefficient_count; i++)
        if (region->coefficients[i].key->is_positive)
            outputs[count++] = region->coefficients[i].formula;
    for (int i = 0; i < count; i++)
        compiled->varying_axes |= axes_of(compiler, outputs[i]);
    compiled->coefficients = compile(compiler, outputs, count);
    for (int term = 0; term < row->term_count; term++)
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            compiled->likeness = hash_mix(compiled->likeness, row->derivative[term].along[axis] +
                                                                  (uint64_t)(MAX_ORDER + 1) *
                                                                      row->derivative[term].field);
    compiler->fingerprint = hash_mix(compiler->fingerprint, compiled->likeness);
    const FormulaPool *pool = compiler->problem->formulas;
    bool has_callback = false;
    for (int i = 0; i < count; i++)
        has_callback |= formula_holds_callback(pool, outputs[i]);
    if (has_callback)
        compiled->likeness = hash_mix(compiled->likeness, (uint64_t)slot);
    else
        compiler->out_of_memory |= !formula_fingerprint(pool, outputs, count, &compiled->likeness);
}

static void compile_coefficients(Compiler *compiler, const Material *material, Region *region)
{
    const Problem *problem = compiler->problem;
    const Material *stated = &problem->materials[region->index];
    for (int k = 0; k < problem->equation->key_count; k++) {
        const Key *key = &problem->equation->keys[k];
        int components = key->is_vector ? problem->domain.dimension : 1;
        for (int axis = 0; axis < components && !key->is_right_hand_side; axis++) {
            Formula formula = material->data[k][axis].formula;
            Bounded bounded = compile_bounded(compiler, formula);
            bounded.is_sampled = bounded.outline && (key->is_positive || key->is_convection);
            region->coefficients[region->coefficient_count++] =
                (Coefficient){key, &stated->data[k][axis], bounded, formula};
            region->positive_count += key->is_positive;
        }
    }
    Formula stiffness = problem->equation->stiffness(problem, material);
    /* A zone's piece may have no value beyond its border either, so its points keep inside too. */
    Formula branches =
        formula_branches(problem->formulas, problem->equation->stiffness(problem, stated));
    region->stiffness = compile(compiler, &stiffness, 1);
    region->stiffness_axes = axes_of(compiler, stiffness);
    if (branches != FORMULA_ZERO)
        region->stiffness_branches = compile(compiler, &branches, 1);
}

static void compile_rows(Compiler *compiler, const Material *material, Region *region)
{
    const Problem *problem = compiler->problem;
    const Equation *equation = problem->equation;
    Row interior[MAX_FIELDS] = {{0}};
    equation->interior(problem, material, interior);
    for (int field = 0; field < equation->field_count; field++)
        compile_row(compiler, region, &interior[field], field, &region->interior[field]);
    for (int condition = 0; condition < equation->condition_count; condition++) {
        Row continuity = {0}, flux = {0};
        equation->continuity(problem, material, condition, &continuity);
        equation->flux(problem, material, condition, &flux);
        compile_row(compiler, region, &continuity, 0, &region->continuity[condition]);
        compile_row(compiler, region, &flux, 0, &region->flux[condition]);
        for (int side = 0; side < problem->side_count; side++) {
            Row boundary = {0};
            equation->boundary(problem, material, &problem->sides[side], condition, &boundary);
            compile_row(compiler, region, &boundary, boundary_slot(problem, side, condition),
                        &region->boundary[side][condition]);
            Operator *own = &region->boundary[side][condition];
            while (region->boundary[own->first_alike][condition].likeness != own->likeness)
                own->first_alike++;
        }
    }
}

static bool allocate_regions(Operators *operators, Arena *arena)
{
    operators->regions = ARENA_NEW(arena, Region, operators->region_count);
    for (int r = 0; operators->regions && r < operators->region_count; r++) {
        Region *region = &operators->regions[r];
        *region = (Region){.problem = operators->problem, .weight = 1};
        region->boundary =
            arena_allocate(arena, (size_t)operators->problem->side_count, sizeof *region->boundary);
        if (!region->boundary)
            return false;
    }
    return operators->regions != NULL;
}

bool operators_compile(Operators *operators, const Problem *problem, Arena *arena, Error *error)
{
    return operators_compile_zones(operators, problem, NULL, 0, arena, error);
}

bool operators_compile_zones(Operators *operators, const Problem *problem, const Zone *zones,
                             int zone_count, Arena *arena, Error *error)
{
    int first_zone = problem->domain.region_count + 1;
    *operators = (Operators){.problem = problem,
                             .dimension = problem->domain.dimension,
                             .field_count = problem->equation->field_count,
                             .condition_count = problem->equation->condition_count,
                             .region_count = first_zone + zone_count};
    if (!allocate_regions(operators, arena))
        return RAISE_NO_MEMORY(error);
    Compiler compiler = {.problem = problem, .arena = arena};
    for (int r = 0; r < operators->region_count; r++) {
        const Zone *zone = r < first_zone ? NULL : &zones[r - first_zone];
        const Material *material = zone ? &zone->material : &problem->materials[r];
        operators->regions[r].index = zone ? zone->region : r;
        compile_coefficients(&compiler, material, &operators->regions[r]);
        compile_rows(&compiler, material, &operators->regions[r]);
    }
    operators->fingerprint = compiler.fingerprint;
    if (!compiler_finish(&compiler, error))
        return false;
    for (int r = 0; r < operators->region_count; r++)
        for (int field = 0; field < operators->field_count; field++)
            operators->coefficient_cost =
                fmax(operators->coefficient_cost,
                     program_cost(operators->regions[r].interior[field].coefficients));
    return true;
}

uint64_t operators_key(const Operators *operators)
{
    uint64_t key = operators->fingerprint;
    for (int r = 0; r < operators->region_count; r++)
        key = hash_mix(key, (uint64_t)operators->regions[r].weight);
    return key;
}
