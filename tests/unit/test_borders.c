/* The borders that formulas have, and the meshes that follow them. */
#include "tests/unit/test_geometry_support.h"

#include <stdio.h>
#include <string.h>

#include "domain/turning.h"
#include "input/problem_file.h"
#include "problem/borders.h"

#define SQUARE "{rectangle: [[0, 0], [1, 1]]}"
#define CUBE "{box: [[0, 0, 0], [1, 1, 1]]}"

static Borders borders_of(const char *domain, const char *source, const char *value)
{
    char text[1000];
    snprintf(text, sizeof text,
             "domain: %s\ndefine: {a: 0.3, b: 0.7, w: 5e-5}\nequation: {source: '%s'}\n"
             "boundary: {default: {value: '%s'}}\n",
             domain, source, value);
    Error error = {0};
    Borders borders = {0};
    Problem *problem = problem_parse("test.yaml", text, &error);
    assert_string_equal(error.message, "");
    assert_true(borders_find(&borders, problem, &test_arena, &error));
    problem_destroy(problem);
    return borders;
}

static void assert_has_border(const Borders *borders, const double *from, const double *to,
                              bool is_jump)
{
    for (const Border *border = borders->items; border < borders->items + borders->count;
         border++) {
        bool matches = border->is_jump == is_jump;
        for (int a = 0; a < MAX_DIMENSION; a++)
            matches &=
                fabs(border->from[a] - from[a]) < 1e-11 && fabs(border->to[a] - to[a]) < 1e-11;
        if (matches)
            return;
    }
    fail_msg("no border from (%g, %g) to (%g, %g)", from[0], from[1], to[0], to[1]);
}
#define AT_POINT(...) ((double[MAX_DIMENSION]){__VA_ARGS__})

static void every_spelling_of_a_patch_has_its_four_sides(void **state)
{
    (void)state;
    static const char *const spellings[] = {
        "if((a - w < x < a + w)*(b - w < y < b + w), 1, 0)",
        "(abs(x - a) < w)*(abs(y - b) < w)*sin(x + y)",
        "((x - a)^2 < w^2)*(y*y - 2*b*y + b*b < w*w)",
        "max(abs(x - a), abs(y - b)) <= w",
        "if(x > a - w, if(x < a + w, if(y > b - w, if(y < b + w, 1, 0), 0), 0), 0)",
        "(abs(1000*x - 300) < 0.05)*(exp(-((y - b)/w)^2) > exp(-1))",
        "min((x - a + w)*(a + w - x), (y - b + w)*(b + w - y)) > 0",
        "((x >= a - w) - (x >= a + w))*((y >= b - w) - (y >= b + w))",
        "if(max(0, w - sqrt((x - a)^2))*max(0, w - abs(y - b)), 7, 2)",
        "(abs(x - a) < w) + (abs(y - b) < w) == 2"};
    const double left = 0.29995, right = 0.30005, bottom = 0.69995, top = 0.70005;
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        Borders borders = borders_of(SQUARE, spellings[i], "0");
        assert_int_equal(borders.count, 4);
        assert_has_border(&borders, AT_POINT(left, bottom), AT_POINT(left, top), true);
        assert_has_border(&borders, AT_POINT(right, bottom), AT_POINT(right, top), true);
        assert_has_border(&borders, AT_POINT(left, bottom), AT_POINT(right, bottom), true);
        assert_has_border(&borders, AT_POINT(left, top), AT_POINT(right, top), true);
    }
}

static void kinks_and_oblique_lines_are_found(void **state)
{
    (void)state;
    Borders hats = borders_of(SQUARE, "max(0, 1 - 10*abs(x - a))*max(0, 1 - 10*abs(y - b))", "0");
    assert_int_equal(hats.count, 6);
    assert_has_border(&hats, AT_POINT(0.3, 0.6), AT_POINT(0.3, 0.8), false);
    Borders band = borders_of(SQUARE, "(x + 2*y - 1)^2 < 0.04", "0");
    assert_int_equal(band.count, 2);
    assert_has_border(&band, AT_POINT(0, 0.4), AT_POINT(0.8, 0), true);
    assert_has_border(&band, AT_POINT(0, 0.6), AT_POINT(1, 0.1), true);
}

