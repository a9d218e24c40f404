/* Parts are joined in the order of their couplings, from the strongest down. A part that meets a
 * stiffer one, or the ground, only through a much weaker coupling is a body. */
#include "problem/bodies.h"

#include <math.h>
#include <stdlib.h>

#include "base/order.h"

/* Stiffness over coupling: what makes a body; what, for each body, repays its solve; and what
 * weighted rows cannot cope with. */
static const double LOOSE = 30, WORTH_A_SOLVE = 3e3, BEYOND_WEIGHTS = 3e5;
enum { MOST_BODIES = 1000 };

typedef struct {
    double coupling;
    int ends[2];
} Link;

/* The ground is the block after the last. */
typedef struct {
    const Mesh *mesh;
    const Conductance *conductances;
    Link *links;
    int link_count;
    int *leader; /* towards the stiffest block of a part */
    Link *loose; /* of each body: its stiffest block, and the coupling that holds it */
    int loose_count;
} Joining;

static double stiffness(const Joining *joining, int block)
{
    const Mesh *mesh = joining->mesh;
    return block == mesh->block_count
               ? INFINITY
               : joining->conductances[block_zone(&mesh->blocks[block])].stiffness;
}

static int compare_links(const void *left, const void *right)
{
    const Link *a = left, *b = right;
    int order = compare_doubles(&b->coupling, &a->coupling);
    return order                      ? order
           : a->ends[0] != b->ends[0] ? a->ends[0] - b->ends[0]
                                      : a->ends[1] - b->ends[1];
}

static void list_links(Joining *joining)
{
    const Mesh *mesh = joining->mesh;
    for (int b = 0; b < mesh->block_count; b++) {
        const Block *block = &mesh->blocks[b];
        const Conductance *conductance = &joining->conductances[block_zone(block)];
        double to_ground = conductance->reaction;
        for (int facet = 0; facet < 2 * mesh->dimension; facet++) {
            int other = block->neighbour[facet];
            if (other == NO_BLOCK)
                to_ground = fmax(to_ground, conductance->transfers[block->side[facet]]);
            else if (other > b)
                joining->links[joining->link_count++] =
                    (Link){fmin(conductance->stiffness, stiffness(joining, other)), {b, other}};
        }
        if (to_ground > 0)
            joining->links[joining->link_count++] =
                (Link){fmin(to_ground, conductance->stiffness), {b, mesh->block_count}};
    }
    qsort(joining->links, (size_t)joining->link_count, sizeof(Link), compare_links);
}

static int leader_of(const Joining *joining, int block)
{
    int *leader = joining->leader;
    while (leader[block] != block)
        block = leader[block] = leader[leader[block]];
    return block;
}

/* Returns the largest stiffness over coupling. */
static double join_parts(Joining *joining)
{
    double loosest = 0;
    for (int block = 0; block <= joining->mesh->block_count; block++)
        joining->leader[block] = block;
    for (const Link *link = joining->links; link < joining->links + joining->link_count; link++) {
        int a = leader_of(joining, link->ends[0]), b = leader_of(joining, link->ends[1]);
        int weaker = stiffness(joining, a) < stiffness(joining, b) ? a : b;
        if (a == b)
            continue;
        joining->leader[weaker] = a + b - weaker;
        double ratio = stiffness(joining, weaker) / link->coupling;
        if (ratio > LOOSE)
            joining->loose[joining->loose_count++] = (Link){link->coupling, {weaker}};
        loosest = fmax(loosest, ratio);
    }
    return loosest;
}

/* Takes in all that is stiffer than the body's surroundings. */
static void flood(const Joining *joining, int body, int *of_block, int *stack)
{
    const Mesh *mesh = joining->mesh;
    const Link *loose = &joining->loose[body];
    int height = 0;
    stack[height++] = loose->ends[0];
    of_block[loose->ends[0]] = body;
    while (height > 0) {
        const Block *block = &mesh->blocks[stack[--height]];
        for (int facet = 0; facet < 2 * mesh->dimension; facet++) {
            int other = block->neighbour[facet];
            if (other != NO_BLOCK && of_block[other] != body &&
                stiffness(joining, other) > LOOSE * loose->coupling) {
                of_block[other] = body;
                stack[height++] = other;
            }
        }
    }
}

static bool describe(Bodies *bodies, const Joining *joining, Arena *arena)
{
    int blocks = joining->mesh->block_count, count = joining->loose_count;
    int *of_block = ARENA_NEW(arena, int, blocks), *pinned = ARENA_NEW(arena, int, count + 1);
    if (!of_block || !pinned)
        return false;
    pinned[count] = leader_of(joining, 0);
    *bodies = (Bodies){count, pinned, count + (pinned[count] < blocks),
                       .conductances = joining->conductances};
    for (int block = 0; block < blocks; block++)
        of_block[block] = NO_BODY;
    /* The outer ones come last in the list. */
    for (int body = count - 1; body >= 0; body--) {
        pinned[body] = joining->loose[body].ends[0];
        flood(joining, body, of_block, joining->leader);
    }
    for (int block = 0; block < blocks; block++)
        if (of_block[block] != 0)
            bodies->of_block = of_block;
    return true;
}

bool bodies_find(Bodies *bodies, const Mesh *mesh, const Conductance *conductances, Arena *arena)
{
    Arena scratch = {0};
    int blocks = mesh->block_count;
    Joining joining = {
        mesh, conductances, .links = ARENA_NEW(&scratch, Link, area(blocks, mesh->dimension + 1)),
        .leader = ARENA_NEW(&scratch, int, blocks + 1), .loose = ARENA_NEW(&scratch, Link, blocks)};
    bool sound = joining.links && joining.leader && joining.loose;
    *bodies = (Bodies){0};
    if (sound) {
        list_links(&joining);
        double loosest = join_parts(&joining);
        int count = joining.loose_count;
        if (count > 0 && count <= MOST_BODIES &&
            loosest > fmin(WORTH_A_SOLVE * count, BEYOND_WEIGHTS))
            sound = describe(bodies, &joining, arena);
        bodies->looseness = loosest;
    }
    arena_free(&scratch);
    return sound;
}
