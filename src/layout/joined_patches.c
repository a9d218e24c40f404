#include "layout/joined_patches.h"

#include <math.h>

#include "layout/compression.h"
#include "layout/moments.h"
#include "layout/straight_facet.h"

bool gauss_rules_start(GaussRules *rules, int points, Arena *arena)
{
    *rules = (GaussRules){ARENA_NEW(arena, Rule, MOST_RICHNESS * points + 1), arena};
    return rules->by_count != NULL;
}

const Rule *gauss_rule(GaussRules *rules, int count)
{
    Rule *rule = &rules->by_count[count];
    return rule->weight || rule_gauss(rule, count, rules->arena) ? rule : NULL;
}

/* The fewest that integrate a wave to the tolerance, by the remainder of Gauss's rule. */
static int points_for_wave(double radians, double tolerance, int most)
{
    double square = radians * radians, remainder = square * square / 4320;
    /* So few points are only for a first digit. */
    if (most <= MOMENTS_PER_AXIS)
        return 1;
    int n = 2;
    while (n < most && remainder > tolerance) {
        n++;
        remainder *= square * n / (8.0 * (2 * n + 1) * (2 * n - 1) * (2 * n - 1));
    }
    return n;
}

int part_points(const Decomposition *decomposition, int cell, int face, const Part *part,
                int points)
{
    const Joined *joined = decomposition->joined;
    const JoinedFace *shared = face == INSIDE ? NULL : joined_face(joined, cell, face);
    double width = shared ? face_scale(decomposition, shared) : decomposition->frames[cell].width;
    int count = points_for_wave(CELL_BANDWIDTH * part->size / width, joined->tolerance, points);
    double share = lesser(part->size / width, 1);
    if (shared) {
        share = lesser(part->size / sqrt(lesser(shared->plane.extent[0], width) * width), 1) *
                cell_face_richness(decomposition, cell, face);
    } else {
        /* The small leaves of a thin cell must still make up the number. */
        double filled =
            joined->grouping.leaves[part->leaf].measure / decomposition->frames[cell].measure;
        while (count < points &&
               rule_points(&(Rule){.count = count}, decomposition->dimension) <
                   filled * rule_points(&(Rule){.count = points}, decomposition->dimension))
            count++;
    }
    return max_int(count, (int)ceil(points * share - 0.01));
}

int composite_count(const Decomposition *decomposition, int cell, int face, int first, int end,
                    int points)
{
    int count = 0;
    for (int i = first; i < end; i++) {
        Part part = joined_part(decomposition->joined, cell, face, i);
        count +=
            rule_points(&(Rule){.count = part_points(decomposition, cell, face, &part, points)},
                        part.chart.dimension);
    }
    return count;
}

static bool place_part(Patch *patch, int at, const Decomposition *decomposition, int cell,
                       const Part *part, const Rule *rule, Arena *scratch)
{
    const Forest *forest = decomposition->forest;
    const double *centre = decomposition->frames[cell].centre;
    if (patch->normal[0] && !forest->mesh->blocks[forest->leaves[part->leaf].block].nodes) {
        patch_place_straight_facet(patch, at, forest, part->leaf, &part->chart, rule, centre);
        return true;
    }
    arena_reset(scratch);
    return patch_place_leaf(patch, at, decomposition, part->leaf, &part->chart, rule, centre,
                            scratch);
}

bool composite_sample(const Decomposition *decomposition, int cell, int face, int first, int end,
                      GaussRules *rules, int points, Arena *arena, Patch *patch)
{
    *patch = (Patch){.count = composite_count(decomposition, cell, face, first, end, points)};
    Arena scratch = {0};
    bool sound = patch_allocate(patch, decomposition->dimension, face != INSIDE, arena);
    for (int i = first, at = 0; sound && i < end; i++) {
        Part part = joined_part(decomposition->joined, cell, face, i);
        const Rule *rule = gauss_rule(rules, part_points(decomposition, cell, face, &part, points));
        sound = rule && place_part(patch, at, decomposition, cell, &part, rule, &scratch);
        at += sound ? rule_points(rule, part.chart.dimension) : 0;
    }
    arena_free(&scratch);
    if (face == INSIDE || joined_face(decomposition->joined, cell, face)->cell == cell)
        return sound;
    for (int x = 0; sound && x < decomposition->dimension; x++)
        for (int i = 0; i < patch->count; i++)
            patch->normal[x][i] = 0 - patch->normal[x][i];
    return sound;
}

int cell_face_points(const Decomposition *decomposition, int cell, int face, const Rule *rule)
{
    return composite_count(decomposition, cell, face, 0,
                           joined_part_count(decomposition->joined, cell, face), rule->count);
}

/* With a rule on each part unless it has bins. */
static bool sample(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                   const Binning *binning, Arena *arena, Patch *patch)
{
    const Joined *joined = decomposition->joined;
    GaussRules rules;
    bool is_composite = !binning->bins;
    if (is_composite ? !gauss_rules_start(&rules, rule->count, arena) ||
                           !composite_sample(decomposition, cell, face, 0,
                                             joined_part_count(joined, cell, face), &rules,
                                             rule->count, arena, patch)
                     : !compressed_sample(decomposition, cell, rule->count, binning, arena, patch))
        return false;
    const double *masses = is_composite ? patch->measure : patch->weight;
    double total = 0, wanted = rule_points(rule, decomposition->dimension - (face != INSIDE));
    for (int i = 0; i < patch->count; i++)
        total += masses[i];
    for (int i = 0; i < patch->count; i++)
        patch->weight[i] = masses[i] * (wanted / total);
    patch->rule = *rule;
    patch->width = face == INSIDE ? decomposition->frames[cell].width
                                  : cell_face_size(decomposition, cell, face).width;
    patch->axes = face == INSIDE ? joined->grouping.boxes[cell].axes
                                 : joined_face(joined, cell, face)->plane.axes;
    return true;
}

bool cell_sample_binned(const Decomposition *decomposition, int cell, const Rule *rule,
                        const Binning *binning, Arena *arena, Patch *patch)
{
    return sample(decomposition, cell, INSIDE, rule, binning, arena, patch);
}

bool joined_sample(const Decomposition *decomposition, int cell, int face, const Rule *rule,
                   Arena *arena, Patch *patch)
{
    Binning binning = {0};
    return (face != INSIDE || cell_bin(decomposition, cell, rule, arena, &binning)) &&
           sample(decomposition, cell, face, rule, &binning, arena, patch);
}
