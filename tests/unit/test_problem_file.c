#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/random.h"
#include "input/problem_file.h"
#include "input/user_text.h"
#include "problem/equation.h"

#define SQUARE "domain: {rectangle: [[0, 0], [1, 1]]}\n"
#define CUBE "domain: {box: [[0, 0, 0], [1, 1, 1]]}\n"
#define PLATE                                                                                      \
    "domain:\n"                                                                                    \
    "  polygon: [[0, 0], [4, 0], [4, 2], [0, 3], [0, 0]]\n"                                        \
    "  holes: [{circle: {centre: [3, 1], radius: 1/2}}]\n"                                         \
    "  regions:\n"                                                                                 \
    "    core: {disk: {center: [1, 1.5], radius: 0.25}}\n"                                         \
    "    Skin.1: {rectangle: [[0, 0], [2, 0.5]]}\n"
#define WALLS "boundary: {default: {value: 0}}\n"
#define VALID SQUARE WALLS
#define HERE "§"

static const char FULL[] =
    "Title: A 'plate'\n"
    "define:\n"
    "  a: 2\n"
    "  A: a^3\n"
    "DOMAIN:\n"
    "  rectangle: [[-a, 0], [pi, \"max(A, 1)\"]]\n"
    "equation:\n"
    "  convection: [a, &minus -1]\n"
    "  source: Manufactured\n"
    "boundary:\n"
    "  Top: &lid\n"
    "    value: >\n"
    "      nx\n"
    "      + 1\n"
    "  left: *lid\n"
    "  default: {value: *minus}\n"
    "exact: x*y\n"
    "probes: [[0, a], [pi, 8]]\n"
    "solver: {max_iterations: 7, subdomains: [4, 2], rank-weights: [3, 1]}\n";

static double constant(const Problem *problem, const Datum *datum)
{
    double value = NAN;
    assert_true(formula_is_constant(problem->formulas, datum->formula, &value));
    return value;
}

static Problem *parse(const char *text)
{
    Error error = {0};
    Problem *problem = problem_parse("p", text, &error);
    if (!problem) {
        fail_msg("%s", error.message);
        abort();
    }
    return problem;
}

static void every_part_is_read(void **state)
{
    (void)state;
    Problem *p = parse(FULL);
    assert_string_equal(p->title, "A 'plate'");
    assert_true(p->domain.lower[0] == -2 && p->domain.lower[1] == 0);
    assert_true(p->domain.upper[0] == M_PI && p->domain.upper[1] == 8);
    assert_true(!p->materials[0].data[0][0].given && constant(p, &p->materials[0].data[0][0]) == 1);
    assert_true(constant(p, &p->materials[0].data[1][0]) == 2 &&
                constant(p, &p->materials[0].data[1][1]) == -1);
    assert_true(p->materials[0].data[3][0].manufactured && p->exact.given);
    assert_int_equal(p->side_count, 4);
    static const char *const SIDES[] = {"left", "right", "bottom", "top"};
    for (int i = 0; i < 4; i++) {
        assert_string_equal(p->sides[i].name, SIDES[i]);
        assert_string_equal(p->sides[i].data[0].text, i == 0 || i == 3 ? "nx + 1\n" : "-1");
    }
    assert_true(p->probe_count == 2 && p->probes[1] == 2 && p->probes[2] == M_PI);
    assert_true(p->options.max_iterations == 7 && p->options.subdomains[1] == 2);
    assert_true(p->options.rank_weight_count == 2 && p->options.rank_weights[0] == 3);
    problem_destroy(p);
}

static void the_equation_chooses_the_keys(void **state)
{
    (void)state;
    Problem *p = parse(SQUARE "equation: {source: 3, type: Biharmonic}\n"
                              "boundary: {default: {laplacian: 5, value: 4}}\n");
    assert_string_equal(p->equation->name, "biharmonic");
    assert_true(constant(p, &p->materials[0].data[0][0]) == 3);
    assert_true(constant(p, &p->sides[2].data[0]) == 4 && constant(p, &p->sides[2].data[1]) == 5);
    problem_destroy(p);
}

static void regions_inherit_from_the_equation_and_sides_from_the_default(void **state)
{
    (void)state;
    Problem *p = parse(PLATE "equation: {diffusion: 2, source: 3}\n"
                             "materials: {skin.1: {diffusion: 5}}\n"
                             "boundary: {Hole1: {transfer: 7, flux: 8}, default: {flux: 9}}\n");
    assert_true(fabs(p->domain.measure - (10 - M_PI / 4)) < 1e-14);
    assert_true(p->domain.region_count == 2 && p->domain.regions[0].radius == 0.25);
    for (int region = 0; region <= 2; region++)
        assert_true(constant(p, p->materials[region].data[0]) == (region == 2 ? 5 : 2) &&
                    constant(p, p->materials[region].data[3]) == 3);
    assert_int_equal(p->side_count, 5);
    assert_string_equal(p->sides[3].name, "side4");
    assert_true(constant(p, &p->sides[3].data[1]) == 9 && !p->sides[3].data[2].given);
    assert_true(constant(p, &p->sides[4].data[1]) == 8 && constant(p, &p->sides[4].data[2]) == 7);
    problem_destroy(p);
}

