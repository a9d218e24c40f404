#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>
#include <fontconfig/fontconfig.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/random.h"
#include "picture/scale.h"
#include "test_picture_support.h"

enum { WHITE = 0xFFFFFF, SAMPLES = 200 };

static char folder[] = "/tmp/ddelm-picture-XXXXXX", path[sizeof folder + 8];
static Arena arena;

static int set_up(void **state)
{
    (void)state;
    return !mkdtemp(folder) || snprintf(path, sizeof path, "%s/u.png", folder) < 0;
}

static int tear_down(void **state)
{
    (void)state;
    arena_free(&arena);
    cairo_debug_reset_static_data();
    FcFini();
    unlink(path);
    return rmdir(folder);
}

static Pixels draw(const Snapshot *snapshot, const char *plot)
{
    Error error = {0};
    if (!picture_write(snapshot, plot, path, &error))
        fail_msg("%s", error.message);
    return pixels_read(path);
}

/* The place in the colour map that a point of the picture must have: negative outside the domain,
 * and NaN too near its edge to tell. */
typedef double Expectation(double across, double up);

static void assert_shows(Pixels pixels, ColourMap map, Expectation *expect)
{
    Random random = random_start(1, 0);
    int inside = 0, on_lines = 0;
    for (int i = 0; i < SAMPLES; i++) {
        double across = random_uniform(&random, 0.01, 0.99),
               up = random_uniform(&random, 0.01, 0.99);
        double expected = expect(across, up);
        Colour colour = pixel_at(&pixels, across, up);
        if (expected < 0)
            assert_int_equal(colour, WHITE);
        if (!(expected >= 0))
            continue;
        double place = colour_place(map, colour);
        inside++;
        on_lines += isnan(place) != 0;
        if (fabs(place - expected) > 0.012)
            fail_msg("%g instead of %g at (%g, %g)", place, expected, across, up);
    }
    assert_true(inside > SAMPLES / 5 && on_lines < inside / 5);
    cairo_surface_destroy(pixels.image);
}

static double in_ring(double x, double y, double place)
{
    double depth = 0.5 - fabs(hypot(x, y) - 1.5);
    return depth > 0.02 ? place : depth < -0.02 ? -1 : NAN;
}

/* u = 3x + 4y + constant, from -10 to 10 about it. */
static double slanted_ring(double across, double up)
{
    double x = 4 * across - 2, y = 4 * up - 2;
    return in_ring(x, y, (3 * x + 4 * y + 10) / 20);
}

static void a_ring_shows_its_field_and_its_hole(void **state)
{
    (void)state;
    Snapshot ring = linear_snapshot(ring_forest(2, &arena), 1e6, (double[]){3, 4}, &arena);
    ring.title =
        "\x1b[31m\n\xff\xc3 \xef\xb7\x90 \xf4\x8f\xbf\xbf 열전도 <&> Δu: a title so long that it "
        "takes several lines, and is then cut short long before it comes to its end";
    Pixels pixels = draw(&ring, NULL);
    assert_in_range(pixels.right - pixels.left, pixels.bottom - pixels.top - 1,
                    pixels.bottom - pixels.top + 1);
    assert_shows(pixels, COLOURS_EMBER, slanted_ring);
}

/* The same u plus 2z, where y = 1.5: from -3 half to 3 half + 6, about a constant. */
static double chord_of_pipe(double across, double up)
{
    double half = sqrt(4 - 1.5 * 1.5), x = half * (2 * across - 1);
    return (3 * (x + half) + 6 * up) / (6 * half + 6);
}

static void slices_of_a_pipe_show_their_planes(void **state)
{
    (void)state;
    Snapshot pipe = linear_snapshot(ring_forest(3, &arena), 0, (double[]){3, 4, 2}, &arena);
    assert_shows(draw(&pipe, "@z=3"), COLOURS_EMBER, slanted_ring);
    assert_shows(draw(&pipe, "Solution @ Y = 3/2"), COLOURS_EMBER, chord_of_pipe);
}

static const Forest *square(void)
{
    return forest_create(mesh_grid(2, (double[]){0, 0}, (double[]){1, 1}, (int[]){2, 2}, &arena),
                         &arena);
}

static double falling_decades(double across, double up)
{
    (void)up;
    return 1 - (0.5 + 3.5 * across) / 4;
}

static void the_error_is_in_decades(void **state)
{
    (void)state;
    Snapshot snapshot = linear_snapshot(square(), 0, (double[]){1, 0}, &arena);
    snapshot.formulas = formula_pool_create();
    snapshot.has_exact = formula_parse(snapshot.formulas, "x + 10^(-2.5 - 3.5*x)", &snapshot.exact,
                                       &(FormulaFault){0});
    assert_shows(draw(&snapshot, "error"), COLOURS_LAGOON, falling_decades);
    formula_pool_destroy(snapshot.formulas);
}

static double middle(double across, double up)
{
    (void)across;
    (void)up;
    return 0.5;
}

static void flat_fields_have_one_colour(void **state)
{
    (void)state;
    Snapshot zero = linear_snapshot(square(), 0, (double[]){0, 0}, &arena);
    assert_shows(draw(&zero, NULL), COLOURS_EMBER, middle);
    Snapshot noisy = linear_snapshot(square(), 5, (double[]){1e-11, 0}, &arena);
    assert_shows(draw(&noisy, NULL), COLOURS_EMBER, middle);
}

