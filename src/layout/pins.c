#include "layout/pins.h"

enum { ANY_BLOCK = -1, NO_PORT = -1 };

/* A mean value on the widest cell, which holds the rest most firmly. */
static int64_t widest_port(const Collocation *collocation, int block)
{
    const Forest *forest = decomposition_forest(collocation->decomposition);
    int64_t key = NO_PORT;
    double widest = 0;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++) {
        if (block != ANY_BLOCK && forest->leaves[leaf].block != block)
            continue;
        int cell = leaf_cell(collocation->decomposition, leaf);
        Port ports[MAX_PORTS];
        double width = cell_frame(collocation->decomposition, cell).width;
        int count = width > widest ? collocation_ports(collocation, cell, ports) : 0;
        for (int p = 0; p < count && width > widest; p++)
            if (ports[p].kind == COARSE_VALUES) {
                key = port_key(&ports[p]);
                widest = width;
            }
    }
    return key;
}

bool pins_choose(Pins *pins, const Collocation *collocation, const Operators *operators,
                 Arena *arena)
{
    const Bodies *bodies = &operators->bodies;
    int count = bodies->count > 0 ? bodies->pin_count : operators->has_null_space;
    *pins = (Pins){ARENA_NEW(arena, int64_t, count + 1), .body_count = bodies->count};
    for (int i = 0; pins->ports && i < count; i++) {
        pins->ports[i] =
            widest_port(collocation, bodies->of_block ? bodies->pinned_blocks[i] : ANY_BLOCK);
        pins->count += pins->ports[i] != NO_PORT;
    }
    return pins->ports != NULL;
}

void pins_set_levels(const Pins *pins, const Layout *layout, Range range, const double *levels,
                     double *coarse)
{
    for (int position = range.first; position < range.end; position++) {
        double *entry = coarse + layout_offset(layout, VECTOR_COARSE, range, position);
        Port ports[MAX_PORTS];
        int count = collocation_ports(layout->collocation, layout->cells[position], ports);
        for (const Port *port = ports; port < ports + count; port++) {
            if (port->kind != COARSE_VALUES)
                continue;
            for (int body = 0; body < pins->body_count; body++)
                if (pins->ports[body] == port_key(port))
                    *entry = levels[body];
            entry += port->rows;
        }
    }
}
