#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>
#include <string.h>
#include <unistd.h>

#include "base/random.h"
#include "snapshot/stored.h"
#include "test_picture_support.h"

static Arena arena;
static unsigned char bytes[1 << 18];

static int tear_down(void **state)
{
    (void)state;
    arena_free(&arena);
    return 0;
}

/* Returns how many of `bytes` its file takes. */
static size_t store(const Snapshot *snapshot)
{
    char path[] = "/tmp/ddelm-stored-XXXXXX";
    close(mkstemp(path));
    assert_true(stored_write(snapshot, path, &(Error){0}));
    FILE *file = fopen(path, "rbe");
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    unlink(path);
    assert_in_range(size, HEADER_SIZE, sizeof bytes - 1);
    return size;
}

static void curved_and_refined_meshes_come_back_with_their_bits(void **state)
{
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        Snapshot ring =
            linear_snapshot(ring_forest(dimension, &arena), 1, (double[]){3, 4, 2}, &arena);
        ring.region_count = 2;
        Error error = {0};
        Snapshot *read = stored_parse("ring", bytes, store(&ring), &error);
        assert_string_equal(error.message, "");
        Random random = random_start(1, 0);
        for (int i = 0; i < 200; i++) {
            double point[] = {random_uniform(&random, -2, 2), random_uniform(&random, -2, 2),
                              random_uniform(&random, 0, 3)};
            double before[1 + MAX_DIMENSION] = {0}, after[1 + MAX_DIMENSION] = {0};
            bool was_inside, is_inside;
            assert_int_equal(forest_locate(ring.forest, point, &was_inside),
                             forest_locate(read->forest, point, &is_inside));
            assert_int_equal(was_inside, is_inside);
            assert_true(snapshot_evaluate(&ring, 1, point, NULL, before, before + 1));
            assert_true(snapshot_evaluate(read, 1, point, NULL, after, after + 1));
            assert_memory_equal(before, after, sizeof before);
        }
        snapshot_destroy(read);
    }
}

static void assert_refused(size_t size)
{
    Error error = {0};
    assert_null(stored_parse("square", bytes, size, &error));
    assert_int_equal(error.status, DDELM_BAD_INPUT);
}

static void every_truncation_and_every_changed_bit_is_refused(void **state)
{
    (void)state;
    const Mesh *mesh = mesh_grid(2, (double[]){0, 0}, (double[]){1, 1}, (int[]){2, 2}, &arena);
    Snapshot square = linear_snapshot(forest_create(mesh, &arena), 1, (double[]){3, 4}, &arena);
    square.region_count = 1;
    size_t size = store(&square);
    for (size_t at = 0; at < size; at++) {
        assert_refused(at);
        for (int bit = 0; bit < 8; bit++) {
            bytes[at] ^= (unsigned char)(1 << bit);
            assert_refused(size);
            bytes[at] ^= (unsigned char)(1 << bit);
        }
    }
    assert_refused(size + 1);
    Snapshot *whole = stored_parse("square", bytes, size, &(Error){0});
    assert_non_null(whole);
    snapshot_destroy(whole);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curved_and_refined_meshes_come_back_with_their_bits),
        cmocka_unit_test(every_truncation_and_every_changed_bit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, tear_down);
}
