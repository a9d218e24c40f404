#include "base/pages.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { SMALLEST_BITS = 12, HUGE_BITS = 21, HUGE_PAGE = 1 << HUGE_BITS };

static int size_bits(size_t size)
{
    int bits = SMALLEST_BITS;
    while (((size_t)1 << bits) < size)
        bits++;
    return bits;
}

size_t pages_capacity(size_t size)
{
    return size < HUGE_PAGE ? (size_t)1 << size_bits(size)
                            : (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
}

/* Sanitizers must see each block. */
#if defined(UNDER_ASAN) || !defined(MADV_HUGEPAGE)

void *pages_take(size_t size)
{
    return aligned_alloc(64, pages_capacity(size));
}

void pages_return(void *block, size_t size)
{
    (void)size;
    free(block);
}

void pages_hold(void)
{
}

void pages_release(void)
{
}

#else

typedef struct Vacant Vacant;
struct Vacant {
    Vacant *next;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static Vacant *vacant[HUGE_BITS];

/* Large blocks that were returned. The last comes first. */
typedef struct {
    char *start;
    size_t size;
} Spare;

/* Each page that moves becomes a mapping, of which a process may have only so many. */
enum { MOST_SPARES = 256, MOST_SPARE_BYTES = 1 << 30 };
static Spare spares[MOST_SPARES];
static int spare_count, holders;

static void *map_fresh_pages(size_t size)
{
    char *mapped =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    size_t before = -(uintptr_t)mapped % HUGE_PAGE;
    if (before > 0)
        munmap(mapped, before);
    munmap(mapped + before + size, HUGE_PAGE - before);
    madvise(mapped + before, size, MADV_HUGEPAGE);
    return mapped + before;
}

/* Spare pages move into it, wherever they were, so no fresh one is touched while any is left. */
static void *map_huge_pages(size_t size)
{
    char *block = map_fresh_pages(size);
    for (size_t filled = 0; block && filled < size && spare_count > 0;) {
        Spare *spare = &spares[spare_count - 1];
        /* One move must not span two mappings, as a block that was filled so may. */
        spare->size -= HUGE_PAGE;
        char *page = spare->start + spare->size;
        spare_count -= spare->size == 0;
        if (mremap(page, HUGE_PAGE, HUGE_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, block + filled) ==
            MAP_FAILED) {
            munmap(page, HUGE_PAGE);
            munmap(block, size);
            return map_fresh_pages(size);
        }
        filled += HUGE_PAGE;
    }
    return block;
}

void pages_hold(void)
{
    pthread_mutex_lock(&mutex);
    holders++;
    pthread_mutex_unlock(&mutex);
}

void pages_release(void)
{
    pthread_mutex_lock(&mutex);
    for (holders--; holders == 0 && spare_count > 0; spare_count--)
        munmap(spares[spare_count - 1].start, spares[spare_count - 1].size);
    pthread_mutex_unlock(&mutex);
}

static bool has_room_for(size_t size)
{
    for (int i = 0; i < spare_count; i++)
        size += spares[i].size;
    return holders > 0 && spare_count < MOST_SPARES && size <= MOST_SPARE_BYTES;
}

static void keep(void *block, int bits)
{
    *(Vacant *)block = (Vacant){vacant[bits]};
    vacant[bits] = block;
}

/* Halves a larger block if there is none of this size. */
static void *take_small(int bits)
{
    if (bits == HUGE_BITS)
        return map_huge_pages(HUGE_PAGE);
    Vacant *found = vacant[bits];
    if (found) {
        vacant[bits] = found->next;
        return found;
    }
    char *larger = take_small(bits + 1);
    if (larger)
        keep(larger + ((size_t)1 << bits), bits);
    return larger;
}

void *pages_take(size_t size)
{
    size_t capacity = pages_capacity(size);
    pthread_mutex_lock(&mutex);
    void *block = capacity >= HUGE_PAGE ? map_huge_pages(capacity) : take_small(size_bits(size));
    pthread_mutex_unlock(&mutex);
    return block;
}

void pages_return(void *block, size_t size)
{
    if (!block)
        return;
    size_t capacity = pages_capacity(size);
    pthread_mutex_lock(&mutex);
    if (capacity < HUGE_PAGE)
        keep(block, size_bits(size));
    else if (has_room_for(capacity))
        spares[spare_count++] = (Spare){block, capacity};
    else
        munmap(block, capacity);
    pthread_mutex_unlock(&mutex);
}

#endif