static void a_box_has_three_of_everything(void **state)
{
    (void)state;
    Problem *p = parse(CUBE "equation: {convection: [1, 2, 3], source: z}\n"
                            "boundary: {zmax: {flux: nz}, default: {value: 0}}\n"
                            "probes: [[0, 0, 0], [0.25, 0.5, 1]]\n");
    assert_true(p->domain.dimension == 3 && p->side_count == 6);
    assert_true(constant(p, &p->materials[0].data[1][2]) == 3);
    assert_true(p->sides[5].data[1].given && p->sides[4].data[0].given);
    assert_true(p->probe_count == 2 && p->probes[3] == 0.25 && p->probes[5] == 1);
    problem_destroy(p);
}

/* The text has a mark where the message must point. */
static void assert_refused(const char *marked, const char *fragment)
{
    const char *mark = strstr(marked, HERE);
    int line = 1, column = 1;
    for (const char *c = marked; c < mark; c++) {
        line += *c == '\n';
        column = *c == '\n' ? 1 : column + (((unsigned char)*c & 0xC0U) != 0x80U);
    }
    char text[2048], place[64];
    snprintf(text, sizeof text, "%.*s%s", (int)(mark - marked), marked, mark + strlen(HERE));
    snprintf(place, sizeof place, "p:%d:%d: ", line, column);
    Error error = {0};
    if (problem_parse("p", text, &error) || strncmp(error.message, place, strlen(place)) != 0 ||
        !strstr(error.message, fragment) || error.status != DDELM_BAD_INPUT)
        fail_msg("%s\nwanted %s...%s\ngot %s", marked, place, fragment, error.message);
}

