#include "test_layout_support.h"

#include "layout/classes.h"
#include "layout/partition.h"

static void gauss_rules_integrate_polynomials(void **state)
{
    (void)state;
    for (int count = 1; count <= 300; count += 1 + count / 20 * 9) {
        Rule rule;
        assert_true(rule_gauss(&rule, count, &test_arena));
        for (int i = 0; i < count; i++)
            assert_true(rule.node[i] > (i ? rule.node[i - 1] : 0) && rule.node[i] < 1);
        for (int degree = 0; degree < 2 * count; degree++) {
            double sum = 0;
            for (int i = 0; i < count; i++)
                sum += rule.weight[i] * pow(rule.node[i], degree) / count;
            assert_true(fabs(sum * (degree + 1) - 1) < 1e-14 * count);
        }
    }
}

/* The rows of cell 0's ports of one kind on one face. */
static Matrix mixing_of(const Collocation *collocation, RowKind kind, int points)
{
    Port ports[MAX_PORTS];
    int count = collocation_ports(collocation, 0, ports);
    for (int i = 0; i < count; i++)
        if (ports[i].kind == kind)
            return matrix_at((double *)ports[i].mixing, ports[i].rows, points);
    return dense_zeros(0, points);
}

static void check_moments(int dimension, int points, int degree)
{
    SpacePlan plan = {.method = METHOD_NN, .points = points, .coarse_degree = degree};
    const Collocation *collocation =
        collocation_balanced(test_grid(dimension, (int[]){2, 1, 1}), &plan, &test_arena);
    Stencil stencil;
    assert_true(collocation_stencil(collocation, 0, &test_arena, &stencil));
    assert_true(collocation_sample_faces(collocation, &stencil, true, &test_arena));
    const Patch *face = &stencil.face_points[1];
    Matrix coarse = mixing_of(collocation, COARSE_VALUES, face->count);
    Matrix fine = mixing_of(collocation, FINE_VALUES, face->count), all = dense_above(coarse, fine);
    assert_dense_close(dense_inner(all, all), dense_identity(face->count), 1e-13, "MᵀM");
    assert_dense_close(mixing_of(collocation, COARSE_FLUXES, face->count), coarse, 0, "coarse");
    assert_dense_close(mixing_of(collocation, FINE_FLUXES, face->count), fine, 0, "fine");

    /* The coarse moments are as many as the monomials up to the degree, and hold all of each. */
    int monomials = 0;
    for (int m = 0; m <= degree && m < points; m++)
        for (int n = 0; m + n <= degree && n < (dimension == 3 ? points : 1); n++, monomials++) {
            Matrix values = dense_zeros(face->count, 1);
            for (int i = 0; i < face->count; i++)
                values.data[i] = sqrt(face->weight[i]) * pow(face->offset[1][i], m) *
                                 (n ? pow(face->offset[2][i], n) : 1);
            assert_dense_close(dense_product(fine, values), dense_zeros(fine.rows, 1),
                               1e-12 * dense_largest(values), "a polynomial's fine moments");
        }
    assert_int_equal(coarse.rows, monomials);
}

static void moments_are_orthogonal_and_split_by_degree(void **state)
{
    (void)state;
    for (int degree = 0; degree <= 4; degree++) {
        for (int points = 3; points <= 40; points += 1 + points / 3)
            check_moments(2, points, degree);
        for (int points = 3; points <= 7; points += 2)
            check_moments(3, points, degree);
    }
}

/* Partitions all cells, and returns the part of each. */
static int *partition(const Decomposition *grid, const double *weights, int parts, int *first)
{
    int count = decomposition_cells(grid);
    int *cells = TEST_NEW(int, count), *part_of = TEST_NEW(int, count);
    for (int cell = 0; cell < count; cell++) {
        cells[cell] = cell;
        part_of[cell] = -1;
    }
    assert_true(partition_cells(grid, cells, count, (Shares){parts, weights, NULL}, first));
    assert_int_equal(first[0], 0);
    assert_int_equal(first[parts], count);
    for (int part = 0; part < parts; part++)
        for (int i = first[part]; i < first[part + 1]; i++) {
            assert_int_equal(part_of[cells[i]], -1);
            part_of[cells[i]] = part;
        }
    return part_of;
}

