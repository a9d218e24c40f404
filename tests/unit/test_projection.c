/* Whatever is planted in a source, the Gauss sums of its projection are its integral and moments.
 */
#include "test_core_support.h"

#include <stdio.h>

#include "input/problem_file.h"
#include "layout/unseen.h"
#include "strategy/scout.h"

#define SQUARE "{rectangle: [[0, 0], [1, 1]]}"
#define CUBE "{box: [[0, 0, 0], [1, 1, 1]]}"

typedef struct {
    double integral, moment; /* of 1 and of x */
    double unseen;           /* the largest mean square of a cell's remainder */
    int projected;           /* cells */
} Sums;

static void add_cell(Sums *sums, const Collocation *collocation, const Operators *operators,
                     const Data *data, int cell)
{
    Arena arena = {0};
    Error error = {0};
    CellRows rows;
    assert_true(rows_list(&rows, collocation, operators, cell, &arena, &error));
    const RowBlock *block = rows.blocks;
    double unseen = 0,
           *values = rows_data(block, data, collocation->decomposition, &cell, 1, &arena, &error);
    if (!values ||
        !project_rows_data(block, data, collocation, &cell, 1, values, &unseen, &arena, &error))
        fail_msg("%s", error.message);
    for (int i = 0; values && i < block->patch->count; i++) {
        double mass = block->patch->measure[i] * values[i];
        sums->integral += mass;
        sums->moment += mass * (rows.stencil.frame.centre[0] + block->patch->offset[0][i]);
    }
    sums->unseen = fmax(sums->unseen, unseen);
    sums->projected += unseen > 0;
    arena_free(&arena);
}

/* X, Y and Z are the offsets from `at` in units of `width`; P and Q are X and Y turned. */
static Sums sums_of(const char *domain, const char *source, const double *at, double width)
{
    char text[1024];
    snprintf(text, sizeof text,
             "domain: %s\nboundary: {default: {value: 0}}\n"
             "define:\n  w: %.17g\n  a: %.17g\n  b: %.17g\n  X: (x - a)/w\n  Y: (y - b)/w\n"
             "  Z: (%s - %.17g)/w\n  P: 0.6*X + 0.8*Y\n  Q: 0.8*X - 0.6*Y\n"
             "equation:\n  source: %s\n",
             domain, width, at[0], at[1], domain[1] == 'b' ? "z" : "y", at[2], source);
    Error error = {0};
    Operators operators;
    Data data;
    Sums sums = {0};
    Problem *problem = problem_parse("test.yaml", text, &error);
    const Mesh *mesh =
        problem ? domain_mesh(&problem->domain, 0.25, NULL, &test_arena, &error) : NULL;
    const Decomposition *cells = mesh ? decomposition_create(mesh, false, &test_arena) : NULL;
    if (!cells || !operators_compile(&operators, problem, &test_arena, &error) ||
        !data_compile(&data, problem, &test_arena, &error) ||
        !scout_data(&data, &operators, cells, &error)) {
        fail_msg("%s", error.message);
        return sums;
    }
    SpacePlan plan = {.points = mesh->dimension == 2 ? 14 : 6, .coarse_degree = -1};
    const Collocation *collocation = collocation_balanced(cells, &plan, &test_arena);
    for (int cell = 0; cell < decomposition_cells(cells); cell++)
        add_cell(&sums, collocation, &operators, &data, cell);
    problem_destroy(problem);
    arena_reset(&test_arena);
    return sums;
}

/* Each is centred on `at`, and has that integral if its width is 1. */
typedef struct {
    const char *source;
    double integral, tolerance;
} Spelling;

static void check_spellings(const char *domain, const Spelling *spellings, size_t count, int trials)
{
    Random random = random_start(1, 0);
    for (const Spelling *s = spellings; s < spellings + count; s++)
        for (int trial = 0; trial < trials; trial++) {
            double at[MAX_DIMENSION], width = pow(10, random_uniform(&random, -4.5, -1.5));
            /* The first lies on the corner of cells. */
            for (int axis = 0; axis < MAX_DIMENSION; axis++)
                at[axis] = trial == 0 ? 0.5 : random_uniform(&random, 0.3, 0.7);
            Sums sums = sums_of(domain, s->source, at, width);
            double expected = s->integral * pow(width, domain[1] == 'b' ? 3 : 2);
            double error =
                fmax(fabs(sums.integral / expected - 1), fabs(sums.moment / expected - at[0]));
            if (!(error < s->tolerance))
                fail_msg("%s, %g wide, is off by %g", s->source, width, error);
        }
}

