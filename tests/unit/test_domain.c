/* Shapes, and their meshes by a grid or by Gmsh. */
#include <signal.h>

#include "tests/unit/test_geometry_support.h"

#define SQUARE rectangle(0, 0, 1, 1)
#define ELL POLYGON(0, 0, 1, 0, 1, 0.5, 0.5, 0.5, 0.5, 1, 0, 1)

static Shape box(double low, double high)
{
    Shape shape = rectangle(low, low, high, high);
    shape.lower[2] = low;
    shape.upper[2] = high;
    return shape;
}

static double worst_of(const Mesh *mesh)
{
    Quality quality;
    assert_true(mesh_quality(mesh, &quality));
    return quality.worst;
}

static const Mesh *checked_mesh(Drawing drawing, double width)
{
    const Domain *domain = domain_of(&drawing);
    const Mesh *mesh = mesh_of(domain, width);
    assert_mesh_fills(domain, mesh);
    return mesh;
}

static double largest_aspect(const Mesh *mesh)
{
    double largest = 1;
    for (int b = 0; b < mesh->block_count; b++) {
        Mapped middle = block_map(mesh, b, (double[]){0.5, 0.5});
        double aspect = hypot(middle.jacobian[0][0], middle.jacobian[1][0]) /
                        hypot(middle.jacobian[0][1], middle.jacobian[1][1]);
        largest = fmax(largest, fmax(aspect, 1 / aspect));
    }
    return largest;
}

static void shapes_that_make_no_domain_are_refused_in_any_units(void **state)
{
    (void)state;
    const struct {
        Drawing drawing;
        const char *fault;
    } cases[] = {
        {{0, {POLYGON(0, 0, 1, 1, 1, 0, 0, 1)}}, "side1 and side3 intersect"},
        {{0, {POLYGON(0, 0, 2, 0, 1, 0, 1, 1)}}, "folds back"},
        {{0, {POLYGON(0, 0, 1, 0, 1, 0, 0, 1)}}, "side2 of the outline has no length"},
        {{0, {disk(0, 0, -1)}}, "must be positive"},
        {{0, {disk(NAN, 0, 1)}}, "must be finite"},
        {{0, {rectangle(1, 0, 0, 1)}}, "lower corner first"},
        {{1, {ELL, disk(0.8, 0.8, 0.1)}}, "hole1 lies outside"},
        {{1, {ELL, disk(0.5, 0.5, 0.1)}}, "hole1 crosses the outline"},
        {{1, {SQUARE, disk(0.3, 0.5, 0.3)}}, "hole1 touches the outline"},
        {{1, {SQUARE, disk(0.5, 0.5, 2)}}, "covers the whole domain"},
        {{1, {SQUARE, rectangle(0.4, 0, 0.6, 1)}}, "cuts the domain in two"},
        {{2, {SQUARE, disk(0.3, 0.5, 0.2), disk(0.6, 0.5, 0.1)}}, "hole2 touches hole1"},
        {{1, {SQUARE, disk(0.5, 0.5, 0.3), disk(0.5, 0.5, 0.1)}}, "outside the domain, in hole1"},
        {{0, {SQUARE, disk(0.4, 0.5, 0.2), disk(0.6, 0.5, 0.2)}}, "'b' overlaps region 'a'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (int power = -6; power <= 6; power += 6) {
            double scale = pow(10, power);
            Drawing drawing = placed(cases[i].drawing, scale, (Point){power * scale, 0});
            Error error = {0};
            assert_null(try_domain(&drawing, &error));
            assert_message(&error, cases[i].fault);
        }
}

static void a_domain_has_its_measure_sides_and_points(void **state)
{
    (void)state;
    const Domain *domain = domain_of(&(Drawing){1, {ELL, disk(0.25, 0.5, 0.125)}});
    assert_within(domain->measure, 0.75 - M_PI / 64, 1e-15);
    assert_int_equal(domain->side_count, 7);
    assert_string_equal(domain->side_names[5], "side6");
    assert_string_equal(domain->side_names[6], "hole1");
    assert_true(domain_contains(domain, (double[]){0.5, 0.5}));
    assert_true(domain_contains(domain, (double[]){0.25 + 0.125 * cos(1), 0.5 + 0.125 * sin(1)}));
    assert_false(domain_contains(domain, (double[]){0.25, 0.6}));
    assert_false(domain_contains(domain, (double[]){0.5 + 1e-9, 0.5 + 1e-9}));
}

static void shapes_along_the_axes_get_a_grid(void **state)
{
    (void)state;
    assert_int_equal(checked_mesh((Drawing){0, {ELL}}, 0.25)->block_count, 12);
    assert_int_equal(checked_mesh((Drawing){1, {box(-1, 1), box(0, 1)}}, 0.5)->block_count, 56);
    checked_mesh((Drawing){1, {box(0, 1), box(0.4, 0.6), box(0, 0.7)}}, 0.4);
    assert_true(largest_aspect(checked_mesh((Drawing){0, {rectangle(0, 0, 100, 1)}}, 1e3)) <= 2);

    const Domain *layered = domain_of(&(Drawing){0, {SQUARE, rectangle(0, 0.3, 1, 0.5)}});
    Error error = {0};
    const Mesh *counted = domain_mesh(layered, 0, (int[]){2, 7}, &test_arena, &error);
    assert_int_equal(counted->block_count, 14);
    assert_mesh_fills(layered, counted);
    assert_null(domain_mesh(layered, 0, (int[]){2, 2}, &test_arena, &error));
    assert_message(&error, "at least 3 subdomains along y");
}

static void random_domains_are_filled_in_any_units(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        Random random = random_start(seed, 0);
        double scale = pow(10, random_uniform(&random, -6, 4)), far = seed % 2 ? 1e5 * scale : 0;
        Drawing drawing = placed(random_drawing(&random), scale, (Point){far, -far / 3});
        checked_mesh(drawing, scale * exp(random_uniform(&random, -2, 1)));
    }
}

