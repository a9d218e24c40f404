#include "mesh/msh_listing.h"

/* Of a solid, four corners that span a volume: no other element has them all. */
static Key element_key(const MshElement *element)
{
    const int *node = element->nodes;
    int corners = corner_count(element->type.dimension, element->type.form);
    if (corners == 8)
        return key_of((int[]){node[0], node[2], node[5], node[7]}, 4);
    return corners > 4 ? key_of((int[]){node[0], node[1], node[2], node[4]}, 4)
                       : key_of(node, corners);
}

static void add(Listing *listing, KeyTable *known_parts, Key key, const MshElement *element)
{
    int number = key_table_add(&listing->keys, key);
    if (!listing->elements[number])
        listing->elements[number] = element;
    if (element->groups.count == 0)
        return;
    int base = listing->part_of[number];
    int part = 1 + key_table_add(known_parts, (Key){{base, element->groups.id}});
    listing->parts[part] = (ListedPart){base, &element->groups};
    listing->part_of[number] = part;
}

bool list_elements(const MshFile *file, int dimension, const Splitting *splitting, Listing *listing,
                   Arena *arena)
{
    size_t room = 1;
    for (int e = 0; e < file->element_count; e++)
        if (file->elements[e].type.dimension == dimension)
            room += splitting ? 2 : 1;
    *listing = (Listing){dimension, .elements = ARENA_NEW(arena, const MshElement *, room),
                         .part_of = ARENA_NEW(arena, int, room),
                         .parts = arena_reserve(arena, room, sizeof(ListedPart))};
    KeyTable known_parts;
    if (!listing->elements || !listing->part_of || !listing->parts ||
        !key_table_create(&listing->keys, room, arena) ||
        !key_table_create(&known_parts, room, arena))
        return false;
    for (const MshElement *element = file->elements; element < file->elements + file->element_count;
         element++) {
        if (element->type.dimension != dimension)
            continue;
        int triangles[2][3];
        if (splitting && element->type.form == FORM_CUBE)
            for (int t = split_face(splitting, element->nodes, 4, triangles); t-- > 0;)
                add(listing, &known_parts, key_of(triangles[t], 3), element);
        else
            add(listing, &known_parts, element_key(element), element);
    }
    listing->part_count = 1 + known_parts.count;
    return true;
}
