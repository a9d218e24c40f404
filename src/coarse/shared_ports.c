#include "coarse/shared_ports.h"

#include <stdlib.h>

#include "base/order.h"

bool port_has_owner_in(const SharedPort *port, Range ranks)
{
    for (int i = 0; i < port->owner_count; i++)
        if (range_holds(ranks, port->owners[i]))
            return true;
    return false;
}

static bool is_shared(const Layout *layout, const Joint *joint)
{
    for (int i = 1; i < joint->cell_count; i++)
        if (layout->owner[joint->cells[i]] != layout->owner[joint->cells[0]])
            return true;
    return false;
}

static SharedPort describe(const Layout *layout, const Port *port)
{
    SharedPort shared = {port_key(port), port->kind == COARSE_FLUXES,
                         port->rows * layout->condition_count,
                         .owner_count = port->joint.cell_count};
    for (int i = 0; i < shared.owner_count; i++)
        shared.owners[i] = layout->owner[port->joint.cells[i]];
    for (Range ranks = {0, layout->ranks};; shared.depth++) {
        bool is_lower = port_has_owner_in(&shared, half_of_ranks(ranks, 0));
        if (is_lower && port_has_owner_in(&shared, half_of_ranks(ranks, 1)))
            return shared;
        ranks = half_of_ranks(ranks, !is_lower);
    }
}

static int compare_ports(const void *left, const void *right)
{
    const SharedPort *a = left, *b = right;
    return a->depth != b->depth ? ORDER(b->depth, a->depth)
                                : ORDER_THEN(b->is_flux, a->is_flux, a->key, b->key);
}

/* The first of its cells lists a port. Returns how many there are; `items` may be NULL. */
static int list_cell(const Layout *layout, int cell, SharedPort *items)
{
    Port ports[MAX_PORTS];
    int count = collocation_ports(layout->collocation, cell, ports), listed = 0;
    for (const Port *port = ports; port < ports + count; port++)
        if ((port->kind == COARSE_VALUES || port->kind == COARSE_FLUXES) &&
            port->joint.cells[0] == cell && is_shared(layout, &port->joint)) {
            if (items)
                items[listed] = describe(layout, port);
            listed++;
        }
    return listed;
}

bool shared_ports_find(SharedPorts *ports, const Layout *layout, Arena *arena)
{
    int cells = layout->ranks > 1 ? layout->rank_first[layout->ranks] : 0, count = 0;
    bool *lists = ARENA_NEW(arena, bool, cells + 1);
    for (int cell = 0; lists && cell < cells; cell++) {
        int own = list_cell(layout, cell, NULL);
        lists[cell] = own > 0;
        count += own;
    }
    *ports = (SharedPorts){ARENA_NEW(arena, SharedPort, count + 1), 0};
    if (!lists || !ports->items)
        return false;
    for (int cell = 0; cell < cells; cell++)
        if (lists[cell])
            ports->count += list_cell(layout, cell, ports->items + ports->count);
    qsort(ports->items, (size_t)count, sizeof *ports->items, compare_ports);
    return true;
}
