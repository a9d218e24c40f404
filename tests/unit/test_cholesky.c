/* Dense Cholesky factors, and the fronts that are made of them, against LAPACK and CHOLMOD. */
#include "test_layout_support.h"

#include <lapacke.h>

#include "coarse/substitution.h"
#include "kernels/cholesky.h"

static Matrix lower_part(Matrix a)
{
    Matrix lower = dense_zeros(a.rows, a.columns);
    for (int j = 0; j < a.columns; j++)
        for (int i = j; i < a.rows; i++)
            AT(lower, i, j) = AT(a, i, j);
    return lower;
}

static Matrix random_definite(Random *random, int size)
{
    Matrix w = dense_random(random, size + 3, size);
    return dense_sum(dense_inner(w, w), 1, dense_identity(size));
}

/* NaNs stand above the diagonal. */
static Matrix first_columns(Random *random, Matrix a, int count)
{
    Matrix columns = dense_blank(random, a.rows, count);
    for (int j = 0; j < count; j++)
        for (int i = j; i < a.rows; i++)
            AT(columns, i, j) = AT(a, i, j);
    return columns;
}

static void factors_and_substitutions_match_lapack(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int trial = 0; trial < 300; trial++) {
        int size = trial == 0 ? 150 : awkward_size(&random, 1);
        int count = trial % 2 ? random_int(&random, 0, size) : size;
        Matrix a = random_definite(&random, size), columns = first_columns(&random, a, count);
        assert_true(cholesky_factor(columns));
        assert_false(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', size, a.data, a.stride));
        Matrix factor = lower_part(matrix_columns(a, 0, count));
        assert_dense_close(lower_part(columns), factor, 1e-12, "L");
        assert_margins_untouched(columns);

        Matrix l = dense_beside(factor, matrix_columns(dense_identity(size), count, size - count));
        Matrix x = dense_random(&random, size, 1), before = dense_copy(x);
        cholesky_forward(columns, x.data);
        assert_dense_close(dense_product(l, x), before, 1e-12, "L x");
        before = dense_copy(x);
        cholesky_backward(columns, x.data);
        assert_dense_close(dense_inner(l, x), before, 1e-12, "Lᵀ x");
        assert_margins_untouched(x);
        arena_reset(&test_arena);
    }
}

static void a_pivot_that_is_not_positive_is_reported_and_replaced(void **state)
{
    (void)state;
    enum { SIZE = 27 };
    Random random = random_start(2, 0);
    for (int pivot = 0; pivot < SIZE; pivot++) {
        Matrix a = random_definite(&random, SIZE);
        for (int i = 0; i < SIZE; i++)
            AT(a, i, pivot) = AT(a, pivot, i) = 0;
        AT(a, pivot, pivot) = -(pivot % 2);
        assert_false(cholesky_factor(a));
        assert_true(matrix_is_finite(lower_part(a)) && AT(a, pivot, pivot) > 0);
    }
}

static void squares_match_plain_loops_in_bands_of_every_width(void **state)
{
    (void)state;
    static const int sizes[] = {0, 1, 23, 24, 25, 70, 300, 1040};
    Random random = random_start(3, 0);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        int count = sizes[i], rows = count + random_int(&random, 0, 9);
        Matrix a = dense_random(&random, rows, count == 70 ? 0 : 3);
        Matrix c = dense_random(&random, rows, count);
        Matrix expected =
            dense_sum(c, -0.5, dense_product(a, dense_transpose(matrix_rows(a, 0, count))));
        add_lower_square(-0.5, a, c);
        assert_dense_close(lower_part(c), lower_part(expected), 1e-14, "the square");
        assert_margins_untouched(c);
        arena_reset(&test_arena);
    }
}

enum { PIECES = 3 };

/* [H; D] of each cell, with a definite H. */
static void fill_matrices(Random *random, const CoarseMap *map, const Piece *pieces)
{
    const CoarseCell *cell = map->cells;
    for (int p = 0; p < PIECES; p++)
        for (size_t used = 0; used < pieces[p].length; cell++) {
            Matrix own = dense_above(random_definite(random, cell->values),
                                     dense_random(random, cell->fluxes, cell->values));
            matrix_copy(own, matrix_at(pieces[p].data + used, own.rows, own.columns));
            used += area(own.rows, own.columns);
        }
}

/* The second subtree comes first, as it may among threads. */
static void factor_subtree(const Fronts *fronts, int root, int depth, const Piece *pieces)
{
    const Front *front = &fronts->dissection.fronts[root];
    bool splits = depth > 0 && front->children[0] != NO_FRONT;
    for (int c = 1; splits && c >= 0; c--)
        factor_subtree(fronts, front->children[c], depth - 1, pieces);
    assert_true(fronts_factor(fronts, (Range){splits ? root : front->first_below, root + 1}, pieces,
                              &test_arena));
}

static Matrix column_of(Piece piece)
{
    return matrix_at(piece.data, (int)piece.length, 1);
}