static int cut_faces(const int *counts, const int *part_of)
{
    int cut = 0;
    for (int cell = 0; cell < counts[0] * counts[1]; cell++)
        cut += (cell % counts[0] > 0 && part_of[cell] != part_of[cell - 1]) +
               (cell >= counts[0] && part_of[cell] != part_of[cell - counts[0]]);
    return cut;
}

static void partitions_are_complete_weighted_and_compact(void **state)
{
    (void)state;
    enum { MOST_PARTS = 24 };
    Random random = random_start(1, 0);
    for (int trial = 0; trial < 150; trial++) {
        int counts[2], parts = random_int(&random, 1, MOST_PARTS), first[MOST_PARTS + 1];
        for (int axis = 0; axis < 2; axis++)
            counts[axis] = random_int(&random, 1, 40);
        double weights[MOST_PARTS], total = 0, square_perimeters = 0;
        for (int part = 0; part < parts; part++)
            total += weights[part] = trial % 2 ? random_uniform(&random, 0.5, 4) : 1;
        const int *part_of =
            partition(test_grid(2, counts), trial % 2 ? weights : NULL, parts, first);
        for (int part = 0; part < parts; part++) {
            int size = first[part + 1] - first[part];
            assert_true(fabs(size - counts[0] * counts[1] * weights[part] / total) < 1 + 1e-9);
            square_perimeters += 4 * sqrt(size);
        }
        /* Each cut face is in two perimeters. */
        assert_true(2 * cut_faces(counts, part_of) <= 1.25 * square_perimeters);
        arena_reset(&test_arena);
    }
}

static void parts_have_even_costs(void **state)
{
    (void)state;
    enum { SIDE = 30, CELLS = SIDE * SIDE, MOST_PARTS = 12, DEAREST = 9 };
    Random random = random_start(7, 0);
    const Decomposition *grid = test_grid(2, (int[]){SIDE, SIDE});
    for (int parts = 2; parts <= MOST_PARTS; parts++) {
        int cells[CELLS], first[MOST_PARTS + 1];
        double costs[CELLS], total = 0;
        for (int cell = 0; cell < CELLS; cell++) {
            cells[cell] = cell;
            total += costs[cell] = cell % SIDE < 8 ? random_int(&random, 1, DEAREST) : 1;
        }
        assert_true(partition_cells(grid, cells, CELLS, (Shares){parts, NULL, costs}, first));
        for (int part = 0; part < parts; part++) {
            double own = 0;
            for (int i = first[part]; i < first[part + 1]; i++)
                own += costs[cells[i]];
            assert_true(fabs(own - total / parts) <= DEAREST);
        }
    }
}

/* The cells are oblong, which must not matter. */
static void a_square_of_cells_is_cut_into_squares(void **state)
{
    (void)state;
    int counts[] = {16, 16}, first[65];
    for (int side = 1; side <= 8; side *= 2)
        assert_int_equal(
            cut_faces(counts, partition(test_grid(2, counts), NULL, side * side, first)),
            2 * 16 * (side - 1));
}

static void points_are_located_in_their_cells(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    const Decomposition *grid = test_grid(3, (int[]){5, 3, 4});
    for (int cell = 0; cell < decomposition_cells(grid); cell++) {
        Frame frame = cell_frame(grid, cell);
        double point[MAX_DIMENSION];
        for (int axis = 0; axis < MAX_DIMENSION; axis++)
            point[axis] = frame.centre[axis] +
                          random_uniform(&random, -0.499, 0.499) / frame.to_local[axis][axis];
        assert_int_equal(decomposition_locate(grid, point), cell);
    }
    assert_int_equal(decomposition_locate(grid, (double[]){-1.001, 0.3, 2}), 0);
    assert_int_equal(decomposition_locate(grid, (double[]){2, 1, 1e300}), 59);
}