static const Spelling FLAT[] = {
    {"(a - w < x < a + w)*(b - w < y < b + w)", 4, 1e-10},
    {"if(max(abs(X), abs(Y)) <= 1, 1, 0)", 4, 1e-10},
    {"if(abs(P) > 1, 0, if(abs(Q) > 1, 0, 1))", 4, 1e-9},
    {"(X^2 < 1) + (Y^2 < 1) == 2", 4, 1e-10},
    {"hypot(X, Y) < 1", M_PI, 1e-9},
    {"sqrt(X^2 + Y^2) < 1", M_PI, 1e-9},
    {"x^2 - 2*a*x + a^2 + y^2 - 2*b*y + b^2 < w^2", M_PI, 1e-6},
    {"0.9 < hypot(X, Y) < 1", 0.19 * M_PI, 1e-9},
    {"max(0, 1 - abs(X))*max(0, 1 - abs(Y))", 1, 1e-10},
    {"max(0, 1 - abs(P) - abs(Q))", 2.0 / 3, 1e-9},
    {"max(0, 1 - hypot(X, Y))", M_PI / 3, 1e-9},
    {"max(0, 1 - X^2 - Y^2) > 0", M_PI, 1e-9},
    {"sqrt(max(0, 1 - X^2 - Y^2))", 2 * M_PI / 3, 1e-4},
    {"exp(-X^2 - Y^2)", M_PI, 1e-9},
    {"2^(-P^2)*2^(-Q^2)", M_PI / M_LN2, 1e-9},
    {"1/(1 + X^2 + Y^2)^8", M_PI / 7, 1e-7},
    {"1 - tanh(X^2 + Y^2)", M_PI *M_LN2, 1e-9},
    {"1/(cosh(3*X)*cosh(3*Y))^2", 4.0 / 9, 1e-6},
    {"(erf(X + 1) - erf(X - 1))*(erf(Y + 1) - erf(Y - 1))", 16, 1e-9},
    {"1/(1 + exp(X^2 + Y^2))", M_PI *M_LN2, 1e-6},
    {"(hypot(X, Y) < 1)*(abs(sin(atan2(Y, X))) < 0.5)", M_PI / 3, 1e-6},
};

static void patches_in_a_square_are_integrated(void **state)
{
    (void)state;
    check_spellings(SQUARE, FLAT, COUNT_OF(FLAT), 4);
}

static void patches_in_a_solid_are_integrated(void **state)
{
    (void)state;
    static const Spelling solid[] = {
        {"(-1 < X < 1)*(-1 < Y < 1)*(abs(Z) < 1)", 8, 1e-9},
        {"X^2 + Y^2 + Z^2 < 1", 4 * M_PI / 3, 1e-6},
        {"(hypot(X, Y) < 1)*(abs(Z) < 1)", 2 * M_PI, 1e-6},
        {"max(0, 1 - abs(X))*max(0, 1 - abs(Y))*max(0, 1 - abs(Z))", 1, 1e-9},
        {"exp(-X^2 - Y^2 - Z^2)", 5.568327996831708, 1e-6},
    };
    check_spellings(CUBE, solid, COUNT_OF(solid), 3);
}

static void patches_in_slanted_and_curved_cells_are_integrated(void **state)
{
    (void)state;
    static const Spelling few[] = {{"(-1 < X < 1)*(abs(Y) < 1)", 4, 1e-8},
                                   {"hypot(X, Y) < 1", M_PI, 1e-8},
                                   {"exp(-X^2 - Y^2)", M_PI, 1e-8}};
    /* A round hole leaves no cell a parallelogram. */
    check_spellings(
        "{rectangle: [[0, 0], [1, 1]], holes: [{disk: {center: [0.15, 0.5], radius: 0.05}}]}", few,
        COUNT_OF(few), 3);
    Sums rim = sums_of("{disk: {center: [0, 0], radius: 1}}", "hypot(X, Y) < 1",
                       (double[]){0.7, 0.7, 0}, 1e-3);
    assert_true(fabs(rim.integral / (M_PI * 1e-6) - 1) < 1e-8);
}

static void smooth_data_and_jumps_on_faces_keep_their_samples(void **state)
{
    (void)state;
    static const char *const sources[] = {"exp(3*x) * sin(9*y)", "tanh(2*x - y) / (1 + x^2)",
                                          "tanh(random_field(8, 0.03, 1))",
                                          "1 + exp(-1e8 * ((x - 1.2)^2 + (y - 0.5)^2))",
                                          "(x < 0.25 + 4e-16) + abs(y - 0.75) + min(x, 0.5)"};
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        assert_int_equal(sums_of(SQUARE, sources[i], (double[3]){0}, 1).projected, 0);
}

static void singular_points_and_lines_are_integrated(void **state)
{
    (void)state;
    const double origin[MAX_DIMENSION] = {0};
    /* The second is Si(1), and the third 2 asinh(1). */
    assert_true(fabs(sums_of(SQUARE, "x^0.3", origin, 1).integral - 1 / 1.3) < 1e-10);
    assert_true(fabs(sums_of(SQUARE, "sin(x)/x", origin, 1).integral - 0.946083070367183) < 1e-10);
    assert_true(fabs(sums_of(SQUARE, "1/hypot(x, y)", origin, 1).integral - 2 * asinh(1)) < 1e-8);
    Sums removable =
        sums_of(SQUARE, "sin(hypot(X, Y))/hypot(X, Y)", (double[]){0.375, 0.375, 0}, 1);
    assert_true(sqrt(removable.unseen) < 1e-10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(patches_in_a_square_are_integrated),
        cmocka_unit_test(patches_in_a_solid_are_integrated),
        cmocka_unit_test(patches_in_slanted_and_curved_cells_are_integrated),
        cmocka_unit_test(smooth_data_and_jumps_on_faces_keep_their_samples),
        cmocka_unit_test(singular_points_and_lines_are_integrated),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
