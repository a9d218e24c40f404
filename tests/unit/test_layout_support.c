#include "test_layout_support.h"

const Decomposition *test_grid(int dimension, const int *counts)
{
    const Mesh *mesh =
        mesh_grid(dimension, (double[]){-1, 0.3, 2}, (double[]){2, 1, 7}, counts, &test_arena);
    assert_non_null(mesh);
    const Decomposition *grid = decomposition_create(mesh, false, &test_arena);
    assert_non_null(grid);
    return grid;
}

static void choose_discretization(World *world, Random *random, int longest)
{
    SpacePlan *plan = &world->plan;
    plan->scheme = random_int(random, 0, 1) ? SCHEME_PAPER : SCHEME_BALANCED;
    plan->method = (Method)random_int(random, METHOD_DDELM, METHOD_NN);
    plan->basis = random_int(random, 0, 3) ? BASIS_SHARED : BASIS_INDEPENDENT;
    plan->points = random_int(random, 3, 5);
    plan->coarse_degree = random_int(random, 0, 3);
    int dimension = plan->scheme == SCHEME_PAPER || random_int(random, 0, 3) ? 2 : 3;
    world->operators.dimension = dimension;
    world->operators.field_count = 1;
    world->operators.condition_count = random_int(random, 1, MAX_CONDITIONS);
    Region *region = world->operators.regions = TEST_NEW(Region, 1);
    region->boundary = arena_allocate(&test_arena, MAX_FACETS, sizeof *region->boundary);
    region->interior->varying_axes =
        random_int(random, 0, 1) ? 0 : (unsigned)random_int(random, 1, (1 << dimension) - 1);
    for (int axis = 0; axis < dimension; axis++)
        world->counts[axis] = random_int(random, 1, dimension == 2 ? longest : longest / 2);
    const Decomposition *grid = test_grid(dimension, world->counts);
    world->cells = decomposition_cells(grid);
    world->collocation = (plan->scheme == SCHEME_PAPER ? collocation_paper : collocation_balanced)(
        grid, plan, &test_arena);
    assert_non_null(world->collocation);
}

const World *random_world_of_up_to(Random *random, int ranks, int longest)
{
    World *world = TEST_NEW(World, 1);
    choose_discretization(world, random, longest);
    world->ranks = random_int(random, 1, ranks);
    world->batch_size = random_int(random, 1, 12);
    world->layouts = TEST_NEW(Layout, world->ranks);
    double *weights = random_int(random, 0, 1) ? TEST_NEW(double, world->ranks) : NULL;
    for (int rank = 0; weights && rank < world->ranks; rank++)
        weights[rank] = random_uniform(random, 0.05, 4);
    for (int rank = 0; rank < world->ranks; rank++) {
        LayoutRequest request = {.collocation = world->collocation,
                                 .operators = &world->operators,
                                 .plan = &world->plan,
                                 .rank = rank,
                                 .ranks = world->ranks,
                                 .rank_weights = weights,
                                 .batch_size = world->batch_size};
        assert_true(layout_create(&world->layouts[rank], &request, &test_arena));
    }
    return world;
}

const World *random_world(Random *random)
{
    return random_world_of_up_to(random, 9, 8);
}

bool whole_coarse_map(CoarseMap *map, const World *world)
{
    const int *cells = layout_order_all(world->layouts, &test_arena);
    return cells && coarse_map_create(map, world->layouts, cells, world->cells, &(Pins){0},
                                      (SharedPorts){0}, &test_arena);
}

void random_pieces(Random *random, const CoarseMap *map, bool of_matrices, Piece *pieces, int count)
{
    for (int p = 0, cell = 0; p < count; p++) {
        int end = p == count - 1 ? map->cell_count : random_int(random, cell, map->cell_count);
        size_t length = 0;
        for (; cell < end; cell++)
            length += area(map->cells[cell].values + map->cells[cell].fluxes,
                           of_matrices ? map->cells[cell].values : 1);
        pieces[p] = (Piece){dense_random(random, (int)length, 1).data, length};
    }
}
