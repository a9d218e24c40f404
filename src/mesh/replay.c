/* A forest from the lists that files have of it. */
#include "mesh/tree.h"

typedef struct {
    const Leaf *leaves;
    int count, dimension;
    int next;
    bool is_wrong;
} Replay;

/* A rule meets the leaves in the forest's order, so it can tick them off a list. */
static bool holds_next_leaf(const Leaf *leaf, int origin, const void *argument)
{
    (void)origin;
    Replay *replay = *(Replay *const *)argument;
    if (replay->is_wrong || replay->next >= replay->count) {
        replay->is_wrong = true;
        return false;
    }
    const Leaf *next = &replay->leaves[replay->next];
    bool holds =
        next->block == leaf->block && next->level >= leaf->level && next->level <= MAX_LEVEL;
    for (int a = 0; holds && a < replay->dimension; a++)
        holds = next->lower[a] >= leaf->lower[a] && next->lower[a] < leaf->upper[a];
    replay->is_wrong = !holds;
    replay->next += holds && next->level == leaf->level;
    return holds && next->level > leaf->level;
}

const Forest *forest_from_leaves(const Mesh *mesh, const Leaf *leaves, int count, Place place,
                                 Arena *arena, Error *error)
{
    Replay replay = {.leaves = leaves, .count = count, .dimension = mesh->dimension};
    Replay *progress = &replay;
    Arena scratch = {0};
    const Forest *roots = forest_create(mesh, &scratch);
    const Forest *forest = roots ? forest_split(roots, holds_next_leaf, &progress, arena) : NULL;
    arena_free(&scratch);
    if (!forest)
        (void)RAISE_NO_MEMORY(error);
    else if (replay.is_wrong || replay.next != count)
        error_set_at(error, place, "the subdomains do not tile the mesh, from number %d on",
                     replay.next);
    else if (forest->leaf_count != count)
        error_set_at(error, place, "neighbouring subdomains differ by more than one level");
    else
        return forest;
    return NULL;
}

static Cut *list_cuts(const Forest *forest, const TreeNode *node, Cut *cuts)
{
    *cuts++ = node->cut;
    for (int c = 0; c < cut_parts(node->cut, forest->mesh->dimension); c++)
        cuts = list_cuts(forest, &forest->nodes[node->children + c], cuts);
    return cuts;
}

void forest_list_cuts(const Forest *forest, Cut *cuts)
{
    for (int block = 0; block < forest->mesh->block_count; block++)
        cuts = list_cuts(forest, &forest->nodes[block], cuts);
}

typedef struct {
    const Cut *cuts;
    int count, dimension;
    int next;
    bool is_wrong;
} CutList;

static bool is_possible(const Leaf *leaf, int dimension, Cut cut)
{
    if (cut.axis == UNCUT || cut.axis == HALVED)
        return cut.axis == UNCUT || leaf->level < MAX_LEVEL;
    if (cut.axis < 0 || cut.axis >= dimension)
        return false;
    Cut made = leaf_cut_at(leaf, cut.axis, cut.at);
    return made.axis == cut.axis && made.at == cut.at;
}

static Cut next_cut(const Leaf *leaf, int origin, const void *argument)
{
    (void)origin;
    CutList *list = *(CutList *const *)argument;
    list->is_wrong |=
        list->next == list->count || !is_possible(leaf, list->dimension, list->cuts[list->next]);
    return list->is_wrong ? (Cut){.axis = UNCUT} : list->cuts[list->next++];
}

static bool is_crowded(const Forest *forest)
{
    for (int leaf = 0; leaf < forest->leaf_count; leaf++)
        if (leaf_contacts(forest, leaf, NULL, 0) > MAX_CONTACTS)
            return true;
    return false;
}

const Forest *forest_from_cuts(const Mesh *mesh, const Cut *cuts, int count, Place place,
                               Arena *arena, Error *error)
{
    CutList list = {.cuts = cuts, .count = count, .dimension = mesh->dimension}, *progress = &list;
    Arena scratch = {0};
    const Forest *roots = forest_create(mesh, &scratch);
    const Forest *forest = roots ? forest_grow(roots, next_cut, &progress, arena) : NULL;
    arena_free(&scratch);
    if (!forest)
        error_set_at(error, place, "the cuts go too deep, or there is no memory for them");
    else if (list.is_wrong || list.next != count)
        error_set_at(error, place, "the cuts do not fit the mesh, from number %d on", list.next);
    else if (is_crowded(forest))
        error_set_at(error, place, "a subdomain has more than %d faces", MAX_CONTACTS);
    else
        return forest;
    return NULL;
}
