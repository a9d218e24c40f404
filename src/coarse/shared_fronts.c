#include "coarse/shared_fronts.h"

#include <math.h>

/* A solve reads so many entries of a factor in the time that a further member's messages take. */
static const double ENTRIES_PER_MEMBER = 50000;
/* Lower strips waste the kernels' speed, and higher ones lengthen the chain of the pivots. */
enum { STRIPS_PER_MEMBER = 4, LOWEST_STRIP = 48, HIGHEST_STRIP = 256 };

typedef struct {
    int rank;
    const Pins *pins;
    SharedPorts *own_ports;
    SharedFront *own;
    Arena *arena, *scratch;
} Builder;

/* With k members, a solve takes entries / k + k ENTRIES_PER_MEMBER. They lie around the middle of
 * the ranks, where those of the children do not. */
static void choose_members(SharedFront *front)
{
    double entries = front->pivots * (front->rows - front->pivots / 2.0);
    int count =
        (int)fmin(fmax(round(sqrt(entries / ENTRIES_PER_MEMBER)), 1), range_size(front->ranks));
    front->head = half_of_ranks(front->ranks, 1).first;
    front->members.first = front->head - count / 2;
    front->members.end = front->members.first + count;
}

static void add_strips(SharedFront *front, Range rows, int height)
{
    int64_t size = range_size(rows), count = ceil_div(range_size(rows), height);
    for (int i = 0; i < count; i++)
        front->strips[front->strip_count++].rows = (Range){
            rows.first + (int)(i * size / count), rows.first + (int)((i + 1) * size / count)};
}

/* The strips lengthen downwards, so they are dealt to and fro from the last. */
static bool cut_into_strips(SharedFront *front, Arena *arena)
{
    int members = range_size(front->members);
    int height =
        min_int(max_int(front->rows / (STRIPS_PER_MEMBER * members), LOWEST_STRIP), HIGHEST_STRIP);
    if (!(front->strips = ARENA_NEW(arena, Strip, front->rows / height + 3)))
        return false;
    add_strips(front, (Range){0, front->fluxes}, height);
    add_strips(front, (Range){front->fluxes, front->pivots}, height);
    front->pivot_strips = front->strip_count;
    add_strips(front, (Range){front->pivots, front->rows}, height);
    for (int i = 0; i < front->strip_count; i++) {
        int turn = (front->strip_count - 1 - i) % (2 * members);
        front->strips[i].rank = front->members.first + min_int(turn, 2 * members - 1 - turn);
    }
    return true;
}

static bool find_parcels(SharedFront *front, Arena *arena)
{
    const SharedFront *parent = front->parent;
    front->parcels = ARENA_NEW(arena, Parcel, front->strip_count + parent->strip_count + 1);
    Parcel next = {.from = front->pivot_strips}, *last = NULL;
    for (int row = 0; front->parcels && row < front->rows - front->pivots; row++) {
        next.from += front->pivots + row == front->strips[next.from].rows.end;
        while (front->parent_rows[row] >= parent->strips[next.to].rows.end)
            next.to++;
        if (!last || last->from != next.from || last->to != next.to) {
            last = &front->parcels[front->parcel_count++];
            *last = (Parcel){{row, row}, next.from, next.to};
        }
        last->rows.end++;
    }
    return front->parcels != NULL;
}

static void note_pins(SharedFront *front, const Pins *pins, const SharedPort *port)
{
    for (int a = 0; !port->is_flux && a < pins->count; a++)
        if (pins->ports[a] == port->key)
            front->pinned[front->pin_count++] = front->pivots;
}

/* `ports` are all that its ranks have. */
static bool count_rows(const Builder *builder, SharedFront *front, SharedPorts ports)
{
    if (!(front->pinned = ARENA_NEW(builder->arena, int, builder->pins->count + 1)))
        return false;
    for (const SharedPort *port = ports.items; port < ports.items + ports.count; port++) {
        front->rows += port->depth <= front->depth ? port->rows : 0;
        if (port->depth != front->depth)
            continue;
        note_pins(front, builder->pins, port);
        front->pivots += port->rows;
        front->fluxes += port->is_flux ? port->rows : 0;
    }
    return true;
}

/* Picks a child's ports from its parent's, and finds its contribution block's rows there. */
static bool pick_ports(const Builder *builder, SharedFront *child, SharedPorts all,
                       SharedPorts *picked)
{
    const SharedFront *parent = child->parent;
    *picked =
        (SharedPorts){arena_reserve(builder->scratch, (size_t)all.count + 1, sizeof *all.items), 0};
    int *next = child->parent_rows = ARENA_NEW(builder->arena, int, parent->rows + 1), row = 0;
    if (!picked->items || !next)
        return false;
    for (const SharedPort *port = all.items; port < all.items + all.count; port++) {
        bool is_picked = port_has_owner_in(port, child->ranks);
        if (is_picked)
            picked->items[picked->count++] = *port;
        for (int i = 0; port->depth <= parent->depth && i < port->rows; i++, row++)
            if (is_picked)
                *next++ = row;
    }
    return true;
}

static bool describe(Builder *builder, SharedFront *front, SharedPorts ports)
{
    if (!count_rows(builder, front, ports))
        return false;
    choose_members(front);
    if (!cut_into_strips(front, builder->arena) ||
        (front->parent && !find_parcels(front, builder->arena)))
        return false;
    if (!range_holds(front->ranks, builder->rank))
        return true;
    if (range_size(front->ranks) == 1) {
        builder->own = front;
        *builder->own_ports =
            (SharedPorts){ARENA_COPY(builder->arena, ports.items, ports.count + 1), ports.count};
        return builder->own_ports->items != NULL;
    }
    for (int half = 0; half < 2; half++) {
        SharedFront *child = front->children[half] = ARENA_NEW(builder->arena, SharedFront, 1);
        if (!child)
            return false;
        *child = (SharedFront){half_of_ranks(front->ranks, half), .depth = front->depth + 1,
                               .parent = front};
        SharedPorts picked;
        if (!pick_ports(builder, child, ports, &picked) || !describe(builder, child, picked))
            return false;
    }
    return true;
}

const SharedFront *shared_fronts_create(const Layout *layout, const Pins *pins,
                                        SharedPorts *own_ports, Arena *arena)
{
    Arena scratch = {0};
    Builder builder = {layout->rank, pins, own_ports, .arena = arena, .scratch = &scratch};
    SharedFront *root = ARENA_NEW(arena, SharedFront, 1);
    SharedPorts all;
    if (root)
        root->ranks = (Range){0, layout->ranks};
    bool sound = root && shared_ports_find(&all, layout, &scratch) && describe(&builder, root, all);
    arena_free(&scratch);
    return sound ? builder.own : NULL;
}
