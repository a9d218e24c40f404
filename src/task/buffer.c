#include "task/buffer.h"

#include <string.h>

#include "task/transfers.h"

void *pool_allocate(Pool *pool, size_t count, size_t size)
{
    void *memory = arena_allocate(&pool->arena, count, size);
    pool->out_of_memory |= !memory;
    return memory;
}

Buffer *buffer_create(Pool *pool, size_t length)
{
    /* A variable, since StarPU 1.3 counts a vector's elements in 32 bits.
     * An empty buffer still carries dependencies. */
    size_t stored = length > 0 ? length : 1;
    Buffer *buffer = POOL_NEW(pool, Buffer, 1);
    double *home = ARENA_DOUBLES(length > 0 ? &pool->contents : &pool->arena, stored);
    if (!buffer || !home) {
        pool->out_of_memory = true;
        return NULL;
    }
    if (length == 0)
        home[0] = 0;
    *buffer = (Buffer){.home = home, .length = length, .next = pool->buffers};
    buffer->handle = transfers_register(home, buffer_bytes(buffer));
    /* Without a name, StarPU's own Paje file has a field missing, and cannot be read. */
    starpu_data_set_name(buffer->handle, "ddelm");
    return pool->buffers = buffer;
}

Buffer *buffer_create_zero(Pool *pool, size_t length)
{
    Buffer *buffer = buffer_create(pool, length);
    if (buffer)
        memset(buffer->home, 0, length * sizeof(double));
    return buffer;
}

const void *buffer_fetch(Buffer *buffer)
{
    starpu_data_acquire(buffer->handle, STARPU_R);
    starpu_data_release(buffer->handle);
    return buffer->home;
}

double *buffer_overwrite(Buffer *buffer)
{
    starpu_data_acquire(buffer->handle, STARPU_W);
    starpu_data_release(buffer->handle);
    return buffer->home;
}

void pool_free(Pool *pool)
{
    for (Buffer *buffer = pool->buffers; buffer; buffer = buffer->next)
        starpu_data_unregister_no_coherency(buffer->handle);
    arena_free(&pool->contents);
    arena_free(&pool->arena);
    *pool = (Pool){0};
}