static void compare_solves(Random *random, const Fronts *fronts, NormalEquations *cholmod)
{
    const CoarseMap *map = fronts->map;
    double *ours = dense_blank(random, (int)coarse_state_length(map), 1).data;
    double *theirs = TEST_NEW(double, coarse_state_length(map));
    for (int solve = 0; solve < 3; solve++) {
        Piece loads[PIECES], found[PIECES], expected[PIECES];
        random_pieces(random, map, false, loads, PIECES);
        for (int p = 0; p < PIECES; p++) {
            found[p] = (Piece){dense_blank(random, (int)loads[p].length, 1).data, loads[p].length};
            expected[p] = (Piece){TEST_NEW(double, loads[p].length), loads[p].length};
        }
        bool starts = solve != 1;
        Substitution solver;
        assert_true(substitution_create(&solver, fronts, 0, &test_arena));
        substitution_load(&solver, starts, loads, PIECES, ours);
        for (int b = 0; b < solver.count; b++)
            substitution_forward(&solver, &solver.branches[b]);
        for (int b = solver.count - 1; b >= 0; b--)
            substitution_backward(&solver, &solver.branches[b]);
        substitution_unload(&solver, ours, found, PIECES);
        assert_true(
            normal_equations_solve(cholmod, starts, loads, PIECES, theirs, expected, &(Error){0}));
        for (int p = 0; p < PIECES; p++)
            assert_dense_close(column_of(found[p]), column_of(expected[p]), 1e-11, "the results");
        CoarseOutcome outcome = fronts_outcome(fronts, ours);
        assert_true(outcome.shift == 0);
        assert_true(fabs(outcome.move_square -
                         normal_equations_outcome(cholmod, theirs).move_square) < 1e-10);
    }
}

static void fronts_solve_as_cholmod_does(void **state)
{
    (void)state;
    Random random = random_start(4, 0);
    int deep_trees = 0;
    for (int trial = 0; trial < 120; trial++) {
        const World *world = random_world_of_up_to(&random, 1, 8);
        const Layout *layout = world->layouts;
        CoarseMap map;
        assert_true(whole_coarse_map(&map, world));
        if (map.unknowns == 0 || map.unknowns > 700)
            continue;
        int pinned[] = {random_int(&random, 0, map.unknowns - 1),
                        random_int(&random, 0, map.unknowns - 1)};
        map.pin_count = trial % 3;
        map.pinned = pinned;
        Piece matrices[PIECES];
        random_pieces(&random, &map, true, matrices, PIECES);
        fill_matrices(&random, &map, matrices);
        Fronts fronts;
        assert_true(fronts_create(&fronts, &map, layout, &test_arena));
        factor_subtree(&fronts, fronts.dissection.front_count - 1, trial % 4, matrices);
        NormalEquations *cholmod = normal_equations_create(&map);
        assert_true(normal_equations_factor(cholmod, matrices, &(Error){0}));
        compare_solves(&random, &fronts, cholmod);
        deep_trees += fronts.dissection.front_count >= 7;
        normal_equations_destroy(cholmod);
        fronts_free(&fronts);
        arena_reset(&test_arena);
    }
    assert_true(deep_trees >= 10);
}

/* The root's pivots are then the faces of one straight cut across the long side. */
static void a_grid_is_cut_between_two_layers_of_cells(void **state)
{
    (void)state;
    Random random = random_start(5, 0);
    int checked = 0;
    for (int trial = 0; trial < 150; trial++) {
        const World *world = random_world_of_up_to(&random, 1, 8);
        CoarseMap map;
        Dissection dissection;
        assert_true(whole_coarse_map(&map, world));
        if (world->plan.scheme != SCHEME_BALANCED || world->operators.dimension != 2 ||
            map.unknowns == 0 || world->counts[0] < 4)
            continue;
        assert_true(dissection_create(&dissection, &map, world->layouts, &test_arena));
        if (dissection.front_count == 1)
            continue;
        int nx = world->counts[0], ny = world->counts[1], faces = (nx - 1) * ny + nx * (ny - 1);
        const Front *root = &dissection.fronts[dissection.front_count - 1];
        assert_int_equal(root->contribution_size, 0);
        assert_int_equal(root->first_pivot + root->pivots, map.unknowns + map.flux_rows);
        assert_int_equal(root->pivots, ny * (map.unknowns + map.flux_rows) / faces);
        checked++;
    }
    assert_true(checked >= 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(factors_and_substitutions_match_lapack),
        cmocka_unit_test(a_pivot_that_is_not_positive_is_reported_and_replaced),
        cmocka_unit_test(squares_match_plain_loops_in_bands_of_every_width),
        cmocka_unit_test(fronts_solve_as_cholmod_does),
        cmocka_unit_test(a_grid_is_cut_between_two_layers_of_cells),
    };
    return cmocka_run_group_tests(tests, use_one_blas_thread, free_test_arena);
}
