/* Mesh files, as far as the search for a point. */
#include <stdlib.h>

#include "domain/labels.h"
#include "mesh/forest.h"
#include "mesh/msh.h"
#include "tests/fuzz/fuzz.h"

static Labels labels_of(const Grouping *grouping, Arena *arena)
{
    Labels labels;
    bool *used = ARENA_NEW(arena, bool, grouping->count + 1);
    if (!used || !labels_choose(&labels, grouping, used, arena))
        abort();
    return labels;
}

static void use(const NamedMesh *named, Arena *arena)
{
    int dimension = named->mesh->dimension;
    Labels sides = labels_of(&named->groupings[dimension - 1], arena);
    Labels regions = labels_of(&named->groupings[dimension], arena);
    const Mesh *mesh =
        mesh_with_labels(&(MeshFile){*named, .arena = arena}, &sides, sides.count, &regions);
    const Forest *forest = mesh ? forest_create(mesh, arena) : NULL;
    if (!forest || !(named->measure > 0))
        abort();
    for (int leaf = 0; leaf < forest->leaf_count; leaf++) {
        Contact contacts[MAX_CONTACTS];
        for (int i = forest_contacts(forest, leaf, contacts); i-- > 0;)
            if ((contacts[i].neighbour == NO_LEAF) != (contacts[i].side >= 0) ||
                contacts[i].side > sides.count ||
                contacts[i].neighbour_facet >= 2 * named->mesh->dimension)
                abort();
        if (mesh->blocks[leaf].region > regions.count)
            abort();
    }
    forest_locate(forest, named->mesh->upper, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error error = {0};
    Arena arena = {0};
    MshFile file;
    NamedMesh named;
    bool is_read = msh_file_parse("fuzz", data, size, &file, &arena, &error) &&
                   msh_build(&file, "fuzz", &named, &arena, &error);
    fuzz_check_outcome(is_read, &error);
    if (is_read)
        use(&named, &arena);
    arena_free(&arena);
    return 0;
}
