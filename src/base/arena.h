/* Memory that is freed all at once. */
#ifndef DDELM_BASE_ARENA_H
#define DDELM_BASE_ARENA_H

#include <stddef.h>

typedef struct ArenaChunk ArenaChunk;

/* Zero is an empty arena. */
typedef struct {
    ArenaChunk *chunks;
    size_t used;  /* of the newest chunk */
    size_t total; /* of all chunks */
} Arena;

/* Zeroed memory, or NULL. It is aligned to a cache line, because the order of a vector kernel's
 * sums, and so its bits, may depend on alignment. */
void *arena_allocate(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, type, count) ((type *)arena_allocate(arena, (size_t)(count), sizeof(type)))

/* The same, not zeroed. */
void *arena_reserve(Arena *arena, size_t count, size_t size);
#define ARENA_DOUBLES(arena, count) ((double *)arena_reserve(arena, count, sizeof(double)))

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
#define ARENA_COPY(arena, items, count) arena_copy(arena, items, (size_t)(count), sizeof *(items))
char *arena_copy_string(Arena *arena, const char *text);

/* Forgets every allocation, but keeps memory for the next ones. */
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

#endif
