#include "layout/anchors.h"

enum { ANY_BLOCK = -1, NO_PORT = -1 };

/* A mean value on the widest cell, which holds the rest most firmly. */
static int64_t widest_port(const Collocation *collocation, int block)
{
    const Forest *forest = decomposition_forest(collocation->decomposition);
    int64_t key = NO_PORT;
    double widest = 0;
    for (int cell = 0; cell < forest->leaf_count; cell++) {
        if (block != ANY_BLOCK && forest->leaves[cell].block != block)
            continue;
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

bool anchors_choose(Layout *layout, Arena *arena)
{
    const Bodies *bodies = &layout->operators->bodies;
    int count = bodies->count > 0 ? bodies->anchor_count : layout->floats;
    layout->anchors = ARENA_NEW(arena, int64_t, count + 1);
    for (int a = 0; layout->anchors && a < count; a++) {
        int block = bodies->of_block ? bodies->anchor_blocks[a] : ANY_BLOCK;
        layout->anchors[a] = widest_port(layout->collocation, block);
        layout->anchor_count += layout->anchors[a] != NO_PORT;
    }
    return layout->anchors != NULL;
}

void anchors_set_levels(const Layout *layout, Range range, const double *levels, double *coarse)
{
    for (int position = range.first; position < range.end; position++) {
        double *entry = coarse + layout_offset(layout, SPACE_COARSE, range, position);
        Port ports[MAX_PORTS];
        int count = collocation_ports(layout->collocation, layout->cells[position], ports);
        for (const Port *port = ports; port < ports + count; port++) {
            if (port->kind != COARSE_VALUES)
                continue;
            for (int body = 0; body < layout->operators->bodies.count; body++)
                if (layout->anchors[body] == port_key(port))
                    *entry = levels[body];
            entry += port->rows;
        }
    }
}
