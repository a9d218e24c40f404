#include "mesh/forest.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/tree.h"

/* Trees that grow. */
typedef struct {
    const Mesh *mesh;
    TreeNode *nodes;
    int count, capacity, leaf_count;
    SplitRule *splits;
    const void *argument;
} Grove;

static Leaf child_of(const Leaf *leaf, int corner)
{
    Leaf child = {.block = leaf->block, .level = leaf->level + 1};
    for (int a = 0; a < MAX_DIMENSION; a++)
        child.index[a] = 2 * leaf->index[a] + (corner >> a & 1);
    return child;
}

static bool make_room(Grove *grove, int more)
{
    if (grove->nodes && more <= grove->capacity - grove->count)
        return true;
    if (more > INT_MAX / 2 - grove->count)
        return false;
    int capacity = 2 * (grove->count + more);
    TreeNode *nodes = realloc(grove->nodes, (size_t)capacity * sizeof *nodes);
    if (!nodes)
        return false;
    grove->nodes = nodes;
    grove->capacity = capacity;
    return true;
}

/* Splits the coarser neighbours first, so the trees are balanced at all times. */
static bool split_node(Grove *grove, int node)
{
    if (grove->nodes[node].children != NO_NODE)
        return true;
    int dimension = grove->mesh->dimension;
    for (int facet = 0; facet < 2 * dimension; facet++) {
        bool is_coarser;
        int across = node_across(grove->mesh, grove->nodes, node, facet, &is_coarser);
        if (is_coarser) {
            if (!split_node(grove, across))
                return false;
            across = node_across(grove->mesh, grove->nodes, node, facet, &is_coarser);
        }
        grove->nodes[node].neighbour[facet] = across;
    }
    if (!make_room(grove, 1 << dimension))
        return false;
    TreeNode child = {.block = grove->nodes[node].block, .parent = node, .children = NO_NODE};
    grove->nodes[node].children = grove->count;
    for (int c = 0; c < 1 << dimension; c++)
        grove->nodes[grove->count++] = child;
    grove->leaf_count += (1 << dimension) - 1;
    return true;
}

static bool apply_rule(Grove *grove, int node, const Leaf *leaf, int origin)
{
    if (!grove->splits(leaf, origin, grove->argument) || leaf->level == MAX_LEVEL)
        return true;
    if (!split_node(grove, node))
        return false;
    for (int c = 0; c < 1 << grove->mesh->dimension; c++) {
        Leaf child = child_of(leaf, c);
        if (!apply_rule(grove, grove->nodes[node].children + c, &child, origin))
            return false;
    }
    return true;
}

typedef struct {
    TreeNode *nodes;
    Leaf *leaves;
    int *leaf_nodes;
    int count, corners;
} Numbering;

static void number_leaves(Numbering *numbering, int node, const Leaf *leaf)
{
    int children = numbering->nodes[node].children;
    numbering->nodes[node].leaf = children == NO_NODE ? numbering->count : NO_LEAF;
    if (children == NO_NODE) {
        numbering->leaves[numbering->count] = *leaf;
        numbering->leaf_nodes[numbering->count++] = node;
        return;
    }
    for (int c = 0; c < numbering->corners; c++) {
        Leaf child = child_of(leaf, c);
        number_leaves(numbering, children + c, &child);
    }
}

/* `nodes` is in the arena. */
static const Forest *forest_of(const Mesh *mesh, TreeNode *nodes, int node_count, int leaf_count,
                               Arena *arena)
{
    Forest *forest = ARENA_NEW(arena, Forest, 1);
    Numbering numbering = {.nodes = nodes,
                           .leaves = arena_reserve(arena, (size_t)leaf_count, sizeof(Leaf)),
                           .leaf_nodes = arena_reserve(arena, (size_t)leaf_count, sizeof(int)),
                           .corners = 1 << mesh->dimension};
    if (!forest || !numbering.leaves || !numbering.leaf_nodes)
        return NULL;
    for (int b = 0; b < mesh->block_count; b++)
        number_leaves(&numbering, b, &(Leaf){.block = b});
    *forest = (Forest){.mesh = mesh,
                       .leaf_count = leaf_count,
                       .leaves = numbering.leaves,
                       .nodes = nodes,
                       .node_count = node_count,
                       .leaf_nodes = numbering.leaf_nodes};
    return forest;
}

