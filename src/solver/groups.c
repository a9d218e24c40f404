#include "solver/groups.h"

#include <stdlib.h>

#include "base/order.h"

/* The factorizations that one model made. It lives for as long as any group uses it. */
struct Store {
    Pool pool;
    int users;
};

bool sizes_share_factors(const Sizes *a, const Sizes *b)
{
    const Options *x = &a->options, *y = &b->options;
    return decomposition_forest(a->decomposition)->mesh ==
               decomposition_forest(b->decomposition)->mesh &&
           x->neurons == y->neurons && x->points == y->points && x->method == y->method &&
           x->seed == y->seed && x->weight_range == y->weight_range &&
           x->coarse_degree == y->coarse_degree && x->interior_weight == y->interior_weight;
}

typedef struct {
    int64_t signature;
    int group;
    ClassOffsets offsets;
} Heirloom;

typedef struct {
    const Model *donor;
    Heirloom *items; /* by signature */
    size_t count;
} Heritage;

static int compare_heirlooms(const void *left, const void *right)
{
    const Heirloom *a = left, *b = right;
    return ORDER(a->signature, b->signature);
}

static Heritage list_heritage(const Model *donor, Pool *pool)
{
    Heritage heritage = {donor, POOL_NEW(pool, Heirloom, donor->layout.class_count), 0};
    for (int g = 0; heritage.items && g < donor->group_count; g++) {
        const Group *group = &donor->groups[g];
        for (int c = group->classes.first; c < group->classes.end; c++)
            heritage.items[heritage.count++] = (Heirloom){donor->layout.classes[c].signature, g,
                                                          group->offsets[c - group->classes.first]};
    }
    if (heritage.count > 0)
        qsort(heritage.items, heritage.count, sizeof(Heirloom), compare_heirlooms);
    return heritage;
}

static const Heirloom *find_heirloom(const Heritage *heritage, const CellClass *class)
{
    Heirloom key = {.signature = class->signature};
    return heritage->count > 0
               ? bsearch(&key, heritage->items, heritage->count, sizeof key, compare_heirlooms)
               : NULL;
}

/* Takes in the following classes for as long as they lie in the same buffers. */
static void inherit_group(Group *group, const Heritage *heritage, int source)
{
    const Layout *layout = group->layout;
    const Group *original = &heritage->donor->groups[source];
    group->is_inherited = true;
    for (int p = 0; p < group->panel_count; p++)
        group->panels[p] = original->panels[p];
    group->scales = original->scales;
    group->responses = original->responses;
    for (int *end = &group->classes.end; *end < layout->class_count; ++*end) {
        const Heirloom *item = find_heirloom(heritage, &layout->classes[*end]);
        if (!item || item->group != source)
            break;
        group->offsets[*end - group->classes.first] = item->offsets;
    }
}

static double factor_work(const CellClass *class, const Options *options)
{
    return 2.0 * (class->data_rows + class_values(class)) * options->neurons * options->neurons;
}

static void allocate_group(Group *group, const Heritage *heritage, Pool *pool)
{
    const Layout *layout = group->layout;
    ClassOffsets end = {0};
    double work = 0;
    int c = group->classes.first;
    do {
        group->offsets[c - group->classes.first] = end;
        end.panel += group_panel_shape(group, c, 0).size;
        end.scale += scales_length(&layout->classes[c]);
        end.response += response_at(&layout->classes[c], layout->options, NULL).size;
        work += factor_work(&layout->classes[c++], layout->options);
    } while (c < layout->class_count && group->panel_count == 1 && work < FLOPS_PER_TASK &&
             !find_heirloom(heritage, &layout->classes[c]));
    group->classes.end = c;
    group->panels[0] = buffer_create(pool, end.panel);
    for (int p = 1; p < group->panel_count; p++)
        group->panels[p] =
            buffer_create(pool, group_panel_shape(group, group->classes.first, p).size);
    group->scales = buffer_create(pool, end.scale);
    group->responses = buffer_create(pool, end.response);
}

static void store_release(Store *store)
{
    if (--store->users > 0)
        return;
    pool_free(&store->pool);
    free(store);
}

static void fill_groups(Model *model, const Heritage *heritage, Store *own, int *group_of_class)
{
    const Layout *layout = &model->layout;
    int width = heritage->count > 0 ? heritage->donor->groups[0].panel_width
                                    : panel_width(layout->options->neurons, layout->class_count);
    int panels = ceil_div(layout->options->neurons, width);
    ClassOffsets *offsets = POOL_NEW(&model->pool, ClassOffsets, layout->class_count);
    for (int next = 0; next < layout->class_count && !own->pool.out_of_memory;) {
        Buffer **buffers = POOL_NEW(&model->pool, Buffer *, panels);
        if (model->pool.out_of_memory)
            return;
        Group *group = &model->groups[model->group_count];
        *group = (Group){layout,
                         {next, next},
                         TRACE_NONE,
                         .panel_count = panels,
                         .panel_width = width,
                         .panels = buffers,
                         .offsets = offsets + next};
        const Heirloom *item = find_heirloom(heritage, &layout->classes[next]);
        if (item)
            inherit_group(group, heritage, item->group);
        else
            allocate_group(group, heritage, &own->pool);
        Store *store = item ? heritage->donor->stores[item->group] : own;
        store->users++;
        while (next < group->classes.end)
            group_of_class[next++] = model->group_count;
        model->stores[model->group_count++] = store;
    }
}

void groups_create(Model *model, const Model *donor, int *group_of_class)
{
    Pool *pool = &model->pool;
    Heritage heritage = {0};
    if (donor && sizes_share_factors(&model->sizes, &donor->sizes))
        heritage = list_heritage(donor, pool);
    model->groups = POOL_NEW(pool, Group, model->layout.class_count);
    model->stores = POOL_NEW(pool, Store *, model->layout.class_count);
    Store *own = calloc(1, sizeof *own);
    if (!own) {
        pool->out_of_memory = true;
        return;
    }
    own->users = 1;
    fill_groups(model, &heritage, own, group_of_class);
    pool->out_of_memory |= own->pool.out_of_memory;
    store_release(own);
}

void groups_release(Model *model)
{
    for (int g = 0; g < model->group_count; g++)
        store_release(model->stores[g]);
    model->group_count = 0;
}

static void forget_tasks(Buffer *buffer)
{
    buffer->last_writer = buffer->last_read = 0;
}

void groups_forget_tasks(const Model *model)
{
    for (const Group *group = model->groups; group < model->groups + model->group_count; group++) {
        for (int p = 0; p < group->panel_count; p++)
            forget_tasks(group->panels[p]);
        forget_tasks(group->scales);
        forget_tasks(group->responses);
    }
}

double groups_qr_flops(const Model *model)
{
    double flops = 0, n = model->layout.options->neurons;
    for (const Group *group = model->groups; group < model->groups + model->group_count; group++)
        for (int c = group->classes.first; !group->is_inherited && c < group->classes.end; c++) {
            Panel panel = group_panel_shape(group, c, 0);
            double m = model->layout.classes[c].data_rows + panel.dirichlet.conditions +
                       panel.neumann.conditions;
            flops += 2 * m * n * n - 2 * n * n * n / 3;
        }
    return flops;
}
