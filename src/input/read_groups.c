/* Which groups of a mesh file the problem uses, and so what its sides and regions are. */
#include <string.h>

#include "input/keys.h"
#include "input/mesh_remarks.h"
#include "input/problem_parts.h"
#include "input/user_text.h"

typedef struct {
    Problem *problem;
    const NamedMesh *named;
    Arena scratch;
    Error *error;
} Chooser;

static const char *why_ignored(const Chooser *chooser, int dimension, const MeshGroup *group)
{
    int full = chooser->problem->domain.dimension;
    if (dimension == full)
        return "a region, so it goes under 'materials'";
    if (dimension < full - 1)
        return full == 2 ? "and only curves on the boundary take a condition"
                         : "and only surfaces on the boundary take a condition";
    return group->lies & LIES_INSIDE
               ? "but it lies inside the domain, and only the boundary takes a condition"
               : "but it does not lie on the domain's elements; put all that it bounds in a "
                 "physical group, since Gmsh saves nothing else";
}

/* For a key of `boundary` that is no side: whether it is none of the mesh's other groups either. */
static bool check_not_ignored(const Chooser *chooser, const Node *value)
{
    int full = chooser->problem->domain.dimension;
    for (int i = 0; i <= full; i++) {
        int dimension = i == full ? full : full - 1 - i;
        const Grouping *grouping = &chooser->named->groupings[dimension];
        for (const MeshGroup *group = grouping->groups; group < grouping->groups + grouping->count;
             group++)
            if (text_same_word(value->key->text, group->name))
                return RAISE_AT(chooser->error, key_place(value),
                                "'%s' is a physical %s of the mesh, %s", excerpt(group->name).text,
                                entity_word(dimension, false),
                                why_ignored(chooser, dimension, group));
    }
    return true;
}

/* Sets each group's node in `map`, which may be NULL. */
static bool find_uses(Chooser *chooser, const Node *map, int dimension, const Node **uses)
{
    const Grouping *grouping = &chooser->named->groupings[dimension];
    bool is_boundary = dimension < chooser->problem->domain.dimension;
    const char **names = ARENA_NEW(&chooser->scratch, const char *, grouping->count + 1);
    const Node **values = ARENA_NEW(&chooser->scratch, const Node *, grouping->count + 1);
    if (!names || !values)
        return RAISE_NO_MEMORY(chooser->error);
    size_t count = 0;
    for (int group = 0; group < grouping->count; group++)
        if (grouping->groups[group].lies & LIES_IN_USE)
            names[count++] = grouping->groups[group].name;
    if (is_boundary)
        names[count++] = DEFAULT_SIDE;
    /* The readers of the two maps have their own words for these. */
    if (!map || map->kind != NODE_MAP || count == 0)
        return true;
    for (const Node *value = map->first; is_boundary && value; value = value->next)
        if (word_index(value->key->text, names, count) == count &&
            !check_not_ignored(chooser, value))
            return false;
    const Section section = (is_boundary ? boundary_section : materials_section)(names, count);
    if (!section_read(&section, map, values, chooser->error))
        return false;
    for (int group = 0; group < grouping->count; group++)
        if (grouping->groups[group].lies & LIES_IN_USE)
            uses[group] = *values++;
    return true;
}

static bool choose(Chooser *chooser, const Node *map, int dimension, Labels *labels)
{
    const Grouping *grouping = &chooser->named->groupings[dimension];
    const Node **uses = ARENA_NEW(&chooser->scratch, const Node *, grouping->count + 1);
    bool *used = ARENA_NEW(&chooser->scratch, bool, grouping->count + 1);
    if (!uses || !used)
        return RAISE_NO_MEMORY(chooser->error);
    if (!find_uses(chooser, map, dimension, uses))
        return false;
    for (int group = 0; group < grouping->count; group++)
        used[group] = uses[group] != NULL;
    int pair[2] = {0}, part = find_overlap(grouping, used, pair);
    if (part == NO_LABEL)
        return labels_choose(labels, grouping, used, &chooser->problem->arena) ||
               RAISE_NO_MEMORY(chooser->error);
    bool is_boundary = dimension < chooser->problem->domain.dimension;
    return RAISE_AT(chooser->error, key_place(uses[pair[1]]),
                    "the physical %ss '%s' and '%s' overlap at %s, and both have a %s; keep one, "
                    "and let '%s' stand for the rest of the other",
                    entity_word(dimension, false), excerpt(grouping->groups[pair[0]].name).text,
                    excerpt(grouping->groups[pair[1]].name).text,
                    part_text(chooser->named, dimension, part).text,
                    is_boundary ? "condition" : "material",
                    is_boundary ? DEFAULT_SIDE : "equation");
}

static bool check_rest_has_condition(const Chooser *chooser, const Node *boundary, int part)
{
    if (boundary->kind != NODE_MAP)
        return true;
    for (const Node *value = boundary->first; value; value = value->next)
        if (text_same_word(value->key->text, DEFAULT_SIDE))
            return true;
    int dimension = chooser->problem->domain.dimension - 1;
    const Grouping *grouping = &chooser->named->groupings[dimension];
    PositionText where = part_text(chooser->named, dimension, part);
    if (part == 0)
        return RAISE_AT(chooser->error, key_place(boundary),
                        "the boundary at %s is unnamed, and has no condition; add 'default' for "
                        "all that is not named, or put it in a Physical %s of the mesh",
                        where.text, entity_word(dimension, true));
    return RAISE_AT(
        chooser->error, key_place(boundary),
        "the boundary at %s, in '%s', has no condition; add 'default' for all that has none",
        where.text, excerpt(grouping->groups[grouping->members[grouping->first[part]]].name).text);
}

/* The mesh may have a group of that name, which the rest then joins. */
static int default_side(Labels *sides)
{
    int side = 0;
    while (side < sides->count && strcmp(sides->names[side], DEFAULT_SIDE) != 0)
        side++;
    if (side == sides->count)
        sides->names[sides->count++] = DEFAULT_SIDE;
    return side;
}

static bool label_domain(Chooser *chooser, const Node *boundary, const Node *materials)
{
    Domain *domain = &chooser->problem->domain;
    Labels sides, regions;
    if (!choose(chooser, materials, domain->dimension, &regions) ||
        !choose(chooser, boundary, domain->dimension - 1, &sides) ||
        (sides.rest != NO_LABEL && !check_rest_has_condition(chooser, boundary, sides.rest)))
        return false;
    int rest_side = sides.rest == NO_LABEL ? NO_SIDE : default_side(&sides);
    domain->mesh = mesh_with_labels(domain->file, &sides, rest_side, &regions);
    domain->side_names = sides.names;
    domain->side_count = sides.count;
    domain->region_names = regions.names;
    domain->region_count = regions.count;
    return (domain->mesh && remark_on_mesh(chooser->problem, &sides, &regions)) ||
           RAISE_NO_MEMORY(chooser->error);
}

bool read_groups(Problem *problem, const Node *boundary, const Node *materials, Error *error)
{
    Chooser chooser = {problem, &problem->domain.file->named, .error = error};
    bool labelled = label_domain(&chooser, boundary, materials);
    arena_free(&chooser.scratch);
    return labelled;
}