static void blocks_are_well_shaped_and_as_wide_as_asked(void **state)
{
    (void)state;
    const Mesh *fine = checked_mesh((Drawing){0, {disk(0, 0, 1)}}, 0.1);
    assert_within(sqrt(M_PI / fine->block_count), 0.1, 0.02);
    assert_true(worst_of(fine) > 0.5);
    const Mesh *coarse = checked_mesh((Drawing){0, {disk(0, 0, 1)}}, 100);
    assert_true(coarse->block_count <= 32 && worst_of(coarse) > 0.5);
    assert_int_equal(checked_mesh((Drawing){0, {POLYGON(0, 0, 1, 0, 0, 1)}}, 9)->block_count, 3);
}

static void thin_domains_and_near_misses_get_no_slivers(void **state)
{
    (void)state;
    const Drawing drawings[] = {
        {0, {POLYGON(0, 0, 30, 30, 29, 31, -1, 1)}},
        {1, {disk(0, 0, 1), disk(0, 0, 0.95)}},
        {1, {SQUARE, disk(0.3, 0.5, 1e-6)}},
        {2, {SQUARE, rectangle(0.1, 0.1, 0.3, 0.3), rectangle(0.6, 0.1 + 1e-7, 0.8, 0.5)}},
    };
    for (size_t i = 0; i < COUNT_OF(drawings); i++) {
        const Mesh *mesh = checked_mesh(drawings[i], 100);
        assert_true(largest_aspect(mesh) < (i < 2 ? 2.5 : 5));
        assert_true(mesh->block_count < 1000 && worst_of(mesh) > 0.2);
    }
}

static void sharp_corners_and_cusps_are_meshed(void **state)
{
    (void)state;
    /* No block is worse than the corner itself. */
    const Mesh *wedge = checked_mesh((Drawing){0, {POLYGON(0, 0, 1, 0, 1, 0.02)}}, 1);
    assert_within(worst_of(wedge), sin(atan(0.02)), 1e-12);
    checked_mesh((Drawing){0, {SQUARE, disk(0.5, 0.5, 0.5)}}, 1);
    checked_mesh((Drawing){0, {disk(0, 0, 1), disk(-0.5, 0, 0.5), disk(0.5, 0, 0.5)}}, 1);
}

static void what_is_too_fine_is_refused(void **state)
{
    (void)state;
    const Domain *domain = domain_of(&(Drawing){1, {SQUARE, disk(0.25 + 1e-9, 0.5, 0.25)}});
    Error error = {0};
    assert_null(domain_mesh(domain, 1, NULL, &test_arena, &error));
    assert_message(&error, "too fine to mesh");
    error = (Error){0};
    assert_null(domain_mesh(domain, 1e-5, NULL, &test_arena, &error));
    assert_message(&error, "fewer, larger");
}

static void a_host_that_ignores_its_children_gets_the_same_mesh(void **state)
{
    (void)state;
    const Domain *domain = domain_of(&(Drawing){1, {ELL, disk(0.25, 0.5, 0.125)}});
    double first = mesh_fingerprint(mesh_of(domain, 0.2));
    signal(SIGCHLD, SIG_IGN);
    assert_true(mesh_fingerprint(mesh_of(domain, 0.2)) == first);
    signal(SIGCHLD, SIG_DFL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_that_make_no_domain_are_refused_in_any_units),
        cmocka_unit_test(a_domain_has_its_measure_sides_and_points),
        cmocka_unit_test(shapes_along_the_axes_get_a_grid),
        cmocka_unit_test(random_domains_are_filled_in_any_units),
        cmocka_unit_test(blocks_are_well_shaped_and_as_wide_as_asked),
        cmocka_unit_test(thin_domains_and_near_misses_get_no_slivers),
        cmocka_unit_test(sharp_corners_and_cusps_are_meshed),
        cmocka_unit_test(what_is_too_fine_is_refused),
        cmocka_unit_test(a_host_that_ignores_its_children_gets_the_same_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