static void a_cut_through_the_hole_alone_is_refused(void **state)
{
    (void)state;
    Snapshot ring = linear_snapshot(ring_forest(2, &arena), 0, (double[]){1, 0}, &arena);
    Error error = {0};
    unlink(path);
    assert_false(picture_write(&ring, "cut:-0.5,0,0.5,0", path, &error));
    assert_non_null(strstr(error.message, "the cut misses the domain"));
    assert_int_not_equal(access(path, F_OK), 0);
}

static void bad_plots_are_named(void **state)
{
    (void)state;
    static const struct {
        int dimension;
        const char *plot, *message;
    } cases[] = {{2, "gradeint", "did you mean 'gradient'?"},
                 {2, "\x1b", "choose solution, error"},
                 {2, "error", "needs the exact solution"},
                 {2, "u@z=0", "a 2D domain has no slices"},
                 {2, "gradient:1", "takes nothing after ':'"},
                 {2, "cut", "'cut:x0,y0,x1,y1'"},
                 {3, "cut:0,0,1,1", "'cut:x0,y0,z0,x1,y1,z1'"},
                 {2, "cut:0,0,x,1", "'x' is not a number"},
                 {2, "cut:0,0,1/0,", "'1/0' is not a number"},
                 {2, "cut:1,1,1,1", "starts where it ends"},
                 {2, "cut:0,2,1,2", "misses the domain"},
                 {2, "cut:0,3,3,0", "misses the domain"},
                 {3, "history@z=0", "takes nothing after '@'"},
                 {3, "@", "is not a slice"},
                 {3, "@xy=1", "is not a slice"},
                 {3, "@y=1.1", "where y is from 0 to 1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error = {0};
        Motif motif = {cases[i].dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1}, false};
        if (picture_check(cases[i].plot, motif, &error) || !strstr(error.message, cases[i].message))
            fail_msg("%s: %s", cases[i].plot, error.message);
    }
}

static double read_signed(const char *text)
{
    return strncmp(text, "\u2212", 3) == 0 ? -strtod(text + 3, NULL) : strtod(text, NULL);
}

/* What a reader takes a label for, given the caption "u − OFFSET  (×10ⁿ)". */
static double read_label(const Ticks *ticks, int i)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    const char *factor = strstr(ticks->caption, "×10");
    int power = 0;
    for (const char *at = factor; at && *at; at++)
        for (int digit = 0; digit < 10; digit++)
            if (strncmp(at, raised[digit], strlen(raised[digit])) == 0)
                power = 10 * power + digit;
    double offset =
        ticks->caption[1] ? -read_signed(ticks->caption + 2 + (ticks->caption[2] == '+')) : 0;
    return offset +
           read_signed(ticks->labels[i]) * pow(10, strstr(ticks->caption, "⁻") ? -power : power);
}

static void labels_say_where_their_ticks_are(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    for (int trial = 0; trial < 3000; trial++) {
        double size = pow(10, random_uniform(&random, -30, 30));
        double low = size * random_uniform(&random, -1, 1);
        double range = size * pow(10, random_uniform(&random, -11, 1));
        Scale scale = scale_of_values("u", low, low + range, 1e-12);
        Ticks ticks = scale_ticks(&scale, random_uniform(&random, 13, 380), trial % 2);
        assert_true(scale.low < low + range / 1000 && scale.high > low + range * 0.999);
        assert_in_range(ticks.count, 2, 14);
        for (int i = 0; i < ticks.count; i++) {
            assert_true(fabs(scale_fraction(&scale, ticks.values[i]) - 0.5) < 0.501);
            assert_in_range(strlen(ticks.labels[i]), 1, 11);
            if (fabs(read_label(&ticks, i) - ticks.values[i]) > range / 1000)
                fail_msg("%s under '%s' for %.17g", ticks.labels[i], ticks.caption,
                         ticks.values[i]);
        }
    }
    Scale warm = scale_of_values("u", 293.149, 293.151, 1e-12);
    assert_string_equal(scale_ticks(&warm, 270, false).labels[2], "293.1500");
}

/* By CIE's lightness, which is not the space that the maps are made in. */
static void lightness_rises_evenly(void **state)
{
    (void)state;
    for (ColourMap map = COLOURS_EMBER; map <= COLOURS_LAGOON; map++) {
        double before = 0;
        for (int i = 0; i <= 16; i++) {
            Channels colour = colour_channels(colour_of(map, i / 16.0));
            double luminance = 0.2126 * pow((colour.red + 0.055) / 1.055, 2.4) +
                               0.7152 * pow((colour.green + 0.055) / 1.055, 2.4) +
                               0.0722 * pow((colour.blue + 0.055) / 1.055, 2.4);
            double lightness = 116 * cbrt(luminance) - 16;
            if (i > 0 && fabs(lightness - before - 5) > 1.25)
                fail_msg("map %d rises by %g at step %d", map, lightness - before, i);
            before = lightness;
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ring_shows_its_field_and_its_hole),
        cmocka_unit_test(slices_of_a_pipe_show_their_planes),
        cmocka_unit_test(the_error_is_in_decades),
        cmocka_unit_test(flat_fields_have_one_colour),
        cmocka_unit_test(a_cut_through_the_hole_alone_is_refused),
        cmocka_unit_test(bad_plots_are_named),
        cmocka_unit_test(labels_say_where_their_ticks_are),
        cmocka_unit_test(lightness_rises_evenly),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
