#include "linear/dry_run.h"

#include <string.h>

static void occupy(Buffer *buffer)
{
    if (buffer)
        memset(buffer->home, 0, buffer->length * sizeof(double));
}

static void occupy_pool(const Pool *pool)
{
    for (Buffer *buffer = pool->buffers; buffer; buffer = buffer->next)
        occupy(buffer);
}

void occupy_buffers(const FactorCache *cache, const Interface *iface)
{
    for (const Group *group = cache->groups; group < cache->groups + cache->count; group++) {
        for (int panel = 0; panel < group->panel_count; panel++)
            occupy(group->panels[panel]);
        occupy(group->responses);
    }
    occupy_pool(&iface->pool);
    occupy_pool(&iface->coarse.passing);
}
