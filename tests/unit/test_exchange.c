/* How cells and ranks agree on shared entries. The messages are passed within one process. */
#include "test_layout_support.h"

#include "coarse/coarse_map.h"
#include "kernels/vectors.h"

enum { TRIALS = 150, MOST_ROWS = 64, MOST_ENTRIES = MAX_FACES * MOST_ROWS };

/* Names each of a cell's entries of one kind by its port's key and its row there. */
static int list_entries(const World *world, int cell, RowKind kind, int *names)
{
    Port ports[MAX_PORTS];
    int count = collocation_ports(world->collocation, cell, ports), listed = 0;
    for (const Port *port = ports; port < ports + count; port++)
        for (int row = 0; port->kind == kind && row < port->rows * world->operators.condition_count;
             row++)
            names[listed++] = (int)port_key(port) * MOST_ROWS + row;
    return listed;
}

static size_t name_count(const World *world)
{
    return (size_t)decomposition_joints(world->collocation->decomposition) * PORT_PARTS * MOST_ROWS;
}

/* Terms of unlike sizes, so that another order of a sum gives other bits. */
static double term_of(int cell, int name)
{
    Random random = random_start((uint64_t)cell, (uint64_t)name);
    int exponent = random_int(&random, -6, 6);
    return ldexp(random_normal(&random), exponent);
}

typedef struct {
    Exchange exchange;
    int **names;      /* of each part's entries */
    double **vectors; /* the parts, then what each peer sent */
} Rank;

static Rank create_rank(const World *world, const Layout *layout, RowKind kind)
{
    Rank rank = {.names = TEST_NEW(int *, layout->batch_count)};
    assert_true(exchange_create(&rank.exchange, layout, world->collocation, kind, layout->batches,
                                layout->batch_count, &test_arena));
    rank.vectors = TEST_NEW(double *, layout->batch_count + rank.exchange.peer_count);
    for (int part = 0; part < layout->batch_count; part++) {
        Range batch = layout->batches[part];
        size_t length =
            layout_length(layout, kind == FINE_VALUES ? VECTOR_VALUES : VECTOR_FLUXES, batch);
        int *names = rank.names[part] = TEST_NEW(int, length), listed = 0;
        rank.vectors[part] = TEST_NEW(double, length);
        for (int position = batch.first; position < batch.end; position++) {
            int cell = layout->cells[position];
            for (int end = listed + list_entries(world, cell, kind, names + listed); listed < end;
                 listed++)
                rank.vectors[part][listed] = term_of(cell, names[listed]);
        }
        assert_int_equal(listed, length);
        assert_int_equal(rank.exchange.gathers[part].length, length);
    }
    return rank;
}

static double *run_gather(Random *random, const Rank *rank, const Gather *gather)
{
    const double **sources = TEST_NEW(const double *, gather->source_count);
    for (int i = 0; i < gather->source_count; i++) {
        sources[i] = rank->vectors[gather->sources[i]];
        assert_non_null(sources[i]);
    }
    double *sum = dense_blank(random, (int)gather->length, 1).data;
    vector_gather(gather, sources, sum);
    return sum;
}

static void send_messages(Random *random, Rank *ranks, int sender)
{
    const Exchange *exchange = &ranks[sender].exchange;
    for (const Peer *to = exchange->peers; to < exchange->peers + exchange->peer_count; to++) {
        Rank *receiver = &ranks[to->rank];
        int receipts = 0;
        for (int p = 0; p < receiver->exchange.peer_count; p++) {
            if (receiver->exchange.peers[p].rank != sender)
                continue;
            assert_int_equal(receiver->exchange.peers[p].incoming_length, to->outgoing.length);
            receiver->vectors[receiver->exchange.part_count + p] =
                run_gather(random, &ranks[sender], &to->outgoing);
            receipts++;
        }
        assert_int_equal(receipts, 1);
    }
}

typedef struct {
    double sum;
    int copies;
} Total;

static const Total *add_in_order_of_cells(const World *world, RowKind kind)
{
    Total *totals = TEST_NEW(Total, name_count(world));
    for (int cell = 0; cell < world->cells; cell++) {
        int names[MOST_ENTRIES], count = list_entries(world, cell, kind, names);
        for (int i = 0; i < count; i++) {
            totals[names[i]].sum += term_of(cell, names[i]);
            totals[names[i]].copies++;
        }
    }
    return totals;
}

static void check_sums(Random *random, const Rank *rank, const Total *totals)
{
    for (int part = 0; part < rank->exchange.part_count; part++) {
        const Gather *gather = &rank->exchange.gathers[part];
        const double *sums = run_gather(random, rank, gather);
        double *shares = dense_blank(random, (int)gather->length, 1).data;
        vector_shares(gather, shares);
        for (size_t i = 0; i < gather->length; i++) {
            Total total = totals[rank->names[part][i]];
            assert_true(total.copies == 2 || total.copies == 4);
            assert_true(sums[i] == total.sum);
            assert_true(shares[i] == 1.0 / total.copies);
        }
    }
}

