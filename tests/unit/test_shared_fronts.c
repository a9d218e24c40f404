/* All ranks' parts of a spread coarse problem in one process, against CHOLMOD. */
#include "coarse/coarse.h"
#include "coarse/strips.h"
#include "test_layout_support.h"

typedef struct {
    Coarse **problems; /* by rank */
    Piece *matrices, *loads, *results;
    int split_fronts;
} Ranks;

/* A front, with its inverse and its contribution block whole. */
typedef struct Node Node;
struct Node {
    const SharedFront *front;
    Matrix inverse, contribution, halfway;
    Node *children[2];
};

static Piece piece_of(Matrix a)
{
    return (Piece){dense_copy(a).data, area(a.rows, a.columns)};
}

/* [H; D] of each of a rank's cells, with a definite H. */
static Piece random_matrices(Random *random, const CoarseMap *map)
{
    size_t length = 0;
    for (const CoarseCell *cell = map->cells; cell < map->cells + map->cell_count; cell++)
        length += area(cell->values + cell->fluxes, cell->values);
    double *data = TEST_NEW(double, length + 1), *next = data;
    for (const CoarseCell *cell = map->cells; cell < map->cells + map->cell_count; cell++) {
        Matrix root = dense_random(random, cell->values, cell->values);
        Matrix own =
            dense_above(dense_sum(dense_inner(root, root), 1, dense_identity(cell->values)),
                        dense_random(random, cell->fluxes, cell->values));
        matrix_copy(own, matrix_at(next, own.rows, own.columns));
        next += area(own.rows, own.columns);
    }
    return (Piece){data, length};
}

static Matrix zeros_like(Matrix shape)
{
    return dense_zeros(shape.rows, shape.columns);
}

static void assemble(const Node *node, Matrix *panels, Matrix *contributions)
{
    for (int s = 0; s < node->front->strip_count; s++) {
        panels[s] = zeros_like(strip_panel(node->front, s, NULL));
        contributions[s] = zeros_like(strip_contribution(node->front, s, NULL));
    }
    for (int c = 0; c < 2; c++) {
        const SharedFront *child = node->children[c]->front;
        for (const Parcel *p = child->parcels; p < child->parcels + child->parcel_count; p++) {
            Range from = child->strips[p->from].rows;
            assert_true(range_holds(from, child->pivots + p->rows.first) &&
                        range_holds(from, child->pivots + p->rows.end - 1));
            Matrix rows = matrix_columns(node->children[c]->contribution, 0, p->rows.end);
            strip_add_parcel(child, p, matrix_rows(rows, p->rows.first, range_size(p->rows)),
                             panels[p->to], contributions[p->to]);
        }
    }
}

static void place(Matrix strip, int top, Matrix whole)
{
    matrix_copy(strip, matrix_rows(matrix_columns(whole, 0, strip.columns), top, strip.rows));
}

static void factor_strips(Node *node)
{
    const SharedFront *front = node->front;
    Matrix *panels = TEST_NEW(Matrix, front->strip_count + 1);
    Matrix *contributions = TEST_NEW(Matrix, front->strip_count + 1);
    assemble(node, panels, contributions);
    node->inverse = dense_zeros(front->rows, front->pivots);
    node->contribution = dense_zeros(front->rows - front->pivots, front->rows - front->pivots);
    for (int s = 0; s < front->strip_count; s++) {
        assert_true(range_holds(front->members, front->strips[s].rank));
        for (int j = 0; j < min_int(s, front->pivot_strips); j++)
            strip_eliminate(front, s, panels[s], j, panels[j]);
        assert_true(s >= front->pivot_strips || strip_finish(front, s, panels[s]));
        for (int j = front->pivot_strips; j <= s; j++)
            strip_contribute(front, panels[s], j, panels[j], contributions[s]);
        Matrix inverse = zeros_like(panels[s]);
        strip_invert(front, s, panels, inverse);
        place(inverse, front->strips[s].rows.first, node->inverse);
        if (s >= front->pivot_strips)
            place(contributions[s], front->strips[s].rows.first - front->pivots,
                  node->contribution);
    }
}

/* Each front is taken from the last of its ranks, so that the ranks must agree. */
static Node *factor(Ranks *ranks, Range range)
{
    Node *node = TEST_NEW(Node, 1);
    Coarse *last = ranks->problems[range.end - 1];
    node->front = coarse_shared_front(last);
    while (range_size(node->front->ranks) < range_size(range))
        node->front = node->front->parent;
    assert_true(range_holds(range, node->front->members.first) &&
                range_holds(range, node->front->members.end - 1));
    if (range_size(range) == 1) {
        for (int step = 0; step < coarse_factor_tree(last).count; step++)
            assert_true(
                coarse_factor(last, step, &ranks->matrices[range.first], &test_arena, &(Error){0}));
        node->contribution = coarse_contribution(last);
        return node;
    }
    for (int c = 0; c < 2; c++)
        node->children[c] = factor(ranks, half_of_ranks(range, c));
    factor_strips(node);
    ranks->split_fronts += node->front->pivot_strips > 2 && node->front->rows > node->front->pivots;
    return node;
}

static double *new_state(const Coarse *problem)
{
    return TEST_NEW(double, coarse_state_length(coarse_map(problem)) + 1);
}

