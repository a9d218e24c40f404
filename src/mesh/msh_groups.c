#include "mesh/msh_groups.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/order.h"

enum { MAX_MEMBERSHIPS = 1 << 24 };

const char *entity_word(int dimension, bool is_capital)
{
    static const char *const words[][2] = {
        {"point", "Point"}, {"curve", "Curve"}, {"surface", "Surface"}, {"volume", "Volume"}};
    return words[dimension][is_capital];
}

typedef struct {
    int number, group;
    const char *name;
} Numbered;

typedef struct {
    const MshFile *file;
    const Listing *listing;
    unsigned char *part_lies;
    Numbered *numbered; /* ascending */
    size_t count;
    Arena *arena, scratch;
} Census;

static int compare_numbers(const void *a, const void *b)
{
    return ORDER(((const Numbered *)a)->number, ((const Numbered *)b)->number);
}

static int compare_names(const void *a, const void *b)
{
    int order = strcmp(((const Numbered *)a)->name, ((const Numbered *)b)->name);
    return order ? order : compare_numbers(a, b);
}

static Numbered *find_number(const Census *census, int number)
{
    return bsearch(&(Numbered){.number = number}, census->numbered, census->count, sizeof(Numbered),
                   compare_numbers);
}

/* The numbers of the groups of all parts that have elements, with repeats. It only counts them if
 * there is no list. */
static size_t list_numbers(const Census *census, Numbered *list)
{
    const ListedPart *parts = census->listing->parts;
    size_t count = 0;
    for (int part = 1; part < census->listing->part_count; part++)
        for (int link = census->part_lies[part] ? part : 0; link; link = parts[link].base) {
            for (int i = 0; list && i < parts[link].groups->count; i++)
                list[count + (size_t)i] = (Numbered){.number = parts[link].groups->numbers[i]};
            count += (size_t)parts[link].groups->count;
        }
    return count;
}

static bool name_numbers(Census *census, size_t memberships)
{
    Numbered *list = census->numbered = ARENA_NEW(&census->scratch, Numbered, memberships + 1);
    if (!list)
        return false;
    qsort(list, list_numbers(census, list), sizeof *list, compare_numbers);
    for (size_t i = 0; i < memberships; i++)
        if (i == 0 || list[i].number != list[i - 1].number)
            list[census->count++] = list[i];
    for (int i = 0; i < census->file->name_count; i++) {
        const GroupName *given = &census->file->names[i];
        Numbered *named = find_number(census, given->number);
        if (named && given->dimension == census->listing->dimension && *given->name)
            named->name = given->name;
    }
    for (Numbered *item = list; item < list + census->count; item++) {
        char digits[16];
        snprintf(digits, sizeof digits, "%d", item->number);
        item->name = arena_copy_string(census->arena, item->name ? item->name : digits);
        if (!item->name)
            return false;
    }
    return true;
}

static bool merge_namesakes(Census *census, Grouping *grouping)
{
    Numbered *list = census->numbered;
    grouping->groups = ARENA_NEW(census->arena, MeshGroup, census->count + 1);
    if (!grouping->groups)
        return false;
    /* At first, `group` is the lowest number with the same name. */
    qsort(list, census->count, sizeof *list, compare_names);
    for (size_t i = 0; i < census->count; i++)
        list[i].group = i > 0 && strcmp(list[i].name, list[i - 1].name) == 0 ? list[i - 1].group
                                                                             : list[i].number;
    qsort(list, census->count, sizeof *list, compare_numbers);
    for (Numbered *item = list; item < list + census->count; item++)
        if (item->group == item->number) {
            item->group = grouping->count++;
            grouping->groups[item->group].name = item->name;
        } else {
            item->group = find_number(census, item->group)->group;
        }
    return true;
}

static bool list_members(Census *census, size_t memberships, Grouping *grouping)
{
    const ListedPart *parts = census->listing->parts;
    int *last_part = ARENA_NEW(&census->scratch, int, grouping->count + 1), count = 0;
    grouping->first = ARENA_NEW(census->arena, int, grouping->part_count + 1);
    grouping->members = ARENA_NEW(census->arena, int, memberships + 1);
    if (!last_part || !grouping->first || !grouping->members)
        return false;
    for (int part = 1; part < grouping->part_count; part++) {
        int lies = census->part_lies[part];
        for (int link = lies ? part : 0; link; link = parts[link].base)
            for (int i = 0; i < parts[link].groups->count; i++) {
                int group = find_number(census, parts[link].groups->numbers[i])->group;
                grouping->groups[group].lies |= lies;
                if (lies & LIES_IN_USE && last_part[group] != part)
                    grouping->members[count++] = group;
                last_part[group] = part;
            }
        grouping->first[part + 1] = count;
    }
    return true;
}

static bool take_census(Census *census, const unsigned char *lies, Grouping *grouping, Place place,
                        Error *error)
{
    const Listing *listing = census->listing;
    const char *word = entity_word(listing->dimension, false);
    census->part_lies = ARENA_NEW(&census->scratch, unsigned char, listing->part_count);
    if (!census->part_lies)
        return RAISE_NO_MEMORY(error);
    for (int e = 0; e < listing->keys.count; e++)
        census->part_lies[listing->part_of[e]] |= lies[e];
    size_t memberships = list_numbers(census, NULL);
    if (memberships > MAX_MEMBERSHIPS)
        return RAISE_AT(error, place,
                        "the mesh's physical %ss overlap in too many ways; keep fewer", word);
    if (!name_numbers(census, memberships) || !merge_namesakes(census, grouping) ||
        !list_members(census, memberships, grouping))
        return RAISE_NO_MEMORY(error);
    int in_use = 0;
    for (int group = 0; group < grouping->count; group++)
        in_use += grouping->groups[group].lies & LIES_IN_USE;
    return in_use <= MAX_MSH_GROUPS ||
           RAISE_AT(error, place, "the mesh has %d physical %ss, and the limit is %d", in_use, word,
                    MAX_MSH_GROUPS);
}

bool find_groups(const MshFile *file, const Listing *listing, const unsigned char *lies,
                 Grouping *grouping, Place place, Arena *arena, Error *error)
{
    Census census = {file, listing, .arena = arena};
    *grouping = (Grouping){.part_count = listing->part_count};
    bool found = take_census(&census, lies, grouping, place, error);
    arena_free(&census.scratch);
    return found;
}
