/* The task graph must apply the very matrices that the paper defines. */
#include "test_paper_support.h"

#include "input/problem_file.h"
#include "kernels/vectors.h"
#include "linear/interface.h"
#include "linear/system.h"
#include "strategy/setup.h"

/* Of a matrix's largest entry. The networks are small and steep, so K is well conditioned. */
static const double TOLERANCE = 1e-9;

static Runtime *runtime;

typedef struct {
    const PaperCase *paper_case;
    Problem *problem;
    Setup setup;
    Executor executor;
    System *system;
    Field *field;
    PaperSystem paper;
    int *unknown_of_entry; /* the paper's number for each entry of this rank's vectors */
} Fixture;

static void assert_sound(const Error *error)
{
    if (error->status != DDELM_OK)
        fail_msg("%s", error->message);
}

static void finish(Fixture *fixture)
{
    Error error = {0};
    executor_finish(&fixture->executor, &error);
    assert_sound(&error);
}

static void factor(Fixture *fixture)
{
    Error error = {0};
    Plan plan;
    Setup *setup = &fixture->setup;
    fixture->problem = problem_parse("case", paper_problem_text(fixture->paper_case), &error);
    if (!fixture->problem || !setup_create(setup, &plan, fixture->problem, INFINITY, &error))
        fail_msg("%s", error.message);
    Space *space = space_create(&(SpaceRequest){plan.decomposition, &plan.space, &setup->operators,
                                                &setup->forcing.data, .ranks = 1});
    assert_non_null(space);
    fixture->system =
        system_factor(&fixture->executor, space, &setup->operators, plan.linear, NULL, &error);
    fixture->field = field_create(space);
    space_release(space);
    assert_sound(&error);
    submit_load(fixture->executor.graph, fixture->system, (Load){.data = &setup->forcing.data},
                fixture->field);
    finish(fixture);
}

/* A cell stores its unknowns face by face: first those at the face's ends that it has not yet
 * stored, then those between them. Returns how many there are. */
static int list_unknowns(const PaperSystem *paper, int cell, int *unknowns)
{
    int last = paper->points - 1, count = 0;
    for (int face = 0; face < 4; face++)
        for (int step = face < 2 ? 0 : 2; step <= last; step++) {
            int across = face % 2 * last, along = step < 2 ? step * last : step - 1;
            int unknown = face < 2 ? paper_unknown(paper, cell, across, along)
                                   : paper_unknown(paper, cell, along, across);
            if (unknown >= 0)
                unknowns[count++] = unknown;
        }
    return count;
}

static void build_paper(Fixture *fixture)
{
    const Layout *layout = &fixture->system->space->layout;
    Network *networks = TEST_NEW(Network, layout->count);
    for (int cell = 0; cell < layout->count; cell++)
        assert_true(network_draw(&networks[cell], layout->collocation->decomposition, layout->plan,
                                 cell, &test_arena));
    fixture->paper =
        paper_system(fixture->paper_case, layout->plan, fixture->system->plan.theta, networks);
    fixture->unknown_of_entry = TEST_NEW(int, 4 * area(layout->plan->points, layout->count));
    int listed = 0;
    for (int position = 0; position < layout->count; position++) {
        listed += list_unknowns(&fixture->paper, layout->cells[position],
                                fixture->unknown_of_entry + listed);
        assert_int_equal(listed, layout->start[VECTOR_VALUES][position + 1]);
    }
}

/* Each cell's own copy of its rows. */
static Matrix spread(const Fixture *fixture, Matrix by_unknown)
{
    const Layout *layout = &fixture->system->space->layout;
    Matrix by_entry =
        dense_zeros((int)layout->start[VECTOR_VALUES][layout->count], by_unknown.columns);
    for (int j = 0; j < by_entry.columns; j++)
        for (int i = 0; i < by_entry.rows; i++)
            AT(by_entry, i, j) = AT(by_unknown, fixture->unknown_of_entry[i], j);
    return by_entry;
}

static size_t batch_start(const Batch *batch)
{
    return batch->layout->start[VECTOR_VALUES][batch->cells.first];
}

static void store(Buffer *buffer, const double *entries)
{
    double *home = buffer_overwrite(buffer);
    for (size_t i = 0; i < buffer->length; i++)
        home[i] = entries[i];
}

static void read_image(Fixture *fixture, double *entries)
{
    const SharedVector *image = &fixture->system->iface->image;
    finish(fixture);
    FOR_EACH_BATCH (batch, fixture->system->iface) {
        const Gather *gather = &image->exchange->gathers[batch->index];
        const double **sources = TEST_NEW(const double *, gather->source_count);
        for (int i = 0; i < gather->source_count; i++)
            sources[i] = buffer_fetch(image->parts[gather->sources[i]]);
        vector_gather(gather, sources, entries + batch_start(batch));
    }
}

static void assert_matches(Matrix actual, Matrix expected, const char *what)
{
    assert_true(dense_largest(expected) > 0);
    assert_dense_close(actual, expected, TOLERANCE * dense_largest(expected), what);
}

