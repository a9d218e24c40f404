#include "mesh/msh_groups.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/order.h"

const char *entity_word(int dimension, bool is_capital)
{
    static const char *const words[][2] = {
        {"curve", "Curve"}, {"surface", "Surface"}, {"volume", "Volume"}};
    return words[dimension - 1][is_capital];
}

GroupText group_text(const MshFile *file, int dimension, int number)
{
    GroupText name;
    snprintf(name.text, sizeof name.text, "%d", number);
    for (int i = 0; i < file->name_count; i++) {
        const GroupName *given = &file->names[i];
        if (given->dimension == dimension && given->number == number && *given->name)
            snprintf(name.text, sizeof name.text, "%s", given->name);
    }
    return name;
}

static int compare_slots(const void *a, const void *b)
{
    return ORDER(**(int *const *)a, **(int *const *)b);
}

bool name_groups(const MshFile *file, int dimension, int **slots, size_t slot_count, int first,
                 const char ***names, int *count, Place place, Arena *arena, Error *error)
{
    qsort(slots, slot_count, sizeof *slots, compare_slots);
    int groups = 0;
    for (size_t i = 0; i < slot_count; i++)
        groups += i == 0 || *slots[i] != *slots[i - 1];
    if (groups > MAX_MSH_GROUPS)
        return RAISE_AT(error, place, "the mesh has %d physical %ss, and the limit is %d", groups,
                        entity_word(dimension, false), MAX_MSH_GROUPS);
    const char **list = *names = ARENA_NEW(arena, const char *, groups + 1);
    if (!list)
        return RAISE_NO_MEMORY(error);
    *count = 0;
    for (size_t i = 0; i < slot_count;) {
        int number = *slots[i], index = 0;
        GroupText name = group_text(file, dimension, number);
        while (index < *count && strcmp(list[index], name.text) != 0)
            index++;
        if (index == *count)
            list[(*count)++] = arena_copy_string(arena, name.text);
        if (!list[index])
            return RAISE_NO_MEMORY(error);
        for (; i < slot_count && *slots[i] == number; i++)
            *slots[i] = first + index;
    }
    return true;
}
