#include "linear/factor_cache.h"

#include <stdlib.h>

#include "codelets/energy_tables.h"

/* The factorizations that one system made. It lives for as long as any group uses it. */
struct Store {
    Pool pool;
    int users;
};

static void store_release(Store *store)
{
    if (--store->users > 0)
        return;
    pool_free(&store->pool);
    free(store);
}

/* Points the group at the earlier buffers, if one earlier group has all its classes; else returns
 * NULL. */
static Store *reuse_group(Group *group, const FactorCache *earlier)
{
    const Space *space = earlier->space;
    const Group *source = NULL;
    for (int c = group->classes.first; c < group->classes.end; c++) {
        int found = class_index_find(&space->class_index, group->layout, c);
        if (found == NO_CLASS ||
            (source && source != &earlier->groups[space->group_of_class[found]]))
            return NULL;
        source = &earlier->groups[space->group_of_class[found]];
        group->offsets[c - group->classes.first] = source->offsets[found - source->classes.first];
    }
    if (!source || source->panel_width != group->panel_width)
        return NULL;
    group->is_cached = true;
    for (int p = 0; p < group->panel_count; p++)
        group->panels[p] = source->panels[p];
    group->scales = source->scales;
    group->responses = source->responses;
    return earlier->stores[source - earlier->groups];
}

static void allocate_group(Group *group, Pool *pool)
{
    const Layout *layout = group->layout;
    ClassOffsets end = {0};
    for (int c = group->classes.first; c < group->classes.end; c++) {
        group->offsets[c - group->classes.first] = end;
        end.panel += group_panel_shape(group, c, 0).size;
        end.scale += scales_length(&layout->classes[c], layout);
        end.response += response_at(&layout->classes[c], layout, NULL).size;
    }
    group->panels[0] = buffer_create(pool, end.panel);
    for (int p = 1; p < group->panel_count; p++)
        group->panels[p] =
            buffer_create(pool, group_panel_shape(group, group->classes.first, p).size);
    group->scales = buffer_create(pool, end.scale);
    group->responses = buffer_create(pool, end.response);
}

static bool fill(FactorCache *cache, const Operators *operators, const FactorCache *earlier,
                 Store *own)
{
    const Space *space = cache->space;
    int panels = ceil_div(layout_columns(&space->layout), space->panel_width);
    ClassOffsets *offsets = POOL_NEW(&cache->pool, ClassOffsets, space->layout.class_count);
    Buffer **buffers = POOL_NEW(&cache->pool, Buffer *, area(panels, space->group_count));
    cache->groups = POOL_NEW(&cache->pool, Group, space->group_count);
    cache->stores = POOL_NEW(&cache->pool, Store *, space->group_count);
    if (space->plan.fit == FIT_ENERGY)
        cache->tables = buffer_create(&cache->pool, energy_tables_at(&space->layout, NULL).size);
    if (cache->pool.out_of_memory)
        return false;
    for (int g = 0; g < space->group_count && !own->pool.out_of_memory; g++) {
        Group *group = &cache->groups[g];
        *group = (Group){&space->layout,
                         operators,
                         space->groups[g],
                         .panel_count = panels,
                         .panel_width = space->panel_width,
                         .panels = buffers + area(g, panels),
                         .tables = cache->tables,
                         .offsets = offsets + space->groups[g].first};
        Store *store = earlier ? reuse_group(group, earlier) : NULL;
        if (!store) {
            store = own;
            allocate_group(group, &own->pool);
        }
        store->users++;
        cache->stores[cache->count++] = store;
    }
    for (int s = space->slice_count - 1; s >= 0; s--)
        cache->groups[space->slices[s].group].batch = space->slices[s].batch;
    return !own->pool.out_of_memory;
}

bool factor_cache_create(FactorCache *cache, const Space *space, const Operators *operators,
                         const FactorCache *earlier)
{
    *cache = (FactorCache){space, .key = operators_key(operators)};
    Store *own = calloc(1, sizeof *own);
    if (!own)
        return false;
    own->users = 1;
    bool filled =
        fill(cache, operators, earlier && earlier->key == cache->key ? earlier : NULL, own);
    store_release(own);
    return filled;
}

void factor_cache_free(FactorCache *cache)
{
    for (int g = 0; g < cache->count; g++)
        store_release(cache->stores[g]);
    cache->count = 0;
    pool_free(&cache->pool);
}

static double qr_flops(double rows, double columns)
{
    return 2 * rows * columns * columns - 2 * columns * columns * columns / 3;
}

double factor_cache_qr_flops(const FactorCache *cache)
{
    double flops = 0, n = layout_columns(&cache->space->layout);
    if (cache->tables) {
        double m = energy_tables_at(&cache->space->layout, NULL).values.rows;
        return qr_flops(m, n);
    }
    for (const Group *group = cache->groups; group < cache->groups + cache->count; group++)
        for (int c = group->classes.first; !group->is_cached && c < group->classes.end; c++) {
            Panel panel = group_panel_shape(group, c, 0);
            double m = group->layout->classes[c].data_rows + panel.dirichlet.conditions +
                       panel.neumann.conditions;
            flops += qr_flops(m, n);
        }
    return flops;
}
