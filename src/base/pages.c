#include "base/pages.h"

#include <pthread.h>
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

#else

typedef struct Vacant Vacant;
struct Vacant {
    Vacant *next;
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static Vacant *vacant[HUGE_BITS];

static void *map_huge_pages(size_t size)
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
    if (pages_capacity(size) >= HUGE_PAGE)
        return map_huge_pages(pages_capacity(size));
    pthread_mutex_lock(&mutex);
    void *block = take_small(size_bits(size));
    pthread_mutex_unlock(&mutex);
    return block;
}

void pages_return(void *block, size_t size)
{
    if (!block)
        return;
    if (pages_capacity(size) >= HUGE_PAGE) {
        munmap(block, pages_capacity(size));
        return;
    }
    pthread_mutex_lock(&mutex);
    keep(block, size_bits(size));
    pthread_mutex_unlock(&mutex);
}

#endif
