#include "mesh/forest.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/tree.h"

/* Of a tree. It bounds the recursion, whatever a file says. */
enum { DEEPEST = 8 * MAX_DIMENSION * MAX_LEVEL };

/* Trees that grow. */
typedef struct {
    const Mesh *mesh;
    TreeNode *nodes;
    int count, capacity, leaf_count;
    bool is_uneven;
    CutRule *rule;
    const void *argument;
} Grove;

Cut leaf_cut_at(const Leaf *leaf, int axis, double at)
{
    const double steps = (double)((int64_t)1 << CUT_BITS),
                 least = 1 / (double)((int64_t)1 << MAX_LEVEL);
    if (!(at > 0 && at < 1))
        return (Cut){.axis = UNCUT};
    at = (double)(int64_t)(at * steps) / steps;
    return (Cut){fmin(at - leaf->lower[axis], leaf->upper[axis] - at) >= least ? axis : UNCUT, at};
}

Cut leaf_cut(const Leaf *leaf, int axis, double share)
{
    return leaf_cut_at(leaf, axis, leaf_reference(leaf, axis, share));
}

Leaf leaf_part(const Leaf *leaf, int dimension, Cut cut, int part)
{
    Leaf child = *leaf;
    for (int a = 0; a < dimension; a++) {
        if (cut.axis == HALVED)
            (part >> a & 1 ? child.lower : child.upper)[a] = leaf_cut(leaf, a, 0.5).at;
        else if (cut.axis == a)
            (part ? child.lower : child.upper)[a] = cut.at;
        while (child.level < MAX_LEVEL &&
               leaf_size(&child, a) * (double)((int64_t)1 << child.level) < 1)
            child.level++;
    }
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

static bool add_children(Grove *grove, int node, Cut cut)
{
    int parts = cut_parts(cut, grove->mesh->dimension);
    if (!make_room(grove, parts))
        return false;
    TreeNode child = {grove->nodes[node].block, node, NO_NODE, .cut.axis = UNCUT};
    grove->nodes[node].children = grove->count;
    grove->nodes[node].cut = cut;
    for (int c = 0; c < parts; c++)
        grove->nodes[grove->count++] = child;
    grove->leaf_count += parts - 1;
    return true;
}

/* The node across a facet: of the same level if there is one, else the leaf one level coarser.
 * NO_NODE on the boundary. */
static int node_across(const Grove *grove, int node, int facet, bool *is_coarser)
{
    const TreeNode *nodes = grove->nodes;
    *is_coarser = false;
    if (nodes[node].parent == NO_NODE) {
        int block = grove->mesh->blocks[node].neighbour[facet];
        return block == NO_BLOCK ? NO_NODE : block;
    }
    const TreeNode *parent = &nodes[nodes[node].parent];
    int corner = node - parent->children, uncle = parent->neighbour[facet];
    if (!corner_on_facet(corner, facet))
        return parent->children + (corner ^ (1 << facet / 2));
    if (uncle == NO_NODE)
        return NO_NODE;
    *is_coarser = nodes[uncle].children == NO_NODE;
    if (*is_coarser)
        return uncle;
    return nodes[uncle].children +
           (parent->block == nodes[uncle].block
                ? corner ^ (1 << facet / 2)
                : matching_corner(grove->mesh, parent->block, corner, nodes[uncle].block));
}

/* Splits the coarser neighbours first, so the trees are balanced at all times. */
static bool halve_evenly(Grove *grove, int node)
{
    if (grove->nodes[node].children != NO_NODE)
        return true;
    for (int facet = 0; facet < 2 * grove->mesh->dimension; facet++) {
        bool is_coarser;
        int across = node_across(grove, node, facet, &is_coarser);
        if (is_coarser) {
            if (!halve_evenly(grove, across))
                return false;
            across = node_across(grove, node, facet, &is_coarser);
        }
        grove->nodes[node].neighbour[facet] = across;
    }
    return add_children(grove, node, (Cut){.axis = HALVED});
}

static int depth_of(const Grove *grove, int node)
{
    int depth = 0;
    while ((node = grove->nodes[node].parent) != NO_NODE)
        depth++;
    return depth;
}

static bool apply_rule(Grove *grove, int node, const Leaf *leaf, int origin)
{
    int dimension = grove->mesh->dimension;
    Cut cut = grove->rule(leaf, origin, grove->argument);
    if (cut.axis == UNCUT || (cut.axis == HALVED && leaf->level == MAX_LEVEL))
        return true;
    if (grove->is_uneven ? depth_of(grove, node) == DEEPEST || !add_children(grove, node, cut)
                         : !halve_evenly(grove, node))
        return false;
    for (int c = 0; c < cut_parts(cut, dimension); c++) {
        Leaf child = leaf_part(leaf, dimension, cut, c);
        if (!apply_rule(grove, grove->nodes[node].children + c, &child, origin))
            return false;
    }
    return true;
}

typedef struct {
    TreeNode *nodes;
    Leaf *leaves;
    int *leaf_nodes;
    int count, dimension;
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
    Cut cut = numbering->nodes[node].cut;
    for (int c = 0; c < cut_parts(cut, numbering->dimension); c++) {
        Leaf child = leaf_part(leaf, numbering->dimension, cut, c);
        number_leaves(numbering, children + c, &child);
    }
}

static const Forest *forest_of(const Grove *grove, Arena *arena)
{
    Forest *forest = ARENA_NEW(arena, Forest, 1);
    Numbering numbering = {.nodes = arena_reserve(arena, (size_t)grove->count, sizeof(TreeNode)),
                           .leaves = arena_reserve(arena, (size_t)grove->leaf_count, sizeof(Leaf)),
                           .leaf_nodes =
                               arena_reserve(arena, (size_t)grove->leaf_count, sizeof(int)),
                           .dimension = grove->mesh->dimension};
    if (!forest || !numbering.nodes || !numbering.leaves || !numbering.leaf_nodes)
        return NULL;
    if (grove->nodes)
        memcpy(numbering.nodes, grove->nodes, (size_t)grove->count * sizeof(TreeNode));
    for (int b = 0; b < grove->mesh->block_count; b++) {
        if (!grove->nodes)
            numbering.nodes[b] = (TreeNode){b, NO_NODE, NO_NODE, .cut.axis = UNCUT};
        Leaf whole = whole_block(b);
        number_leaves(&numbering, b, &whole);
    }
    *forest = (Forest){grove->mesh,  grove->leaf_count,    numbering.leaves, numbering.nodes,
                       grove->count, numbering.leaf_nodes, grove->is_uneven};
    return forest;
}

const Forest *forest_create(const Mesh *mesh, Arena *arena)
{
    return forest_of(&(Grove){mesh, .count = mesh->block_count, .leaf_count = mesh->block_count},
                     arena);
}

const Forest *forest_copy(const Forest *forest, Arena *arena)
{
    return forest_of(&(Grove){forest->mesh, (TreeNode *)forest->nodes, forest->node_count,
                              .leaf_count = forest->leaf_count, .is_uneven = forest->is_uneven},
                     arena);
}

static const Forest *grow(const Forest *coarser, Grove grove, Arena *arena)
{
    grove.mesh = coarser->mesh;
    grove.leaf_count = coarser->leaf_count;
    if (!make_room(&grove, coarser->node_count))
        return NULL;
    grove.count = coarser->node_count;
    memcpy(grove.nodes, coarser->nodes, (size_t)grove.count * sizeof(TreeNode));
    bool grown = true;
    for (int leaf = 0; grown && leaf < coarser->leaf_count; leaf++)
        grown = apply_rule(&grove, coarser->leaf_nodes[leaf], &coarser->leaves[leaf], leaf);
    const Forest *forest = grown ? forest_of(&grove, arena) : NULL;
    free(grove.nodes);
    return forest;
}

const Forest *forest_grow(const Forest *coarser, CutRule *rule, const void *argument, Arena *arena)
{
    return grow(coarser, (Grove){.is_uneven = true, .rule = rule, .argument = argument}, arena);
}

typedef struct {
    SplitRule *splits;
    const void *argument;
} Halving;

static Cut halve_if(const Leaf *leaf, int origin, const void *argument)
{
    const Halving *halving = argument;
    return (Cut){.axis = halving->splits(leaf, origin, halving->argument) ? HALVED : UNCUT};
}

const Forest *forest_split(const Forest *coarser, SplitRule *splits, const void *argument,
                           Arena *arena)
{
    Halving halving = {splits, argument};
    return coarser->is_uneven
               ? forest_cut(coarser, halve_if, &halving, arena)
               : grow(coarser, (Grove){.rule = halve_if, .argument = &halving}, arena);
}

int forest_leaf_at(const Forest *forest, int block, const double *reference)
{
    int dimension = forest->mesh->dimension;
    const TreeNode *node = &forest->nodes[block];
    for (Leaf box = whole_block(block); node->children != NO_NODE;) {
        Cut cut = node->cut;
        int part = cut.axis != HALVED && reference[cut.axis] >= cut.at;
        for (int a = 0; cut.axis == HALVED && a < dimension; a++)
            part |= (reference[a] >= leaf_cut(&box, a, 0.5).at) << a;
        box = leaf_part(&box, dimension, cut, part);
        node = &forest->nodes[node->children + part];
    }
    return node->leaf;
}

int forest_holder(const Forest *forest, const Leaf *leaf)
{
    return forest_leaf_at(forest, leaf->block, leaf->lower);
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
