/* Blocks of pages, taken and returned by several threads. */
#include "test_core_support.h"

#include <pthread.h>
#include <string.h>

#include "base/pages.h"

enum { SMALL_PAGE = 4096, HUGE_PAGE = 2 << 20, THREADS = 3, SLOTS = 24 };

static void a_capacity_holds_its_size_and_wastes_little(void **state)
{
    (void)state;
    assert_int_equal(pages_capacity(0), SMALL_PAGE);
    for (size_t round = SMALL_PAGE; round < (size_t)1 << 34; round += round / 4 * 2)
        for (size_t size = round - 1; size <= round + 1; size++) {
            size_t capacity = pages_capacity(size);
            assert_in_range(capacity, size, size + (size < HUGE_PAGE ? size : HUGE_PAGE) - 1);
            assert_int_equal(pages_capacity(capacity), capacity);
        }
}

typedef struct {
    int index, faults;
} Worker;

/* Each slot of each thread fills its whole block with a byte of its own. */
static void *churn(void *argument)
{
    Worker *worker = argument;
    Random random = random_start(1, (uint64_t)worker->index);
    unsigned char *blocks[SLOTS] = {0};
    size_t sizes[SLOTS] = {0};
    for (int step = 600; step >= 0; step--) {
        int slot = step < SLOTS ? step : random_int(&random, 0, SLOTS - 1);
        int mark = 1 + worker->index * SLOTS + slot;
        for (size_t i = 0; blocks[slot] && i < pages_capacity(sizes[slot]); i += 512)
            worker->faults += blocks[slot][i] != mark;
        pages_return(blocks[slot], sizes[slot]);
        if (step < SLOTS)
            continue;
        sizes[slot] = (size_t)exp2(random_uniform(&random, -1, 22));
        blocks[slot] = pages_take(sizes[slot]);
        worker->faults += !blocks[slot] || (uintptr_t)blocks[slot] % 64 != 0;
        if (blocks[slot])
            memset(blocks[slot], mark, pages_capacity(sizes[slot]));
    }
    return NULL;
}

static void churn_in_threads(void)
{
    pthread_t threads[THREADS];
    Worker workers[THREADS];
    for (int t = 0; t < THREADS; t++) {
        workers[t] = (Worker){t, 0};
        assert_false(pthread_create(&threads[t], NULL, churn, &workers[t]));
    }
    for (int t = 0; t < THREADS; t++)
        assert_false(pthread_join(threads[t], NULL));
    for (int t = 0; t < THREADS; t++)
        assert_int_equal(workers[t].faults, 0);
}

static void blocks_are_aligned_and_never_overlap(void **state)
{
    (void)state;
    churn_in_threads();
}

static void nor_do_those_that_are_made_of_spare_pages(void **state)
{
    (void)state;
    pages_hold();
    churn_in_threads();
    pages_release();
}

/* Under ASan, blocks come from malloc, which does neither. */
static void small_blocks_are_used_again_and_absurd_ones_refused(void **state)
{
    (void)state;
#ifndef __SANITIZE_ADDRESS__
    void *first = pages_take(5000);
    pages_return(first, 5000);
    void *second = pages_take(8000);
    assert_ptr_equal(second, first);
    pages_return(second, 8000);
    assert_null(pages_take(SIZE_MAX / 4));
#endif
    assert_null(arena_reserve(&test_arena, SIZE_MAX / 2, 8));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_capacity_holds_its_size_and_wastes_little),
        cmocka_unit_test(blocks_are_aligned_and_never_overlap),
        cmocka_unit_test(nor_do_those_that_are_made_of_spare_pages),
        cmocka_unit_test(small_blocks_are_used_again_and_absurd_ones_refused),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
