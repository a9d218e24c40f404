#include "strategy/scout.h"

#include <math.h>

#include "problem/sites.h"

/* In a detail's widths: how far apart the points may be to meet it for certain, and at all. */
static const double SAFE_SPACING = 1, BLIND_SPACING = 2.5;
/* A cell's misfit shows a detail if it has this part of the detail's own. */
static const double SHOWN = 1e-2;

bool scout_data(Details *details, const Operators *operators, const Data *data, const Mesh *mesh,
                Arena *arena, Error *error)
{
    const Domain *domain = &operators->problem->domain;

    int across = domain->dimension == 2 ? 5 : 3;
    if (domain_is_plain_box(domain))
        mesh = domain_mesh(domain, 0, (int[]){across, across, across}, arena, error);
    return mesh && details_find(details, operators, data, mesh, arena, error);
}

typedef struct {
    int cell, level;
    double reference[MAX_DIMENSION];
} Target;

typedef struct {
    Target *items;
    int count, dimension;
} Targets;

static bool holds_target(const Leaf *leaf, int origin, const void *argument)
{
    const Targets *targets = argument;
    for (const Target *target = targets->items; target < targets->items + targets->count;
         target++) {
        bool holds = target->cell == origin && leaf->level < target->level;
        for (int axis = 0; holds && axis < targets->dimension; axis++)
            holds = fabs(ldexp(target->reference[axis], leaf->level) - (double)leaf->index[axis] -
                         0.5) <= 0.5;
        if (holds)
            return true;
    }
    return false;
}

static double spacing(const Plan *plan, int cell)
{
    double measure = cell_frame(plan->decomposition, cell).measure;
    return pow(measure, 1.0 / decomposition_dimension(plan->decomposition)) / plan->space.points;
}

bool scout_resolve(const Details *details, Plan *plan, Arena *arena, Error *error)
{
    const Forest *forest = decomposition_forest(plan->decomposition);
    Targets targets = {ARENA_NEW(arena, Target, details->count + 1), 0, forest->mesh->dimension};
    if (!targets.items)
        return RAISE_NO_MEMORY(error);
    for (int i = 0; i < details->count; i++) {
        const Detail *detail = &details->items[i];
        Target *target = &targets.items[targets.count];
        int block;
        mesh_locate(forest->mesh, detail->at, &block, target->reference);
        target->cell = forest_leaf_at(forest, block, target->reference);
        double levels = ceil(log2(spacing(plan, target->cell) / (SAFE_SPACING * detail->width)));
        target->level = forest->leaves[target->cell].level + (int)fmin(fmax(levels, 0), MAX_LEVEL);
        targets.count += levels > 0;
    }
    if (targets.count > 0)
        plan->decomposition =
            decomposition_split(plan->decomposition, holds_target, &targets, arena);
    return plan->decomposition || RAISE_NO_MEMORY(error);
}

/* The relative error that a missed detail may cause, as a point source does. */
static double harm(const Detail *detail, const Plan *plan, const Domain *domain,
                   const Estimate *estimate)
{
    int cell = decomposition_locate(plan->decomposition, detail->at), d = domain->dimension;
    if (spacing(plan, cell) <= BLIND_SPACING * detail->width)
        return 0;
    if (detail->is_coefficient)
        return detail->effect;
    if (sqrt(estimate->cells[cell].misfit) > SHOWN * detail->effect * pow(detail->width, d / 2.0))
        return 0;
    double far =
        detail->effect * pow(detail->width / pow(domain->measure, 1.0 / d), d - 2) / (2 * M_PI);
    return fmin(far * sqrt(domain->measure) / estimate->scale, 1);
}

bool scout_blame(const Details *details, const Plan *plan, const Domain *domain, Estimate *estimate,
                 Warnings *warnings)
{

    const Detail *worst = NULL;
    for (int i = 0; estimate->cells && i < details->count; i++) {
        double error = harm(&details->items[i], plan, domain, estimate);
        if (error > estimate->error) {
            estimate->error = error;
            worst = &details->items[i];
        }
    }

    if (worst)
        warnings_add(warnings,
                     "'%s' has a detail about %.1g wide near %s, which falls between the points: "
                     "leave the sizes out to have it resolved",
                     worst->key, worst->width, position_text(domain->dimension, worst->at).text);
    return worst != NULL;
}
