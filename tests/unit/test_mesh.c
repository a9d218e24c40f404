/* Blocks' maps, the search for a point, and forests, on meshes that a known map bends. */
#include <string.h>

#include "mesh/elements.h"
#include "mesh/forest.h"
#include "tests/unit/test_geometry_support.h"

static const double ORIGIN[] = {0, 0, 0}, ONES[] = {1, 1, 1};
static const Place HERE = {.source = "test"};

/* A shear of degree 3, which keeps volumes. */
static void bend(int dimension, const double *from, double *to)
{
    to[0] = from[0];
    to[1] = from[1] + 0.8 * from[0] * (1 - from[0]);
    to[2] = dimension == 3 ? from[2] + 0.3 * from[0] * from[1] * from[1] : 0;
}

typedef struct {
    const Mesh *grid;
    Element *elements;
} Bent;

static void bend_bulge(const void *shapes, int element, const double *reference, double *bulge)
{
    const Bent *bent = shapes;
    int dimension = min_int(bent->grid->dimension, MAX_DIMENSION);
    double weights[MAX_CORNERS], flat[MAX_DIMENSION] = {0}, straight[MAX_DIMENSION] = {0};
    double image[MAX_DIMENSION];
    corner_weights(dimension, FORM_CUBE, reference, weights);
    for (int c = 0; c < 1 << dimension; c++) {
        const double *corner =
            bent->grid->vertices + area(bent->elements[element].corner[c], dimension);
        bend(dimension, corner, image);
        for (int x = 0; x < dimension; x++) {
            flat[x] += weights[c] * corner[x];
            straight[x] += weights[c] * image[x];
        }
    }
    bend(dimension, flat, image);
    for (int x = 0; x < dimension; x++)
        bulge[x] = image[x] - straight[x];
}

/* The bent unit square or cube. Each block's axes are swapped and reversed at random. */
static const Mesh *bent_mesh(int dimension, Random *random)
{
    const Mesh *grid = mesh_grid(dimension, ORIGIN, ONES, (int[]){3, 2, 2}, &test_arena);
    Bent bent = {grid, TEST_NEW(Element, grid->block_count)};
    double *vertices = TEST_NEW(double, 3 * grid->vertex_count);
    for (int v = 0; v < grid->vertex_count; v++)
        bend(dimension, grid->vertices + area(v, dimension), vertices + area(v, dimension));
    for (int b = 0; b < grid->block_count; b++) {
        int flips = random_int(random, 0, (1 << dimension) - 1);
        int turns = random_int(random, 0, dimension - 1);
        bent.elements[b].degree = 3;
        for (int c = 0; c < 1 << dimension; c++)
            bent.elements[b].corner[c] =
                grid->blocks[b]
                    .corner[((c << turns | c >> (dimension - turns)) ^ flips) % (1 << dimension)];
    }
    KeyTable none;
    int *origins;
    assert_true(key_table_create(&none, 1, &test_arena));
    ElementList list = {dimension, grid->block_count, bent.elements, vertices, false,
                        &none,     bend_bulge,        &bent};
    Mesh *mesh = blocks_from_elements(&list, &origins, &test_arena, &test_arena);
    assert_true(mesh_connect(mesh, HERE, &(Error){0}) && mesh_finish(mesh, &test_arena));
    return mesh;
}

static void random_point(Random *random, double low, double high, double *point)
{
    for (int a = 0; a < MAX_DIMENSION; a++)
        point[a] = random_uniform(random, low, high);
}

static void jacobians_are_the_maps_slopes(void **state)
{
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        Random random = random_start(1, (uint64_t)dimension);
        const Mesh *mesh = bent_mesh(dimension, &random);
        for (int b = 0; b < mesh->block_count; b++)
            for (int a = 0; a < dimension; a++) {
                Mapped (*map)(const Mesh *, int, const double *) =
                    b % 2 ? block_map : block_map_straight;
                double at[MAX_DIMENSION];
                random_point(&random, 0, 1, at);
                Mapped here = map(mesh, b, at);
                at[a] += 1e-5;
                Mapped ahead = map(mesh, b, at);
                at[a] -= 2e-5;
                Mapped behind = map(mesh, b, at);
                for (int x = 0; x < dimension; x++)
                    assert_within(here.jacobian[x][a], (ahead.offset[x] - behind.offset[x]) / 2e-5,
                                  1e-9);
            }
    }
}

