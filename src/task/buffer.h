/* Arrays of doubles that StarPU tracks. Their handles give every dependency between tasks. */
#ifndef DDELM_TASK_BUFFER_H
#define DDELM_TASK_BUFFER_H

#include <starpu.h>
#include <stdbool.h>

#include "base/arena.h"

typedef struct Buffer Buffer;
struct Buffer {
    starpu_data_handle_t handle;
    double *home; /* current only before the first task, or after buffer_fetch */
    size_t length;
    Buffer *next;
    /* Of the task log with that serial number; plus 1, so that 0 is none. */
    int64_t log_serial, last_writer, last_read;
};

/* Buffers that are freed together, with other memory that their tasks use. Zero is empty. */
typedef struct {
    Arena arena;
    Arena contents; /* apart, so that the workers touch its pages first, and in parallel */
    Buffer *buffers;
    bool out_of_memory; /* stays set, so that one check can follow many allocations */
} Pool;

/* What a message or a transfer moves. */
static inline size_t buffer_bytes(const Buffer *buffer)
{
    return (buffer->length > 0 ? buffer->length : 1) * sizeof(double);
}

/* Uninitialised, or NULL. */
Buffer *buffer_create(Pool *pool, size_t length);
/* Zeroed, or NULL. */
Buffer *buffer_create_zero(Pool *pool, size_t length);

/* The length of a buffer that holds a struct. */
#define DOUBLES_IN(type) ((sizeof(type) + sizeof(double) - 1) / sizeof(double))

/* Zeroed memory for `count` objects, or NULL. */
void *pool_allocate(Pool *pool, size_t count, size_t size);
#define POOL_NEW(pool, type, count) ((type *)pool_allocate(pool, (size_t)(count), sizeof(type)))

/* Waits for the tasks that write the buffer, and brings it home. */
const void *buffer_fetch(Buffer *buffer);

/* Waits for all tasks that use the buffer, and returns its home, to be filled before the next. */
double *buffer_overwrite(Buffer *buffer);

/* Waits for the tasks that use the pool's buffers. */
void pool_free(Pool *pool);

#endif