/* Leaves the update in the rows of `halfway` after the pivots. */
static void go_forward(const Ranks *ranks, Node *node)
{
    const SharedFront *front = node->front;
    Matrix loads = node->halfway = dense_zeros(front->rows, 1);
    if (!node->children[0]) {
        Coarse *problem = ranks->problems[front->head];
        coarse_load(problem, true, &ranks->loads[front->head], 1, new_state(problem));
        for (int step = 0; step < coarse_solve_tree(problem).count; step++)
            coarse_forward(problem, step);
        coarse_give_update(problem, loads.data);
        return;
    }
    for (int c = 0; c < 2; c++) {
        go_forward(ranks, node->children[c]);
        const SharedFront *child = node->children[c]->front;
        for (int row = child->pivots; row < child->rows; row++)
            loads.data[child->parent_rows[row - child->pivots]] +=
                node->children[c]->halfway.data[row];
    }
    Matrix product = dense_product(node->inverse, matrix_rows(loads, 0, front->pivots));
    for (int row = 0; row < front->rows; row++)
        loads.data[row] = (row < front->fluxes ? -1 : 1) * product.data[row] +
                          (row < front->pivots ? 0 : loads.data[row]);
}

static void go_backward(const Ranks *ranks, const Node *node, const double *above)
{
    const SharedFront *front = node->front;
    if (!node->children[0]) {
        Coarse *problem = ranks->problems[front->head];
        coarse_take_solution(problem, above);
        for (int step = coarse_solve_tree(problem).count - 1; step >= 0; step--)
            coarse_backward(problem, step);
        coarse_unload(problem, new_state(problem), &ranks->results[front->head], 1);
        return;
    }
    for (int row = front->pivots; above && row < front->rows; row++)
        node->halfway.data[row] = above[front->parent_rows[row - front->pivots]];
    place(dense_inner(node->inverse, node->halfway), 0, node->halfway);
    for (int c = 0; c < 2; c++)
        go_backward(ranks, node->children[c], node->halfway.data);
}

static void compare_with_cholmod(const World *world, const Pins *pins, const Ranks *ranks)
{
    Coarse *whole = coarse_analyse(world->layouts, pins, SPARSE_CHOLMOD, 0);
    Piece *expected = TEST_NEW(Piece, world->ranks);
    for (int rank = 0; rank < world->ranks; rank++)
        expected[rank] = piece_of(dense_zeros((int)ranks->loads[rank].length, 1));
    assert_true(coarse_factor(whole, 0, ranks->matrices, &test_arena, &(Error){0}));
    assert_true(coarse_solve(whole, true, ranks->loads, world->ranks, new_state(whole), expected,
                             &(Error){0}));
    for (int rank = 0; rank < world->ranks; rank++)
        for (size_t i = 0; i < expected[rank].length; i++)
            assert_true(fabs(ranks->results[rank].data[i] - expected[rank].data[i]) < 1e-10);
    coarse_destroy(whole);
}

/* One that ranks share, if there is any. */
static Pins shared_pin(const Layout *layout)
{
    SharedPorts ports;
    assert_true(shared_ports_find(&ports, layout, &test_arena));
    for (SharedPort *port = ports.items; port < ports.items + ports.count; port++)
        if (!port->is_flux)
            return (Pins){&port->key, .count = 1};
    return (Pins){0};
}

static void spread_solves_match_cholmod(void **state)
{
    (void)state;
    Random random = random_start(6, 0);
    int split_fronts = 0;
    for (int trial = 0; trial < 150; trial++, arena_reset(&test_arena)) {
        const World *world = random_world_of_up_to(&random, 9, trial % 2 ? 8 : 20);
        CoarseMap map;
        assert_true(whole_coarse_map(&map, world));
        if (world->ranks == 1 || map.unknowns == 0 || map.unknowns > 3000)
            continue;
        Pins pins = trial % 3 ? shared_pin(world->layouts) : (Pins){0};
        Ranks ranks = {TEST_NEW(Coarse *, world->ranks), TEST_NEW(Piece, world->ranks),
                       TEST_NEW(Piece, world->ranks), .results = TEST_NEW(Piece, world->ranks)};
        for (int rank = 0; rank < world->ranks; rank++) {
            ranks.problems[rank] = coarse_analyse(&world->layouts[rank], &pins, SPARSE_FRONTS, 0);
            const CoarseMap *own = coarse_map(ranks.problems[rank]);
            ranks.matrices[rank] = random_matrices(&random, own);
            ranks.loads[rank] = piece_of(dense_random(&random, (int)own->entry_count, 1));
            ranks.results[rank] = piece_of(dense_zeros((int)own->entry_count, 1));
        }
        Node *root = factor(&ranks, (Range){0, world->ranks});
        go_forward(&ranks, root);
        go_backward(&ranks, root, NULL);
        compare_with_cholmod(world, &pins, &ranks);
        split_fronts += ranks.split_fronts;
        for (int rank = 0; rank < world->ranks; rank++)
            coarse_destroy(ranks.problems[rank]);
    }
    assert_true(split_fronts >= 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(spread_solves_match_cholmod)};
    return cmocka_run_group_tests(tests, use_one_blas_thread, free_test_arena);
}
