#include "input/mesh_remarks.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "input/phrases.h"
#include "input/user_text.h"

/* Of each kind of group. */
enum { MOST_NAMED = 4 };

typedef struct {
    char text[MESSAGE_CAPACITY];
} Remark;

PRINTF_LIKE(2) static void append(Remark *remark, const char *format, ...)
{
    size_t used = strlen(remark->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(remark->text + used, sizeof remark->text - used, format, arguments);
    va_end(arguments);
}

typedef struct {
    const char *names[MOST_NAMED];
    int count;
} Names;

static void note(Names *names, const char *name)
{
    if (names->count < MOST_NAMED)
        names->names[names->count] = name;
    names->count++;
}

/* "; the inner curves 'a', 'b'" */
static void append_names(Remark *remark, const char *kind, int dimension, const Names *names)
{
    if (names->count == 0)
        return;
    append(remark, "%sthe %s %s%s", *remark->text ? "; " : "", kind, entity_word(dimension, false),
           names->count > 1 ? "s" : "");
    for (int i = 0; i < min_int(names->count, MOST_NAMED); i++)
        append(remark, "%s '%s'", i ? "," : "", excerpt(names->names[i]).text);
    if (names->count > MOST_NAMED)
        append(remark, " and %d more", names->count - MOST_NAMED);
}

/* Some programs need a side's points and edges in groups of the side's name. */
static bool is_name_of_facets(const Grouping *facets, const char *name)
{
    for (int group = 0; group < min_int(facets->count, MAX_MSH_GROUPS); group++)
        if (strcmp(facets->groups[group].name, name) == 0)
            return true;
    return false;
}

static Remark of_ignored(const NamedMesh *named)
{
    int last = named->mesh->dimension - 1;
    const Grouping *facets = &named->groupings[last];
    Names inner = {0}, partly_inner = {0}, apart = {0};
    for (const MeshGroup *group = facets->groups; group < facets->groups + facets->count; group++)
        if (group->lies & LIES_APART)
            note(&apart, group->name);
        else if (group->lies & LIES_INSIDE)
            note(group->lies & LIES_IN_USE ? &partly_inner : &inner, group->name);
    Remark list = {0}, remark = {0};
    append_names(&list, "inner physical", last, &inner);
    append_names(&list, "inner stretches of the physical", last, &partly_inner);
    append_names(&list, "stretches that lie on no element, of the physical", last, &apart);
    for (int dimension = last - 1; dimension >= 0; dimension--) {
        const Grouping *lower = &named->groupings[dimension];
        Names names = {0};
        for (int group = 0; group < lower->count; group++)
            if (names.count > MAX_MSH_GROUPS ||
                !is_name_of_facets(facets, lower->groups[group].name))
                note(&names, lower->groups[group].name);
        append_names(&list, "physical", dimension, &names);
    }
    if (*list.text)
        append(&remark, "ignored in the mesh: %s", list.text);
    return remark;
}

static Remark of_left_out(const NamedMesh *named, const Labels *sides, const Labels *regions)
{
    Remark list = {0}, remark = {0};
    for (int is_region = 0; is_region < 2; is_region++) {
        int dimension = named->mesh->dimension - 1 + is_region;
        const Grouping *grouping = &named->groupings[dimension];
        Names names = {0};
        for (int group = 0; group < grouping->count; group++)
            if (grouping->groups[group].lies & LIES_IN_USE &&
                (is_region ? regions : sides)->of_group[group] == NO_LABEL)
                note(&names, grouping->groups[group].name);
        append_names(&list, "physical", dimension, &names);
    }
    if (*list.text)
        append(&remark, "left out of the report, as unused groups that overlap others: %s",
               list.text);
    return remark;
}

static Remark of_periodicity(const NamedMesh *named)
{
    Remark remark = {0};
    if (named->is_periodic)
        append(&remark,
               "the mesh's $Periodic section is ignored: the solution is not periodic, and "
               "each side has its own condition");
    return remark;
}

static Remark of_order(const MeshFile *file)
{
    Remark remark = {0};
    const char *flat = file->named.order == 1 ? ", so its curves become chords" : "";
    if (file->higher_order_fault)
        append(&remark, "the geometry is meshed at order %d%s; a higher order failed: %s",
               file->named.order, flat, file->higher_order_fault);
    else if (file->is_geometry && file->named.has_pyramids)
        append(&remark, "the geometry's mesh has pyramids, and stays at order 1%s", flat);
    return remark;
}

static Remark of_flattened(const NamedMesh *named)
{
    Remark remark = {0};
    if (named->flattened_count > 0)
        append(&remark,
               "the mesh has %s folded by a warped base, as at %s; such a base is taken as two "
               "flat triangles",
               count_text(named->flattened_count, "pyramid").text, named->flattened.text);
    return remark;
}

static Remark of_gap(const NamedMesh *named)
{
    Remark remark = {0};
    if (*named->gap.text)
        append(&remark,
               "the unnamed boundary at %s faces the mesh across a gap far narrower than its "
               "elements, and 'default' holds there; if the parts should be joined, let them share "
               "their nodes, and else put the gap's faces in a Physical %s",
               named->gap.text, entity_word(named->mesh->dimension - 1, true));
    return remark;
}

static Remark of_unsaved(const NamedMesh *named)
{
    Remark remark = {0};
    int dimension = named->mesh->dimension;
    if (named->unsaved_count > 0)
        append(&remark,
               "the domain lacks %s of the geometry, and 'default' holds on what is unnamed "
               "there; Gmsh saves only the elements that are in a Physical %s",
               count_text(named->unsaved_count, entity_word(dimension, false)).text,
               entity_word(dimension, true));
    return remark;
}

bool remark_on_mesh(Problem *problem, const Labels *sides, const Labels *regions)
{
    const NamedMesh *named = &problem->domain.file->named;
    const Remark remarks[MAX_REMARKS] = {of_gap(named),
                                         of_unsaved(named),
                                         of_order(problem->domain.file),
                                         of_flattened(named),
                                         of_periodicity(named),
                                         of_ignored(named),
                                         of_left_out(named, sides, regions)};
    for (int i = 0; i < MAX_REMARKS; i++) {
        if (!*remarks[i].text)
            continue;
        const char *text = arena_copy_string(&problem->arena, remarks[i].text);
        if (!text)
            return false;
        problem->remarks[problem->remark_count++] = text;
    }
    return true;
}