const Forest *forest_create(const Mesh *mesh, Arena *arena)
{
    TreeNode *roots = arena_reserve(arena, (size_t)mesh->block_count, sizeof *roots);
    if (!roots)
        return NULL;
    for (int b = 0; b < mesh->block_count; b++)
        roots[b] = (TreeNode){.block = b, .parent = NO_NODE, .children = NO_NODE};
    return forest_of(mesh, roots, mesh->block_count, mesh->block_count, arena);
}

const Forest *forest_split(const Forest *coarser, SplitRule *splits, const void *argument,
                           Arena *arena)
{
    Grove grove = {.mesh = coarser->mesh,
                   .leaf_count = coarser->leaf_count,
                   .splits = splits,
                   .argument = argument};
    if (!make_room(&grove, coarser->node_count))
        return NULL;
    grove.count = coarser->node_count;
    memcpy(grove.nodes, coarser->nodes, (size_t)grove.count * sizeof(TreeNode));
    bool grown = true;
    for (int leaf = 0; grown && leaf < coarser->leaf_count; leaf++)
        grown = apply_rule(&grove, coarser->leaf_nodes[leaf], &coarser->leaves[leaf], leaf);
    TreeNode *nodes = grown ? arena_reserve(arena, (size_t)grove.count, sizeof *nodes) : NULL;
    if (nodes)
        memcpy(nodes, grove.nodes, (size_t)grove.count * sizeof *nodes);
    free(grove.nodes);
    return nodes ? forest_of(grove.mesh, nodes, grove.count, grove.leaf_count, arena) : NULL;
}

const Forest *forest_copy(const Forest *forest, Arena *arena)
{
    TreeNode *nodes = arena_reserve(arena, (size_t)forest->node_count, sizeof *nodes);
    if (!nodes)
        return NULL;
    memcpy(nodes, forest->nodes, (size_t)forest->node_count * sizeof *nodes);
    return forest_of(forest->mesh, nodes, forest->node_count, forest->leaf_count, arena);
}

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
        holds = next->index[a] >> (next->level - leaf->level) == leaf->index[a];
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

int forest_leaf_at(const Forest *forest, int block, const double *reference)
{
    int dimension = forest->mesh->dimension;
    double within[MAX_DIMENSION];
    memcpy(within, reference, (size_t)dimension * sizeof *within);
    const TreeNode *node = &forest->nodes[block];
    while (node->children != NO_NODE) {
        int corner = 0;
        for (int a = 0; a < dimension; a++) {
            int half = within[a] >= 0.5;
            within[a] = 2 * within[a] - half;
            corner |= half << a;
        }
        node = &forest->nodes[node->children + corner];
    }
    return node->leaf;
}

int forest_holder(const Forest *forest, const Leaf *leaf)
{
    const TreeNode *node = &forest->nodes[leaf->block];
    for (int bit = leaf->level - 1; node->children != NO_NODE; bit--) {
        int corner = 0;
        for (int a = 0; bit >= 0 && a < forest->mesh->dimension; a++)
            corner |= (int)(leaf->index[a] >> bit & 1) << a;
        node = &forest->nodes[node->children + corner];
    }
    return node->leaf;
}

int forest_locate(const Forest *forest, const double *point, bool *inside)
{
    int block;
    double reference[MAX_DIMENSION];
    bool is_inside = mesh_locate(forest->mesh, point, &block, reference);
    if (inside)
        *inside = is_inside;
    return forest_leaf_at(forest, block, reference);
}