static void sides_have_borders_of_their_own(void **state)
{
    (void)state;
    Borders arc = borders_of("{disk: {center: [0, 0], radius: 1}}", "0", "x > 0.6");
    assert_int_equal(arc.count, 2);
    assert_has_border(&arc, AT_POINT(0.6, -0.8), AT_POINT(0.6, -0.8), true);
    Borders pad = borders_of(CUBE, "0", "(z > 0.99)*(a < x < b)*(0.1 < y < 0.2)");
    assert_int_equal(pad.count, 4);
    assert_has_border(&pad, AT_POINT(0.3, 0.1, 1), AT_POINT(0.7, 0.1, 1), true);
    assert_int_equal(
        borders_of(CUBE, "max(abs(x - a), max(abs(y - b), abs(z - a))) < w", "0").count, 6);
}

static void other_branches_make_no_borders(void **state)
{
    (void)state;
    static const char *const formulas[] = {
        "hypot(x - a, y - b) < 0.1",         "x < 2",           "abs(x)",
        "if(x == a, 1, sin(x - a)/(x - a))", "if(x < a, y, y)", "sin(1e5*x) > 0"};
    for (size_t i = 0; i < COUNT_OF(formulas); i++)
        assert_int_equal(borders_of(SQUARE, formulas[i], "0").count, 0);
    assert_int_equal(borders_of(CUBE, "x + y < 1", "0").count, 0);
    assert_int_equal(
        borders_of("{rectangle: [[0, 0], [1, 1]], regions: {r: {rectangle: [[0, 0], [0.3, 1]]}}}",
                   "x < a", "x < a")
            .count,
        0);
}

/* Often beside the last patch or a side, and now and then a strip across the domain. */
static void add_patch(Domain *domain, Random *random, double *centre)
{
    double lower[MAX_DIMENSION] = {0}, upper[MAX_DIMENSION] = {0};
    double size = pow(10, random_uniform(random, -5, -0.7));
    for (int a = 0; a < min_int(domain->dimension, MAX_DIMENSION); a++) {
        int kind = random_int(random, 0, 7);
        double near = size * pow(10, random_uniform(random, -1, 2));
        centre[a] = kind < 3    ? fmod(centre[a] + near, 1)
                    : kind == 3 ? fmin(near, 0.5)
                                : random_uniform(random, 0, 1);
        double half = kind == 7 ? 1 : size * random_uniform(random, 0.1, 1);
        lower[a] = fmax(centre[a] - half, 0);
        upper[a] = fmin(centre[a] + half, 1);
    }
    for (int face = 0; face < 2 * domain->dimension; face++) {
        Border *border = &domain->borders[domain->border_count++];
        *border = (Border){.axis = face / 2, .is_coefficient = true};
        memcpy(border->from, lower, sizeof lower);
        memcpy(border->to, upper, sizeof upper);
        border->from[face / 2] = border->to[face / 2] = (face % 2 ? upper : lower)[face / 2];
    }
}

static void assert_follows(const Domain *domain, const Mesh *mesh)
{
    for (int b = 0; b < mesh->block_count; b++)
        for (int sample = 0; sample < 1 << mesh->dimension; sample++) {
            double reference[MAX_DIMENSION], from[MAX_DIMENSION] = {0}, to[MAX_DIMENSION] = {0};
            for (int a = 0; a < MAX_DIMENSION; a++)
                reference[a] = sample >> a & 1 ? 0.99 : 0.01;
            block_point(mesh, b, (double[]){0.5, 0.5, 0.5}, from);
            block_point(mesh, b, reference, to);
            for (int i = 0; i < domain->border_count; i++) {
                const Border *border = &domain->borders[i];
                int across = border->axis;
                double share = (border->from[across] - from[across]) / (to[across] - from[across]);
                bool crosses = share > 0 && share < 1;
                for (int a = 0; crosses && a < mesh->dimension; a++) {
                    double at = from[a] + share * (to[a] - from[a]);
                    crosses = a == across || (at > border->from[a] && at < border->to[a]);
                }
                assert_false(crosses);
            }
        }
}