static void mistakes_get_their_place_and_cause(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {HERE "# nothing\n", "empty"},
        {HERE WALLS, "no domain"},
        {HERE SQUARE, "no conditions"},
        {VALID HERE "equatoin: {}", "did you mean 'equation'?"},
        {VALID HERE "source: 1", "under an 'equation'"},
        {VALID HERE "neurons: 1", "under 'solver'"},
        {VALID HERE "Domain: {}", "already given on line 1"},
        {VALID "solver: {max-seconds: 1, " HERE "max_seconds: 2}", "already given"},
        {VALID "solver: {neurons: " HERE "many}", "whole number"},
        {VALID "solver: {subdomains: 2, " HERE "size: 1}", "keep one"},
        {VALID "define: {a: 1, " HERE "a: 2}", "already given"},
        {VALID "define: {a: 1 + " HERE "b, b: 2}", "only those above"},
        {VALID "define: {" HERE "pi: 3}", "pi"},
        {VALID "define: {" HERE "manufactured: 3}", "reserved"},
        {VALID "equation: {type: " HERE "heat}", "second-order or biharmonic"},
        {VALID "equation: {type: biharmonic, " HERE "diffusion: 1}", "whose type has it"},
        {VALID "equation:\n  " HERE "source:\n", "no value"},
        {VALID "equation: {" HERE "source: null}", "no value"},
        {VALID "equation: {" HERE "source:1}", "space after the colon"},
        {VALID "equation: {source: 0," HERE "5}", "decimal point"},
        {VALID "equation: {source: " HERE "[1]}", "not a list"},
        {VALID "equation: {convection: " HERE "1}", "list of 2"},
        {VALID "equation: {convection: " HERE "[1, 2, 3]}", "list of 2"},
        {VALID "equation: {source: " HERE "manufactured}", "add 'exact"},
        {VALID "exact: x\nequation: {reaction: " HERE "manufactured}", "cannot be"},
        {VALID "exact: zeta + " HERE "z\ndefine: {zeta: 1}", "two-dimensional"},
        {VALID "exact: " HERE "a\ndefine: {a: nx}", "through a defined name"},
        {VALID "equation: {source: 2*" HERE "ny}", "only under 'boundary'"},
        {VALID "probes: [[0, 0], " HERE "[0, 1.001]]", "(0, 1.001) is outside"},
        {VALID "probes: [" HERE "0.5, 0.5]", "brackets of its own"},
        {VALID "probes: [" HERE "[0.5]]", "not 1"},
        {VALID "probes: [[0.5, " HERE "x]]", "constant"},
        {VALID HERE "materials: {a: {source: 1}}", "the domain has none"},
        {VALID HERE "---\n" VALID, "second YAML document"},
        {VALID "equation:\n" HERE "\tsource: 1", "tab"},
        {VALID "equation:\n  source: 1\n" HERE "\treaction: 1", "tab"},
        {VALID HERE "exact\u00A0: x", "no-break space"},
        {VALID "title: a" HERE ": b", "quote"},
        {VALID "title: a" HERE "\x01", "control characters"},
        {VALID "title: " HERE "\"a\\0b\"", "NUL"},
        {VALID "exact: " HERE "!x 1", "tag"},
        {VALID "probes: &a [" HERE "*a]", "anchor"},
        {VALID "probes: [[0, 0]\n" HERE, "from line 3"},
        {SQUARE HERE "boundary: {left: {value: 0}}", "'right' has no condition"},
        {SQUARE "boundary: {" HERE "botom: {value: 0}}", "did you mean 'bottom'?"},
        {SQUARE "boundary: {" HERE "north: {value: 0}}", "left, right, bottom, top or default"},
        {SQUARE "boundary: {default: " HERE "0}", "(value, flux, transfer or ambient)"},
        {SQUARE "boundary:\n  default:\n  " HERE "value: 0", "under a side"},
        {SQUARE "boundary: {" HERE "default: {value: 0, flux: 0}}",
         "has 'value' and 'flux' together, but a side of the second-order equation takes 'value'; "
         "'flux'; or 'transfer', optionally with 'flux' and 'ambient'"},
        {SQUARE "boundary: {" HERE "default: {ambient: 0}}", "has only 'ambient'"},
        {SQUARE "boundary: {" HERE "default: {}}", "has no keys"},
        {SQUARE "boundary: {" HERE "rim: {value: 0}}", "unknown side 'rim'"},
        {CUBE "boundary: {" HERE "left: {value: 0}}",
         "xmin, xmax, ymin, ymax, zmin, zmax or default"},
        {CUBE WALLS "equation: {type: " HERE "biharmonic}",
         "biharmonic equation is solved in two dimensions only"},
        {CUBE WALLS "equation: {convection: " HERE "[1, 0]}", "list of 3"},
        {CUBE WALLS "probes: [" HERE "[0, 0]]", "3 coordinates, not 2"},
        {CUBE WALLS "probes: [" HERE "[0, 0, 2]]", "(0, 0, 2) is outside"},
        {PLATE WALLS "probes: [" HERE "[3, 1]]", "in a hole"},
        {PLATE WALLS "materials: {" HERE "steel: {source: 1}}",
         "unknown region 'steel' in 'materials'; use core or Skin.1"},
        {PLATE WALLS "materials: {core: {" HERE "type: biharmonic}}", "one type"},
        {PLATE WALLS "materials: {core: {" HERE "difusion: 1}}", "did you mean 'diffusion'?"},
        {PLATE WALLS "materials: {core: {source: 1}, " HERE "CORE: {source: 1}}", "already given"},
        {SQUARE "boundary: {default: {value: " HERE "nz}}", "two-dimensional"},
        {SQUARE "boundary: {default: {value: atan2(y" HERE ", x)}}", "in quotes"},
        {SQUARE "equation: {type: biharmonic}\nboundary: {" HERE "default: {value: 0}}",
         "has only 'value', but a side of the biharmonic equation takes 'value' and 'laplacian'; "
         "or 'value' and 'slope'"},
        {WALLS "domain: {" HERE "disk: 1}", "no 'center'"},
        {WALLS "domain: {" HERE "disk: {center: [0, 0]}}", "no 'radius'"},
        {WALLS "domain: {disk: " HERE "{center: [0, 0], radius: -1}}", "positive"},
        {WALLS "domain: {polygon: " HERE "[[0, 0], [1, 1]]}", "three or more"},
        {WALLS HERE "domain: {holes: []}", "no shape"},
        {WALLS "domain: {rectangle: 1, " HERE "disk: 1}", "both 'rectangle' and 'disk'"},
        {WALLS "domain: {rectangle: [" HERE "[0, 0, 0], [1, 1, 1]]}", "it is a 'box'"},
        {WALLS "domain: {box: " HERE "[[0, 0, 1], [1, 1, 0]]}", "ends at z = 0"},
        {WALLS "domain: {box: [[0, 0, 0], [1, 1, 1]], holes: [{" HERE "disk: 1}]}", "use 'box'"},
        {WALLS "domain: {mesh: a.msh, " HERE "holes: [{disk: 1}]}", "in the mesh file"},
        {WALLS "domain: {rectangle: [[0, 0], [1, 1]], regions: {" HERE "disk: {radius: 1}}}",
         "needs a name"},
        {WALLS "domain: {rectangle: [[0, 0], [1, 1]], regions: " HERE "[{disk: 1}]}",
         "without dashes"},
        {WALLS "domain: {rectangle: " HERE "[0, 0, 1, 1]}", "two corners"},
        {WALLS "domain: {rectangle: " HERE "[[0, 1], [0, 2]]}", "no area"},
        {WALLS "domain: {rectangle: " HERE "[[0, 1], [1, 0]]}", "lower corner first"},
        {WALLS "domain: {rectangle: [[0, 0], [" HERE "1/0, 1]]}", "finite"},
        {WALLS "domain: {rectangle: " HERE "[[-1e308, 0], [1e308, 1]]}", "at most"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_refused(CASES[i][0], CASES[i][1]);
}

static void a_fault_is_found_in_every_style_of_scalar(void **state)
{
    (void)state;
    static const char *const CASES[] = {
        "title: é𝜋é\n" VALID "exact: 1 + " HERE "oops",
        VALID "exact: 1 +\n\n     2 + " HERE "oops # note",
        VALID "exact: '1 +\n  " HERE "oops'",
        VALID "exact: \"\\x31\\t+\\u00202 \\\n   + \\n" HERE "oops\"",
        VALID "exact: >- # oops\n  1\n\n    + 2\n  + " HERE "oops\n",
        VALID "exact: |\r\n  1\r\n  + " HERE "oops\r\n",
        VALID "exact: &a !!str\n  1 + " HERE "oops",
        "title: &a 1 + " HERE "oops\n" VALID "exact: *a",
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_refused(CASES[i], "oops");
    assert_refused(VALID "exact: >\n  1 +\n  2 " HERE "*\n\ntitle: a", "ends");
}

static void assert_over_limit(const char *text, const char *fragment)
{
    Error error = {0};
    assert_null(problem_parse("p", text, &error));
    assert_non_null(strstr(error.message, fragment));
}

static void nesting_and_aliases_are_bounded(void **state)
{
    (void)state;
    char text[4096] = {0};
    assert_over_limit(memset(text, '[', sizeof text - 1), "nested");
    int used = snprintf(text, sizeof text, "- &a0 [x]\n");
    for (int i = 1; i < 60; i++)
        used += snprintf(text + used, sizeof text - (size_t)used, "- &a%d [*a%d, *a%d]\n", i, i - 1,
                         i - 1);
    assert_over_limit(text, "aliases expand");
}

static void a_damaged_file_is_read_or_refused_with_a_place(void **state)
{
    (void)state;
    static const char NOISE[] = " \t\n\r:,-[]{}&*!|>'\"\\#%x0(\xC3\x85\xE2";
    Random random = random_start(7, 0);
    int accepted = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[sizeof FULL];
        memcpy(text, FULL, sizeof text);
        for (int i = 0; i <= trial % 3; i++) {
            size_t at = random_bits(&random) % (sizeof text - 1);
            text[at] = NOISE[random_bits(&random) % sizeof NOISE];
        }
        Error error = {0};
        Problem *problem = problem_parse("p", text, &error);
        if (!problem &&
            (error.status != DDELM_BAD_INPUT || strtol(error.message + 2, NULL, 10) < 1))
            fail_msg("%s\n%s", text, error.message);
        assert_true(!problem || error.status == DDELM_OK);
        accepted += problem != NULL;
        problem_destroy(problem);
    }
    assert_in_range(accepted, 30, 1000);
}

static void an_excerpt_is_one_short_harmless_line(void **state)
{
    (void)state;
    assert_string_equal(excerpt("  a\n\t b\033[2J\xC2\x9B\xFF é \n").text, "a b?[2J?? é");
    char text[200] = "a";
    for (size_t i = 1; i + 2 < sizeof text; i += 2)
        memcpy(text + i, "é", sizeof "é");
    Excerpt cut = excerpt(text);
    assert_int_equal(strlen(cut.text), EXCERPT_BYTES - 1 + strlen("..."));
    assert_string_equal(cut.text + EXCERPT_BYTES - 3, "é...");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_part_is_read),
        cmocka_unit_test(the_equation_chooses_the_keys),
        cmocka_unit_test(regions_inherit_from_the_equation_and_sides_from_the_default),
        cmocka_unit_test(a_box_has_three_of_everything),
        cmocka_unit_test(mistakes_get_their_place_and_cause),
        cmocka_unit_test(a_fault_is_found_in_every_style_of_scalar),
        cmocka_unit_test(nesting_and_aliases_are_bounded),
        cmocka_unit_test(a_damaged_file_is_read_or_refused_with_a_place),
        cmocka_unit_test(an_excerpt_is_one_short_harmless_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
