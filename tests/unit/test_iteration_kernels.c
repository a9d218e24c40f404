/* What an iteration needs beside its products: vector loops, the coarse solve and the spectrum. */
#include "test_layout_support.h"

#include <string.h>

#include "kernels/vectors.h"
#include "linear/spectrum.h"

static void vector_loops_match_plain_ones(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int length = 0; length <= 70; length++) {
        size_t size = (size_t)length;
        Matrix x = dense_random(&random, length, 1), y = dense_random(&random, length, 1);
        long double dot = 0, square = 0;
        for (int i = 0; i < length; i++) {
            dot += (long double)x.data[i] * y.data[i];
            square += (long double)y.data[i] * x.data[i] * x.data[i];
        }
        assert_true(fabsl(vector_dot(size, x.data, y.data) - dot) < 1e-14);
        assert_true(fabsl(vector_shared_square(size, y.data, x.data) - square) < 1e-14);

        Matrix expected = dense_sum(dense_scaled(0.3, x), -1.7, y);
        vector_combine(size, 0.3, x.data, -1.7, y.data);
        assert_dense_close(y, expected, 1e-15, "a combination");
        assert_margins_untouched(y);
        Matrix blank = dense_blank(&random, length, 1);
        vector_combine(size, 0.3, x.data, 0, blank.data);
        assert_dense_close(blank, dense_scaled(0.3, x), 0, "a multiple");
    }
}

/* A coarse problem as its cells give it, and as dense matrices. */
typedef struct {
    CoarseMap map;
    Matrix *cell_matrices;
    Matrix assembled; /* [H; D] */
} Coarse;

/* Cell c has unknown c, so that each is in some cell. Some further cells have nothing. */
static Coarse random_coarse(Random *random)
{
    enum { MOST_ENTRIES = 9 };
    int unknowns = random_int(random, 1, 70), flux_rows = random_int(random, 1, 70);
    int cells = unknowns + random_int(random, 0, 5);
    Coarse coarse = {{unknowns, flux_rows, cells, TEST_NEW(CoarseCell, cells),
                      TEST_NEW(int, area(MOST_ENTRIES, cells)), .entry_count = 0},
                     TEST_NEW(Matrix, cells),
                     dense_zeros(unknowns + flux_rows, unknowns)};
    for (int c = 0; c < cells; c++) {
        int values = random_int(random, c < unknowns, 4), fluxes = random_int(random, 0, 5);
        int *index = coarse.map.index + coarse.map.entry_count, stride = random_int(random, 1, 9);
        for (int i = 0; i < values + fluxes; i++)
            index[i] = i < values ? (c + i * stride) % unknowns
                                  : unknowns + random_int(random, 0, flux_rows - 1);
        Matrix w = dense_random(random, values + 3, values);
        Matrix own = dense_above(dense_inner(w, w), dense_random(random, fluxes, values));
        for (int j = 0; j < own.columns; j++)
            for (int i = 0; i < own.rows; i++)
                AT(coarse.assembled, index[i], index[j]) += AT(own, i, j);
        coarse.cell_matrices[c] = own;
        coarse.map.cells[c] = (CoarseCell){values, fluxes};
        coarse.map.entry_count += (size_t)own.rows;
    }
    return coarse;
}

enum { PIECES = 5 };

static bool factor(Random *random, const Coarse *coarse, NormalEquations *problem, Error *error)
{
    Piece pieces[PIECES];
    random_pieces(random, &coarse->map, true, pieces, PIECES);
    const Matrix *own = coarse->cell_matrices;
    for (int p = 0; p < PIECES; p++)
        for (size_t used = 0; used < pieces[p].length; own++) {
            matrix_copy(*own, matrix_at(pieces[p].data + used, own->rows, own->columns));
            used += area(own->rows, own->columns);
        }
    return normal_equations_factor(problem, pieces, error);
}

/* [move; flux] at the optimum, for the assembled loads [gradient; flux]. */
static Matrix dense_optimum(const Coarse *coarse, Matrix loads)
{
    int unknowns = coarse->map.unknowns, flux_rows = coarse->map.flux_rows;
    Matrix d = matrix_rows(coarse->assembled, unknowns, flux_rows);
    Matrix flux = matrix_rows(loads, unknowns, flux_rows);
    Matrix schur = dense_sum(matrix_rows(coarse->assembled, 0, unknowns), 1, dense_inner(d, d));
    Matrix gradient = dense_sum(matrix_rows(loads, 0, unknowns), 1, dense_inner(d, flux));
    Matrix move = dense_least_squares(schur, dense_scaled(-1, gradient), NULL);
    return dense_above(move, dense_sum(flux, 1, dense_product(d, move)));
}