static void lenses_fill_the_domain_and_follow_any_patches(void **state)
{
    (void)state;
    Shape cube = rectangle(0, 0, 1, 1);
    cube.upper[2] = 1;
    const Drawing drawings[] = {
        {0, {rectangle(0, 0, 1, 1)}},
        {1, {rectangle(0, 0, 1, 1), rectangle(0.4, 0.4, 0.41, 0.41), rectangle(0, 0, 1, 0.25)}},
        {0, {POLYGON(0, 0, 1, 0, 1, 0.5, 0.5, 0.5, 0.5, 1, 0, 1)}},
        {0, {cube}}};
    Random random = random_start(14, 0);
    for (int trial = 0; trial < 200; trial++) {
        Domain domain = *domain_of(&drawings[trial % 4]);
        domain.borders = TEST_NEW(Border, 5 * MAX_FACETS);
        double centre[MAX_DIMENSION] = {0.4, 0.4, 0.4};
        for (int i = random_int(&random, 1, domain.dimension == 2 ? 5 : 2); i > 0; i--)
            add_patch(&domain, &random, centre);
        Arena arena = {0};
        Following following;
        const Mesh *mesh = domain_mesh_on_borders(&domain, 0.25, NULL, &following, &arena);
        assert_int_equal(following, FOLLOWS_ALL);
        assert_mesh_fills(&domain, mesh);
        assert_follows(&domain, mesh);
        arena_free(&arena);
    }
}

static void a_small_patch_costs_a_few_rings_and_has_four_kinks(void **state)
{
    (void)state;
    Borders borders = borders_of(SQUARE, "max(abs(x - a), abs(y - b)) < w", "0");
    Domain domain = *domain_of(&(Drawing){0, {rectangle(0, 0, 1, 1)}});
    domain.borders = borders.items;
    domain.border_count = borders.count;
    Following following;
    const Mesh *mesh = domain_mesh_on_borders(&domain, 0.125, NULL, &following, &test_arena);
    assert_in_range(mesh->block_count, 64, 160);
    int kinks = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        kinks += mesh->border_kinks[v];
    assert_int_equal(kinks, 4);
}

static void a_turned_rectangle_gets_a_grid(void **state)
{
    (void)state;
    Borders borders = borders_of("{polygon: [[0, 0], [0.8, 0.6], [0.2, 1.4], [-0.6, 0.8]]}",
                                 "0.8*x + 0.6*y < a", "0");
    const Domain *stated = domain_of(&(Drawing){0, {POLYGON(0, 0, 0.8, 0.6, 0.2, 1.4, -0.6, 0.8)}});
    Domain domain = *stated;
    domain.borders = borders.items;
    domain.border_count = borders.count;
    domain_turn_to_axes(&domain, &test_arena);
    Following following;
    const Mesh *mesh = domain_mesh_on_borders(&domain, 0.25, NULL, &following, &test_arena);
    assert_int_equal(mesh->block_count, 5 * 4);
    assert_mesh_fills(stated, mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_of_a_patch_has_its_four_sides),
        cmocka_unit_test(kinks_and_oblique_lines_are_found),
        cmocka_unit_test(sides_have_borders_of_their_own),
        cmocka_unit_test(other_branches_make_no_borders),
        cmocka_unit_test(lenses_fill_the_domain_and_follow_any_patches),
        cmocka_unit_test(a_small_patch_costs_a_few_rings_and_has_four_kinks),
        cmocka_unit_test(a_turned_rectangle_gets_a_grid)};
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