static void check_matrix(Fixture *fixture)
{
    Matrix directions = spread(fixture, dense_identity(fixture->paper.matrix.rows));
    Matrix images = dense_zeros(directions.rows, directions.columns);
    for (int j = 0; j < directions.columns; j++) {
        FOR_EACH_BATCH (batch, fixture->system->iface)
            store(fixture->system->iface->cg[batch->index].direction,
                  matrix_column(directions, j) + batch_start(batch));
        submit_operator(fixture->executor.graph, fixture->system->iface);
        read_image(fixture, matrix_column(images, j));
    }
    assert_matches(images, spread(fixture, fixture->paper.matrix), "the operator");
}

static void check_gradient(Fixture *fixture, Matrix unknowns, const char *what)
{
    const PaperSystem *paper = &fixture->paper;
    Matrix entries = spread(fixture, unknowns), gradient = dense_zeros(entries.rows, 1);
    FOR_EACH_BATCH (batch, fixture->system->iface)
        store(fixture->system->iface->cg[batch->index].unknowns.fine,
              entries.data + batch_start(batch));
    submit_gradient(fixture->executor.graph, fixture->system->iface);
    read_image(fixture, gradient.data);
    Matrix expected = dense_sum(dense_product(paper->matrix, unknowns), -1, paper->right);
    assert_matches(gradient, spread(fixture, expected), what);
}

/* The coarse values go into the coefficients, so this checks them too. */
static void check_recovery(Fixture *fixture, Matrix unknowns)
{
    const Space *space = fixture->system->space;
    int neurons = space->layout.plan->neurons;
    Matrix coefficients = dense_zeros(neurons, space->layout.count);
    submit_recovery(fixture->executor.graph, fixture->system, fixture->field);
    finish(fixture);
    FOR_EACH_SLICE (slice, space) {
        const double *next = buffer_fetch(fixture->field->coefficients[slice->index]);
        for (int position = slice->cells.first; position < slice->cells.end; position++)
            for (int n = 0; n < neurons; n++)
                AT(coefficients, n, space->layout.cells[position]) = *next++;
    }
    Matrix expected =
        dense_product(fixture->paper.recovery, dense_above(unknowns, dense_identity(1)));
    assert_matches(coefficients, matrix_at(expected.data, neurons, coefficients.columns),
                   "the coefficients");
}

static void graph_applies_the_paper(void **state)
{
    Fixture *fixture = *state;
    factor(fixture);
    build_paper(fixture);
    check_matrix(fixture);
    int count = fixture->paper.matrix.rows;
    check_gradient(fixture, dense_zeros(count, 1), "minus the right-hand side");
    Random random = random_start(1, 0);
    Matrix unknowns = dense_random(&random, count, 1);
    check_gradient(fixture, unknowns, "the gradient");
    check_recovery(fixture, unknowns);
}

static int create_fixture(void **state)
{
    Fixture *fixture = TEST_NEW(Fixture, 1);
    fixture->paper_case = *state;
    *state = fixture;
    return !executor_create(&fixture->executor, runtime, &(Observer){0}, &(Error){0});
}

static int free_fixture(void **state)
{
    Fixture *fixture = *state;
    field_destroy(fixture->field);
    system_destroy(fixture->system);
    executor_destroy(&fixture->executor, runtime);
    setup_free(&fixture->setup);
    problem_destroy(fixture->problem);
    return free_test_arena(state);
}

static int start_runtime(void **state)
{
    (void)state;
    Error error = {0};
    runtime = runtime_create();
    if (runtime && runtime_start(runtime, &error))
        return 0;
    print_error("%s\n", error.message);
    return 1;
}

static int stop_runtime(void **state)
{
    (void)state;
    runtime_destroy(runtime);
    return 0;
}

#define SIZES "neurons: 14, points: 6, weight-range: 3, "
#define CASE(nx, ny, with_x, with_y, options)                                                      \
    {                                                                                              \
#nx "x" #ny ", " options, graph_applies_the_paper, create_fixture, free_fixture,           \
            &(PaperCase){{nx, ny }, {with_x, with_y }, SIZES options },                            \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(3, 3, true, true, "method: ddelm"),
        CASE(3, 3, true, true, "method: cs"),
        CASE(3, 3, true, true, "method: nn"),
        CASE(3, 2, true, true, "method: nn, theta: 0.6, no-overlap: true"),
        CASE(3, 2, true, true, "method: cs, no-corner-hat: true"),
        CASE(2, 3, true, true, "method: cs, no-corner-mean: true"),
        CASE(2, 3, true, true, "method: nn, no-corner-hat: true"),
        CASE(3, 2, true, true, "method: nn, no-corner-mean: true"),
        CASE(2, 2, true, true, "method: nn, theta: 1, no-corner-hat: true, no-corner-mean: true"),
        /* No cross points, and so no coarse problem. */
        CASE(3, 1, true, true, "method: nn"),
        /* Several cells with one factorization. */
        CASE(5, 2, false, false, "method: nn, basis: shared"),
        CASE(2, 5, true, false, "method: cs, basis: shared"),
        CASE(4, 2, true, false, "method: ddelm, basis: shared"),
    };
    return cmocka_run_group_tests(tests, start_runtime, stop_runtime);
}
