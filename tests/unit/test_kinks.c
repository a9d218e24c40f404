/* The vertices at which a solution may be singular, against the corners of the drawn shapes. */
#include "tests/unit/test_geometry_support.h"

#include "mesh/kinks.h"

#define SQUARE_CORNERS 0, 0, 1, 0, 1, 1, 0, 1
#define ASSERT_KINKS(drawing, ...)                                                                 \
    assert_kinks(drawing, (const double[]){__VA_ARGS__},                                           \
                 (int)(sizeof((const double[]){__VA_ARGS__}) / (2 * sizeof(double))))

static void assert_kinks(Drawing drawing, const double *expected, int count)
{
    const Mesh *mesh = mesh_of(domain_of(&drawing), 0.3);
    const Kink *kinks = mesh_kinks(mesh, &test_arena);
    int found = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        const double *at = mesh->vertices + area(v, mesh->dimension);
        bool is_expected = false;
        for (const double *x = expected; x < expected + area(count, 2); x += 2)
            is_expected |= hypot(at[0] - x[0], at[1] - x[1]) < 1e-9;
        if ((kinks[v] != KINK_NONE) != is_expected)
            fail_msg("(%g, %g) is %s kink", at[0], at[1], kinks[v] ? "a" : "no");
        found += kinks[v] != KINK_NONE;
    }
    assert_int_equal(found, count);
}

static void corners_and_changes_of_name_are_kinks(void **state)
{
    (void)state;
    ASSERT_KINKS(((Drawing){0, {rectangle(0, 0, 1, 1)}}), SQUARE_CORNERS);
    ASSERT_KINKS(((Drawing){0, {POLYGON(0, 0, 0.4, 0, 1, 0, 0.5, 0.4, 0.1, 1)}}), 0, 0, 0.4, 0, 1,
                 0, 0.5, 0.4, 0.1, 1);
    ASSERT_KINKS(((Drawing){1, {rectangle(0, 0, 1, 1), rectangle(0.25, 0.25, 0.5, 0.75)}}),
                 SQUARE_CORNERS, 0.25, 0.25, 0.5, 0.25, 0.5, 0.75, 0.25, 0.75);
}

static void an_interface_has_kinks_where_it_turns_or_ends(void **state)
{
    (void)state;
    ASSERT_KINKS(((Drawing){0, {rectangle(0, 0, 1, 1), rectangle(0, 0, 0.5, 0.75)}}),
                 SQUARE_CORNERS, 0.5, 0, 0.5, 0.75, 0, 0.75);
}

static void circles_and_solids_have_none(void **state)
{
    (void)state;
    assert_kinks((Drawing){1, {disk(0, 0, 1), disk(0.4, 0, 0.2), disk(-0.4, 0, 0.3)}},
                 (double[1]){0}, 0);
    Shape cube = rectangle(0, 0, 1, 1);
    cube.upper[2] = 1;
    assert_kinks((Drawing){0, {cube}}, (double[1]){0}, 0);
}

static void only_the_leaf_in_the_corner_of_a_block_has_its_kink(void **state)
{
    (void)state;
    const Mesh *mesh = mesh_grid(2, (double[]){0, 0}, (double[]){2, 1}, (int[]){2, 1}, &test_arena);
    const Kink *kinks = mesh_kinks(mesh, &test_arena);
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++) {
            Leaf right = {1, 2, {i / 4.0, j / 4.0}, {(i + 1) / 4.0, (j + 1) / 4.0}};
            assert_int_equal(leaf_has_kink(mesh, kinks, &right), i == 3 && j % 3 == 0);
            assert_int_equal(leaf_kink_at(mesh, kinks, &right, 1) >= 0, i == 3 && j == 0);
        }
    double least = ldexp(1, -MAX_LEVEL);
    assert_true(leaf_has_kink(mesh, kinks, &(Leaf){0, MAX_LEVEL, {0, 1 - least}, {least, 1}}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(corners_and_changes_of_name_are_kinks),
        cmocka_unit_test(an_interface_has_kinks_where_it_turns_or_ends),
        cmocka_unit_test(circles_and_solids_have_none),
        cmocka_unit_test(only_the_leaf_in_the_corner_of_a_block_has_its_kink),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