static void every_copy_gets_the_same_sum(void **state)
{
    (void)state;
    Random random = random_start(1, 0);
    for (int trial = 0; trial < 2 * TRIALS; trial++) {
        const World *world = random_world(&random);
        RowKind kind = trial % 2 ? FINE_FLUXES : FINE_VALUES;
        Rank *ranks = TEST_NEW(Rank, world->ranks);
        for (int rank = 0; rank < world->ranks; rank++)
            ranks[rank] = create_rank(world, &world->layouts[rank], kind);
        for (int rank = 0; rank < world->ranks; rank++)
            send_messages(&random, ranks, rank);
        const Total *totals = add_in_order_of_cells(world, kind);
        for (int rank = 0; rank < world->ranks; rank++)
            check_sums(&random, &ranks[rank], totals);
        arena_reset(&test_arena);
    }
}

/* A port's row on a function without symmetries. */
static double sample_row(const Stencil *stencil, const Port *port, int row, int dimension)
{
    const Patch *face = &stencil->face_points[port->face];
    double sum = 0;
    for (int i = 0; i < face->count; i++) {
        double phase = 0;
        for (int axis = 0; axis < dimension; axis++)
            phase += (axis + 1.7) * (stencil->frame.centre[axis] + face->offset[axis][i]);
        sum += port->mixing[row + i * port->rows] * sin(phase);
    }
    return port->factor * sum;
}

static void check_ports(const World *world, int cell, Total *seen)
{
    Stencil stencil;
    Port ports[MAX_PORTS];
    assert_true(collocation_stencil(world->collocation, cell, &test_arena, &stencil));
    assert_true(collocation_sample_faces(world->collocation, &stencil, true, &test_arena));
    int count = collocation_ports(world->collocation, cell, ports);
    for (const Port *port = ports; port < ports + count; port++)
        for (int row = 0; row < port->rows; row++) {
            Total *other =
                &seen[2 * (port_key(port) * MOST_ROWS + row) + (port->kind > FINE_VALUES)];
            double value = sample_row(&stencil, port, row, world->operators.dimension);
            assert_true(other->copies == 0 || fabs(value - other->sum) < 1e-11);
            assert_in_range(other->copies, 0, port->joint.cell_count - 1);
            assert_int_equal(port->joint.cells[other->copies], cell);
            *other = (Total){value, other->copies + 1};
        }
}

static void ports_with_one_key_measure_the_same_thing(void **state)
{
    (void)state;
    Random random = random_start(2, 0);
    for (int trial = 0; trial < TRIALS; trial++) {
        const World *world = random_world(&random);
        Total *seen = TEST_NEW(Total, 2 * name_count(world));
        for (int cell = 0; cell < world->cells; cell++)
            check_ports(world, cell, seen);
        arena_reset(&test_arena);
    }
}

static void check_coarse_numbers(const World *world, const CoarseMap *map, bool of_fluxes)
{
    int *number = TEST_NEW(int, name_count(world)), distinct = 0;
    int first = of_fluxes ? map->unknowns : 0, count = of_fluxes ? map->flux_rows : map->unknowns;
    int *uses = TEST_NEW(int, count);
    const int *index = map->index;
    const CoarseCell *cell = map->cells;
    for (const Layout *layout = world->layouts; layout < world->layouts + world->ranks; layout++)
        for (int position = 0; position < layout->count; position++, cell++) {
            int names[MOST_ENTRIES];
            int listed = list_entries(world, layout->cells[position],
                                      of_fluxes ? COARSE_FLUXES : COARSE_VALUES, names);
            assert_int_equal(listed, of_fluxes ? cell->fluxes : cell->values);
            for (int i = 0; i < listed; i++) {
                int found = index[(of_fluxes ? cell->values : 0) + i] - first;
                assert_true(found >= 0 && found < count);
                if (uses[found]++ == 0) {
                    assert_int_equal(number[names[i]], 0);
                    number[names[i]] = found + 1;
                    distinct++;
                }
                assert_int_equal(number[names[i]], found + 1);
            }
            index += cell->values + cell->fluxes;
        }
    assert_int_equal(distinct, count);
    assert_int_equal(index - map->index, map->entry_count);
}

static void coarse_map_numbers_each_shared_entry_once(void **state)
{
    (void)state;
    Random random = random_start(3, 0);
    for (int trial = 0; trial < TRIALS; trial++) {
        const World *world = random_world(&random);
        CoarseMap map;
        assert_true(whole_coarse_map(&map, world));
        check_coarse_numbers(world, &map, false);
        check_coarse_numbers(world, &map, true);
        /* A rank sizes its children's messages without having ordered their cells. */
        for (int rank = 0; rank < world->ranks; rank++) {
            const Layout *layout = &world->layouts[rank];
            assert_int_equal(
                coarse_volume(&world->layouts[world->ranks - 1], (Range){rank, rank + 1}).entries,
                layout->start[VECTOR_COARSE][layout->count]);
        }
        arena_reset(&test_arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_copy_gets_the_same_sum),
        cmocka_unit_test(ports_with_one_key_measure_the_same_thing),
        cmocka_unit_test(coarse_map_numbers_each_shared_entry_once),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
