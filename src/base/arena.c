#include "base/arena.h"

#include <stdint.h>
#include <string.h>

#include "base/pages.h"

#ifdef UNDER_ASAN
#include <sanitizer/asan_interface.h>
enum { RED_ZONE = 64 };
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
enum { RED_ZONE = 0 };
#endif

enum { ALIGNMENT = 64, SMALLEST_CHUNK = 1 << 16, LARGEST_GROWTH = 1 << 26 };

struct ArenaChunk {
    ArenaChunk *next;
    size_t capacity;
    _Alignas(ALIGNMENT) char bytes[];
};

static ArenaChunk *add_chunk(Arena *arena, size_t needed)
{
    size_t capacity = arena->total < LARGEST_GROWTH ? arena->total : LARGEST_GROWTH;
    if (capacity < SMALLEST_CHUNK)
        capacity = SMALLEST_CHUNK;
    /* The header comes out of the growth, so that it takes no further page. */
    size_t size = pages_capacity(
        capacity > sizeof(ArenaChunk) + needed ? capacity : sizeof(ArenaChunk) + needed);
    capacity = size - sizeof(ArenaChunk);
    ArenaChunk *chunk = pages_take(size);
    if (!chunk)
        return NULL;
    chunk->next = arena->chunks;
    chunk->capacity = capacity;
    ASAN_POISON_MEMORY_REGION(chunk->bytes, capacity);
    *arena = (Arena){.chunks = chunk, .total = arena->total + capacity};
    return chunk;
}

void *arena_reserve(Arena *arena, size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
        return NULL;
    size_t padded = (bytes + RED_ZONE + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    ArenaChunk *chunk = arena->chunks;
    if (!chunk || padded > chunk->capacity - arena->used)
        chunk = add_chunk(arena, padded);
    if (!chunk)
        return NULL;
    char *memory = chunk->bytes + arena->used;
    arena->used += padded;
    ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
    return memory;
}

void *arena_allocate(Arena *arena, size_t count, size_t size)
{
    void *memory = arena_reserve(arena, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = arena_reserve(arena, count, size);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *arena_copy_string(Arena *arena, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = arena_reserve(arena, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void arena_reset(Arena *arena)
{
    if (arena->chunks && arena->chunks->next) {
        /* One chunk for all: the same allocations will then need no more. */
        size_t total = arena->total;
        arena_free(arena);
        add_chunk(arena, total);
    } else if (arena->chunks) {
        ASAN_POISON_MEMORY_REGION(arena->chunks->bytes, arena->used);
        arena->used = 0;
    }
}

void arena_free(Arena *arena)
{
    while (arena->chunks) {
        ArenaChunk *next = arena->chunks->next;
        pages_return(arena->chunks, sizeof(ArenaChunk) + arena->chunks->capacity);
        arena->chunks = next;
    }
    *arena = (Arena){0};
}
