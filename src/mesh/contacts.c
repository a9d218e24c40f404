/* Who touches whom in a forest, and how. */
#include "mesh/tree.h"

int matching_corner(const Mesh *mesh, int block, int corner, int other)
{
    int vertex = mesh->blocks[block].corner[corner], match = (1 << mesh->dimension) - 1;
    while (match > 0 && mesh->blocks[other].corner[match] != vertex)
        match--;
    return match;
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

/* The leaves across one facet of a leaf. */
typedef struct {
    const Forest *forest;
    const Leaf *leaf;
    Contact own, theirs; /* along the whole facets of the two blocks */
    Leaf reach;          /* the facet in the other block's coordinates, just within that */
    Contact *contacts;
    int count, room;
} Search;

static bool is_reversed(const Search *search, int t)
{
    return search->own.span[t] != search->theirs.span[t];
}

static bool comes_before(const Contact *a, const Contact *b, int dimension)
{
    for (int axis = dimension - 1; axis >= 0; axis--)
        for (int t = 0; t < dimension - 1; t++) {
            double from_a = a->start[axis] + fmin(a->span[t], 0),
                   from_b = b->start[axis] + fmin(b->span[t], 0);
            if (a->axis[t] == axis && from_a != from_b)
                return from_a < from_b;
        }
    return false;
}

static void add_contact(Search *search, int neighbour)
{
    int dimension = search->forest->mesh->dimension, at = search->count++;
    if (at >= search->room)
        return;
    const Leaf *leaf = search->leaf, *other = &search->forest->leaves[neighbour];
    Contact contact = search->own;
    contact.neighbour = neighbour;
    for (int t = 0; t < dimension - 1; t++) {
        int axis = contact.axis[t], theirs = search->theirs.axis[t];
        double lower = is_reversed(search, t) ? 1 - other->upper[theirs] : other->lower[theirs];
        double upper = fmin(lower + leaf_size(other, theirs), leaf->upper[axis]);
        lower = fmax(lower, leaf->lower[axis]);
        contact.start[axis] =
            ((contact.span[t] > 0 ? lower : upper) - leaf->lower[axis]) / leaf_size(leaf, axis);
        contact.span[t] *= (upper - lower) / leaf_size(leaf, axis);
    }
    Contact *list = search->contacts;
    for (; at > 0 && list[at - 1].facet == contact.facet &&
           comes_before(&contact, &list[at - 1], dimension);
         at--)
        list[at] = list[at - 1];
    list[at] = contact;
}

static void descend(Search *search, const TreeNode *node, const Leaf *box)
{
    int dimension = search->forest->mesh->dimension;
    if (node->children == NO_NODE) {
        add_contact(search, node->leaf);
        return;
    }
    /* By axis, as bits of a part's number: where the reach lies on one side only. */
    int must_be_lower = 0, must_be_upper = 0;
    for (int a = 0; a < dimension; a++) {
        if (node->cut.axis != HALVED && node->cut.axis != a)
            continue;
        double at = node->cut.axis == a ? node->cut.at : leaf_cut(box, a, 0.5).at;
        int bit = node->cut.axis == a ? 1 : 1 << a;
        must_be_lower |= search->reach.upper[a] <= at ? bit : 0;
        must_be_upper |= search->reach.lower[a] >= at ? bit : 0;
    }
    for (int c = 0; c < cut_parts(node->cut, dimension); c++)
        if (!(c & must_be_lower) && !(~c & must_be_upper)) {
            Leaf part = leaf_part(box, dimension, node->cut, c);
            descend(search, &search->forest->nodes[node->children + c], &part);
        }
}

/* NO_BLOCK on the boundary. */
static int block_across(const Mesh *mesh, const Leaf *leaf, int facet)
{
    return leaf_touches(leaf, facet / 2, facet % 2) ? mesh->blocks[leaf->block].neighbour[facet]
                                                    : leaf->block;
}

static void search_facet(Search *search, int facet)
{
    const Forest *forest = search->forest;
    const Leaf *leaf = search->leaf;
    int other = block_across(forest->mesh, leaf, facet);
    search->own =
        whole_facet(forest->mesh, leaf->block, facet, other == NO_BLOCK ? leaf->block : other);
    if (other == NO_BLOCK || forest->nodes[other].children == NO_NODE) {
        if (other == NO_BLOCK)
            search->own.side = forest->mesh->blocks[leaf->block].side[facet];
        else
            search->own.neighbour = forest->nodes[other].leaf;
        if (search->count++ < search->room)
            search->contacts[search->count - 1] = search->own;
        return;
    }
    int their_facet = search->own.neighbour_facet, normal = their_facet / 2;
    search->theirs = whole_facet(forest->mesh, other, their_facet, leaf->block);
    double plane =
        other == leaf->block ? leaf_reference(leaf, normal, facet % 2) : (double)(their_facet % 2);
    search->reach.lower[normal] = search->reach.upper[normal] =
        plane + ldexp(their_facet % 2 ? -0.5 : 0.5, -CUT_BITS);
    for (int t = 0; t < forest->mesh->dimension - 1; t++) {
        int axis = search->own.axis[t], theirs = search->theirs.axis[t];
        search->reach.lower[theirs] =
            is_reversed(search, t) ? 1 - leaf->upper[axis] : leaf->lower[axis];
        search->reach.upper[theirs] = search->reach.lower[theirs] + leaf_size(leaf, axis);
    }
    Leaf whole = whole_block(other);
    descend(search, &forest->nodes[other], &whole);
}

int leaf_contacts(const Forest *forest, int leaf, Contact *contacts, int room)
{
    Search search = {forest, &forest->leaves[leaf], .contacts = contacts, .room = room};
    for (int facet = 0; facet < 2 * forest->mesh->dimension; facet++)
        search_facet(&search, facet);
    return search.count;
}

int forest_contacts(const Forest *forest, int leaf, Contact contacts[MAX_CONTACTS])
{
    return leaf_contacts(forest, leaf, contacts, MAX_CONTACTS);
}

static int block_neighbours(const Mesh *mesh, int block, int *neighbours)
{
    _Static_assert((int)NO_BLOCK == (int)NO_LEAF, "an unsplit forest's leaves are its blocks");
    for (int facet = 0; facet < 2 * mesh->dimension; facet++)
        neighbours[facet] = mesh->blocks[block].neighbour[facet];
    return 2 * mesh->dimension;
}

int forest_neighbours(const Forest *forest, int leaf, int neighbours[MAX_CONTACTS])
{
    if (forest->leaf_count == forest->mesh->block_count)
        return block_neighbours(forest->mesh, leaf, neighbours);
    Contact contacts[MAX_CONTACTS];
    Search search = {forest, &forest->leaves[leaf], .contacts = contacts, .room = MAX_CONTACTS};
    int count = 0;
    for (int facet = 0; facet < 2 * forest->mesh->dimension; facet++) {
        int other = block_across(forest->mesh, search.leaf, facet);
        if (other == NO_BLOCK || forest->nodes[other].children == NO_NODE) {
            neighbours[count++] = other == NO_BLOCK ? NO_LEAF : forest->nodes[other].leaf;
            continue;
        }
        search.count = 0;
        search_facet(&search, facet);
        for (int i = 0; i < search.count; i++)
            neighbours[count++] = contacts[i].neighbour;
    }
    return count;
}
