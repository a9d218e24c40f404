/* Who touches whom in a forest, and how. */
#include "mesh/tree.h"

/* Which corner of block `other` is this corner of `block`, on a facet that they share. */
static int matching_corner(const Mesh *mesh, int block, int corner, int other)
{
    int vertex = mesh->blocks[block].corner[corner], match = (1 << mesh->dimension) - 1;
    while (match > 0 && mesh->blocks[other].corner[match] != vertex)
        match--;
    return match;
}

/* The same for two nodes of one level on either side of a facet of the first. */
static int corner_across(const Mesh *mesh, const TreeNode *node, int corner, int facet,
                         const TreeNode *other)
{
    return node->block == other->block ? corner ^ (1 << facet / 2)
                                       : matching_corner(mesh, node->block, corner, other->block);
}

int node_across(const Mesh *mesh, const TreeNode *nodes, int node, int facet, bool *is_coarser)
{
    *is_coarser = false;
    if (nodes[node].parent == NO_NODE) {
        int block = mesh->blocks[node].neighbour[facet];
        return block == NO_BLOCK ? NO_NODE : block;
    }
    const TreeNode *parent = &nodes[nodes[node].parent];
    int corner = node - parent->children, uncle = parent->neighbour[facet];
    if (!corner_on_facet(corner, facet))
        return parent->children + (corner ^ (1 << facet / 2));
    if (uncle == NO_NODE)
        return NO_NODE;
    *is_coarser = nodes[uncle].children == NO_NODE;
    return *is_coarser
               ? uncle
               : nodes[uncle].children + corner_across(mesh, parent, corner, facet, &nodes[uncle]);
}

/* The contact along a whole facet. Its coordinates are those of the block with the lower number. */
static Contact whole_facet(const Mesh *mesh, int block, int facet, int other)
{
    Contact contact = {
        .neighbour = NO_LEAF, .side = NO_SIDE, .facet = facet, .neighbour_facet = facet ^ 1};
    int count = 0, normal = facet / 2;
    contact.start[normal] = facet % 2;
    for (int a = 0; a < mesh->dimension; a++)
        if (a != normal) {
            contact.axis[count] = a;
            contact.span[count++] = 1;
        }
    if (other == block)
        return contact;

    int first = facet % 2 << normal, origin = matching_corner(mesh, block, first, other);
    int their_bit[MAX_DIMENSION - 1] = {0};
    for (int i = 0; i < count; i++)
        their_bit[i] = origin ^ matching_corner(mesh, block, first | 1 << contact.axis[i], other);
    int their_normal = (((1 << mesh->dimension) - 1) ^ their_bit[0] ^ their_bit[1]) / 2;
    contact.neighbour_facet = 2 * their_normal + (origin >> their_normal & 1);
    if (block < other)
        return contact;

    Contact own = contact;
    for (int i = 0; i < count; i++) {
        int theirs = count == 2 && their_bit[0] > their_bit[1] ? 1 - i : i;
        bool is_reversed = origin & their_bit[i];
        contact.axis[theirs] = own.axis[i];
        contact.span[theirs] = is_reversed ? -1 : 1;
        contact.start[own.axis[i]] = is_reversed;
    }
    return contact;
}

static Contact part_at_corner(Contact contact, int dimension, int corner)
{
    for (int i = 0; i < dimension - 1; i++) {
        int a = contact.axis[i];
        contact.start[a] = (contact.start[a] + (corner >> a & 1)) / 2;
        contact.span[i] /= 2;
    }
    return contact;
}

int forest_contacts(const Forest *forest, int leaf, Contact contacts[MAX_CONTACTS])
{
    const Mesh *mesh = forest->mesh;
    const TreeNode *nodes = forest->nodes;
    int node = forest->leaf_nodes[leaf], block = nodes[node].block, count = 0;
    for (int facet = 0; facet < 2 * mesh->dimension; facet++) {
        bool is_coarser;
        int across = node_across(mesh, nodes, node, facet, &is_coarser);
        Contact whole =
            whole_facet(mesh, block, facet, across == NO_NODE ? block : nodes[across].block);
        if (across == NO_NODE) {
            whole.side = mesh->blocks[block].side[facet];
            contacts[count++] = whole;
        } else if (nodes[across].children == NO_NODE) {
            whole.neighbour = nodes[across].leaf;
            contacts[count++] = whole;
        } else {
            for (int c = 0; c < 1 << mesh->dimension; c++)
                if (corner_on_facet(c, facet)) {
                    int child = corner_across(mesh, &nodes[node], c, facet, &nodes[across]);
                    whole.neighbour = nodes[nodes[across].children + child].leaf;
                    contacts[count++] = part_at_corner(whole, mesh->dimension, c);
                }
        }
    }
    return count;
}

int forest_neighbours(const Forest *forest, int leaf, int neighbours[MAX_CONTACTS])
{
    const Mesh *mesh = forest->mesh;
    const TreeNode *nodes = forest->nodes;
    int node = forest->leaf_nodes[leaf], count = 0;
    for (int facet = 0; facet < 2 * mesh->dimension; facet++) {
        bool is_coarser;
        int across = node_across(mesh, nodes, node, facet, &is_coarser);
        if (across == NO_NODE || nodes[across].children == NO_NODE) {
            neighbours[count++] = across == NO_NODE ? NO_LEAF : nodes[across].leaf;
            continue;
        }
        for (int c = 0; c < 1 << mesh->dimension; c++)
            if (corner_on_facet(c, facet))
                neighbours[count++] =
                    nodes[nodes[across].children +
                          corner_across(mesh, &nodes[node], c, facet, &nodes[across])]
                        .leaf;
    }
    return count;
}