static void check_order(const World *world, const Layout *layout, int *times_owned)
{
    const Layout *root = &world->layouts[0];
    const int *all_cells = layout_order_all(root, &test_arena);
    assert_memory_equal(layout->owner, root->owner, (size_t)world->cells * sizeof(int));
    for (int position = 0; position < layout->count; position++) {
        int cell = layout->cells[position];
        times_owned[cell]++;
        assert_int_equal(layout->owner[cell], layout->rank);
        assert_int_equal(layout->position[cell], position);
        /* CHOLMOD's rank relies on this. */
        assert_int_equal(all_cells[root->rank_first[layout->rank] + position], cell);
    }
    int next = 0;
    for (int b = 0; b < layout->batch_count; b++) {
        Range batch = layout->batches[b];
        assert_int_equal(batch.first, next);
        assert_in_range(batch.end - batch.first, 1, world->batch_size);
        int *runs_of_class = TEST_NEW(int, layout->class_count);
        FOR_EACH_RUN (run, layout, batch) {
            assert_int_equal(++runs_of_class[run.class_index], 1);
            next += run.count;
        }
    }
    assert_int_equal(next, layout->count);
}

static void every_cell_is_in_one_batch_of_one_rank(void **state)
{
    (void)state;
    Random random = random_start(3, 0);
    for (int trial = 0; trial < 200; trial++) {
        const World *world = random_world(&random);
        int *times_owned = TEST_NEW(int, world->cells);
        for (int rank = 0; rank < world->ranks; rank++)
            check_order(world, &world->layouts[rank], times_owned);
        for (int cell = 0; cell < world->cells; cell++)
            assert_int_equal(times_owned[cell], 1);
        arena_reset(&test_arena);
    }
}

static bool have_equal_matrices(const World *world, int a, int b)
{
    if (world->plan.basis == BASIS_INDEPENDENT)
        return a == b;
    for (int axis = 0; axis < world->operators.dimension; axis++) {
        int count = world->counts[axis], i = a % count, j = b % count;
        bool are_inner = i > 0 && j > 0 && i < count - 1 && j < count - 1;
        if (i != j && (!are_inner || world->operators.regions->interior->varying_axes >> axis & 1U))
            return false;
        a /= count;
        b /= count;
    }
    return true;
}

static void check_classes(const World *world, const Layout *layout)
{
    for (int position = 0; position < layout->count; position++)
        for (int c = 0; c < layout->class_count; c++)
            assert_int_equal(
                layout->class_index[position] == c,
                have_equal_matrices(world, layout->cells[position], layout->classes[c].cell));
    if (world->plan.basis == BASIS_INDEPENDENT)
        return;
    unsigned varying = world->operators.regions->interior->varying_axes;
    int shapes = count_classes(world->collocation->decomposition, &world->operators, BASIS_SHARED);
    assert_in_range(layout->class_count, world->ranks == 1 ? shapes : 0, shapes);
    if (varying == 0)
        assert_in_range(shapes, 1, world->operators.dimension == 2 ? 9 : 27);
}

static void classes_hold_exactly_the_equal_cells(void **state)
{
    (void)state;
    Random random = random_start(4, 0);
    for (int trial = 0; trial < 200; trial++) {
        const World *world = random_world(&random);
        for (int rank = 0; rank < world->ranks; rank++)
            check_classes(world, &world->layouts[rank]);
        arena_reset(&test_arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gauss_rules_integrate_polynomials),
        cmocka_unit_test(moments_are_orthogonal_and_split_by_degree),
        cmocka_unit_test(partitions_are_complete_weighted_and_compact),
        cmocka_unit_test(parts_have_even_costs),
        cmocka_unit_test(a_square_of_cells_is_cut_into_squares),
        cmocka_unit_test(points_are_located_in_their_cells),
        cmocka_unit_test(every_cell_is_in_one_batch_of_one_rank),
        cmocka_unit_test(classes_hold_exactly_the_equal_cells),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