static void a_bent_mesh_has_its_measure_and_bounds(void **state)
{
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        Random random = random_start(2, (uint64_t)dimension);
        const Mesh *mesh = bent_mesh(dimension, &random);
        Quality quality;
        assert_true(mesh_quality(mesh, &quality));
        assert_within(quality.measure, 1, 1e-14);
        assert_true(quality.worst > 0.5);
        /* The top is in the middle of a block. */
        assert_within(mesh->upper[1], 1.2, 1e-14);
        assert_within(mesh->lower[1], 0, 1e-14);
    }
}

static void a_dart_is_folded_at_its_dent(void **state)
{
    (void)state;
    Mesh *mesh = mesh_grid(2, ORIGIN, ONES, (int[]){1, 1}, &test_arena);
    double before = mesh_fingerprint(mesh);
    mesh->vertices[6] = mesh->vertices[7] = 0.25;
    Quality quality;
    assert_true(mesh_quality(mesh, &quality));
    assert_within(quality.worst, -0.8, 1e-15);
    assert_within(quality.worst_at[0], 0.25, 0);
    assert_within(quality.measure, 0.25, 1e-15);
    assert_true(mesh_fingerprint(mesh) != before);
}

static void points_are_found_inside_and_not_outside(void **state)
{
    (void)state;
    for (int dimension = 2; dimension <= 3; dimension++) {
        Random random = random_start(3, (uint64_t)dimension);
        const Mesh *mesh = bent_mesh(dimension, &random);
        double flat[MAX_DIMENSION], point[MAX_DIMENSION], reference[MAX_DIMENSION];
        int block;
        for (int trial = 0; trial < 400; trial++) {
            random_point(&random, -0.2, 1.2, flat);
            double beyond = 0, found[MAX_DIMENSION];
            for (int a = 0; a < dimension; a++) {
                flat[a] = trial % 2 ? fmin(1, fmax(0, flat[a])) : flat[a];
                beyond = fmax(beyond, fabs(flat[a] - 0.5) - 0.5);
            }
            bend(dimension, flat, point);
            bool is_inside = mesh_locate(mesh, point, &block, reference);
            assert_true(is_inside == (beyond <= 0) || (beyond > 0 && beyond < 0.005));
            block_point(mesh, block, reference, found);
            for (int x = 0; x < dimension; x++)
                assert_within(found[x], point[x], 1e-13 + 2 * dimension * beyond);
        }
        assert_false(mesh_locate(mesh, (double[]){NAN, 0.5, 0.5}, &block, reference));
        assert_false(mesh_locate(mesh, (double[]){0.5, 1e300, 0.5}, &block, reference));
    }
}

static bool splits_by_chance(const Leaf *leaf, int origin, const void *argument)
{
    (void)origin;
    return leaf->level < 4 && random_int(*(Random *const *)argument, 0, 5) == 0;
}

static const Forest *random_forest(int dimension, Random *random)
{
    const Forest *forest = forest_create(bent_mesh(dimension, random), &test_arena);
    for (int round = 0; round < 7 - dimension; round++)
        forest = forest_split(forest, splits_by_chance, &random, &test_arena);
    assert_true(forest->leaf_count > 4 * forest->mesh->block_count);
    return forest;
}

static void leaf_point(const Forest *forest, int number, const double *unit, double *point)
{
    const Leaf *leaf = &forest->leaves[number];
    double reference[MAX_DIMENSION];
    for (int a = 0; a < MAX_DIMENSION; a++)
        reference[a] = leaf_reference(leaf, a, unit[a]);
    block_point(forest->mesh, leaf->block, reference, point);
}

static void contact_point(const Forest *forest, int leaf, const Contact *contact, double *point)
{
    double unit[MAX_DIMENSION];
    memcpy(unit, contact->start, sizeof unit);
    for (int i = 0; i < forest->mesh->dimension - 1; i++)
        unit[contact->axis[i]] += (i ? 0.4 : 0.15) * contact->span[i];
    leaf_point(forest, leaf, unit, point);
}

static void assert_contact_returned(const Forest *forest, int leaf, const Contact *contact)
{
    Contact theirs[MAX_CONTACTS];
    int back = forest_contacts(forest, contact->neighbour, theirs) - 1;
    while (back > 0 && theirs[back].neighbour != leaf)
        back--;
    assert_int_equal(theirs[back].neighbour, leaf);
    assert_int_equal(theirs[back].facet, contact->neighbour_facet);
    int step = forest->leaves[leaf].level - forest->leaves[contact->neighbour].level;
    assert_true(forest->is_uneven || (step >= -1 && step <= 1));
    double own[MAX_DIMENSION] = {0}, other[MAX_DIMENSION] = {0};
    contact_point(forest, leaf, contact, own);
    contact_point(forest, contact->neighbour, &theirs[back], other);
    for (int x = 0; x < MAX_DIMENSION; x++)
        assert_within(own[x], other[x], 1e-14);
}