static void check_pair_of_solves(Random *random, const Coarse *coarse, NormalEquations *problem)
{
    const CoarseMap *map = &coarse->map;
    double *state = dense_blank(random, (int)coarse_state_length(map), 1).data;
    Matrix total = dense_zeros(map->unknowns + map->flux_rows, 1);
    for (int solve = 0; solve < 2; solve++) {
        Piece loads[PIECES], results[PIECES];
        random_pieces(random, map, false, loads, PIECES);
        const int *index = map->index;
        for (int p = 0; p < PIECES; p++) {
            results[p] =
                (Piece){dense_blank(random, (int)loads[p].length, 1).data, loads[p].length};
            for (size_t i = 0; i < loads[p].length; i++)
                total.data[*index++] += loads[p].data[i];
        }
        Error error = {0};
        assert_true(
            normal_equations_solve(problem, solve == 0, loads, PIECES, state, results, &error));
        Matrix expected = dense_optimum(coarse, total);
        index = map->index;
        for (int p = 0; p < PIECES; p++)
            for (size_t i = 0; i < results[p].length; i++)
                assert_true(fabs(results[p].data[i] - expected.data[*index++]) < 1e-11);
    }
}

static void coarse_solves_match_a_dense_one(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    for (int trial = 0; trial < 30; trial++) {
        Coarse coarse = random_coarse(&random);
        NormalEquations *problem = normal_equations_create(&coarse.map);
        Error error = {0};
        assert_true(factor(&random, &coarse, problem, &error));
        check_pair_of_solves(&random, &coarse, problem);
        check_pair_of_solves(&random, &coarse, problem);
        normal_equations_destroy(problem);
        arena_reset(&test_arena);
    }
}

/* One cell with two values and a flux, whose [H; D] is `matrix`. Returns the shift. */
static double solve_small(bool is_pinned, double *matrix, double *load, double *result)
{
    CoarseMap map = {
        2, 1, 1, &(CoarseCell){2, 1}, (int[]){0, 1, 2}, 3, is_pinned, .pinned = (int[]){1}};
    NormalEquations *problem = normal_equations_create(&map);
    double *state = TEST_NEW(double, coarse_state_length(&map)), shift = NAN;
    Error error = {0};
    if (normal_equations_factor(problem, &(Piece){matrix, 6}, &error)) {
        assert_true(normal_equations_solve(problem, true, &(Piece){load, 3}, 1, state,
                                           &(Piece){result, 3}, &error));
        shift = normal_equations_outcome(problem, state).shift;
    } else {
        assert_non_null(strstr(error.message, "singular"));
    }
    normal_equations_destroy(problem);
    return shift;
}

static void singular_coarse_problems_are_anchored_shifted_or_refused(void **state)
{
    (void)state;
    /* The flux is 3 plus the difference of the values, and nothing holds their sum. */
    double floating[] = {0, 0, 1, 0, 0, -1}, load[] = {0, 0, 3}, result[3] = {0};
    assert_true(solve_small(true, floating, load, result) == 0);
    assert_true(result[0] == -3 && result[1] == 0 && result[2] == 0);
    double shift = solve_small(false, floating, load, result);
    assert_true(shift > 0 && shift < 1e-11 && fabs(result[0] - result[1] + 3) < 1e-10);
    assert_true(isnan(solve_small(false, (double[]){1, 2, 0, 2, 1, 0}, load, result)));
}

/* CG on the second differences tridiag(-1, 2, -1). */
static void run_cg(Random *random, int size, CgStep *steps)
{
    Matrix a = dense_scaled(2, dense_identity(size));
    for (int i = 1; i < size; i++)
        AT(a, i, i - 1) = AT(a, i - 1, i) = -1;
    Matrix residual = dense_random(random, size, 1), direction = residual;
    for (CgStep *step = steps; step < steps + size; step++) {
        Matrix image = dense_product(a, direction);
        double square = *dense_inner(residual, residual).data;
        step->alpha = square / *dense_inner(direction, image).data;
        residual = dense_sum(residual, -step->alpha, image);
        step->beta = *dense_inner(residual, residual).data / square;
        direction = dense_sum(residual, step->beta, direction);
    }
}

static void spectrum_widens_to_the_known_eigenvalues(void **state)
{
    (void)state;
    Random random = random_start(3, 0);
    for (int size = 1; size <= 25; size += 4) {
        CgStep *steps = TEST_NEW(CgStep, size);
        run_cg(&random, size, steps);
        Spectrum spectrum = {INFINITY, 0};
        for (int count = 1; count <= size; count++) {
            Spectrum wider = spectrum_estimate(steps, count);
            assert_true(wider.smallest <= spectrum.smallest + 1e-13);
            assert_true(wider.largest >= spectrum.largest - 1e-13);
            spectrum = wider;
        }
        double half_width = 2 * cos(M_PI / (size + 1));
        assert_true(fabs(spectrum.smallest - (2 - half_width)) < 1e-10);
        assert_true(fabs(spectrum.largest - (2 + half_width)) < 1e-10);
    }
    Spectrum none = spectrum_estimate(NULL, 0);
    assert_true(isnan(none.smallest) && isnan(none.largest));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_loops_match_plain_ones),
        cmocka_unit_test(coarse_solves_match_a_dense_one),
        cmocka_unit_test(singular_coarse_problems_are_anchored_shifted_or_refused),
        cmocka_unit_test(spectrum_widens_to_the_known_eigenvalues),
    };
    return cmocka_run_group_tests(tests, use_one_blas_thread, free_test_arena);
}