static void assert_tiles_its_mesh(const Forest *forest)
{
    int dimension = forest->mesh->dimension;
    double blocks = 0;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++) {
        Contact contacts[MAX_CONTACTS];
        double facets = 0, measure = 1, point[MAX_DIMENSION] = {0};
        int count = forest_contacts(forest, leaf, contacts);
        assert_in_range(count, 2 * dimension, MAX_CONTACTS);
        for (const Contact *contact = contacts; contact < contacts + count; contact++) {
            facets += fabs(contact->span[0] * (dimension == 3 ? contact->span[1] : 1));
            if (contact->neighbour != NO_LEAF)
                assert_contact_returned(forest, leaf, contact);
        }
        assert_within(facets, 2 * dimension, 1e-14);
        for (int a = 0; a < dimension; a++)
            measure *= leaf_size(&forest->leaves[leaf], a);
        blocks += measure;
        leaf_point(forest, leaf, (double[]){0.1, 0.9, 0.5}, point);
        assert_int_equal(forest_locate(forest, point, NULL), leaf);
    }
    assert_within(blocks, forest->mesh->block_count, 1e-12);
}

static void neighbours_in_a_forest_agree_point_by_point(void **state)
{
    (void)state;
    for (int seed = 0; seed < 6; seed++) {
        Random random = random_start(4, (uint64_t)seed);
        assert_tiles_its_mesh(random_forest(2 + seed % 2, &random));
    }
}

typedef struct {
    Random *random;
    int dimension;
} Chance;

/* Only the first block's leaves are cut often, which crowds their neighbours. */
static Cut cuts_by_chance(const Leaf *leaf, int origin, const void *argument)
{
    (void)origin;
    const Chance *chance = argument;
    if (leaf->level > 4 || random_int(chance->random, 0, leaf->block == 0 ? 1 : 9) > 0)
        return (Cut){.axis = UNCUT};
    return leaf_cut(leaf, random_int(chance->random, 0, chance->dimension - 1),
                    random_uniform(chance->random, 0.2, 0.8));
}

static void also_if_it_is_cut_anywhere_and_rebuilt_from_its_cuts(void **state)
{
    (void)state;
    for (int seed = 0; seed < 6; seed++) {
        Random random = random_start(6, (uint64_t)seed);
        Chance chance = {&random, 2 + seed % 2};
        const Forest *forest = forest_create(bent_mesh(chance.dimension, &random), &test_arena);
        for (int round = 0; round < 8; round++)
            forest = forest_cut(forest, cuts_by_chance, &chance, &test_arena);
        forest = forest_split(forest, splits_by_chance, &chance.random, &test_arena);
        assert_true(forest->leaf_count > 4 * forest->mesh->block_count);
        assert_tiles_its_mesh(forest);
        Cut *cuts = TEST_NEW(Cut, forest->node_count);
        forest_list_cuts(forest, cuts);
        const Forest *again = forest_from_cuts(forest->mesh, cuts, forest->node_count, HERE,
                                               &test_arena, &(Error){0});
        assert_int_equal(again->leaf_count, forest->leaf_count);
        assert_memory_equal(again->leaves, forest->leaves,
                            (size_t)forest->leaf_count * sizeof(Leaf));
    }
}

static void only_a_forests_own_leaves_rebuild_it(void **state)
{
    (void)state;
    Random random = random_start(5, 0);
    const Forest *forest = random_forest(2, &random);
    int count = forest->leaf_count;
    Error error = {0};
    Leaf *leaves = TEST_NEW(Leaf, count);
    memcpy(leaves, forest->leaves, (size_t)count * sizeof *leaves);
    assert_non_null(forest_from_leaves(forest->mesh, leaves, count, HERE, &test_arena, &error));
    assert_null(forest_from_leaves(forest->mesh, leaves, count - 1, HERE, &test_arena, &error));
    assert_message(&error, "do not tile");
    leaves[count / 2].lower[0] = leaves[count / 2].upper[0];
    assert_null(forest_from_leaves(forest->mesh, leaves, count, HERE, &test_arena, &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jacobians_are_the_maps_slopes),
        cmocka_unit_test(a_bent_mesh_has_its_measure_and_bounds),
        cmocka_unit_test(a_dart_is_folded_at_its_dent),
        cmocka_unit_test(points_are_found_inside_and_not_outside),
        cmocka_unit_test(neighbours_in_a_forest_agree_point_by_point),
        cmocka_unit_test(also_if_it_is_cut_anywhere_and_rebuilt_from_its_cuts),
        cmocka_unit_test(only_a_forests_own_leaves_rebuild_it),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
