/* Joined cells on seeded meshes, against the divergence theorem. */
#include "tests/unit/test_geometry_support.h"

#include "layout/decomposition.h"

/* A box of shaken blocks, some of them thin, with two materials. */
static const Mesh *shaken_mesh(Random *random, int dimension, uint64_t **labels)
{
    int along = dimension == 2 ? 30 : 8, counts[MAX_DIMENSION] = {along, along, along};
    double upper[MAX_DIMENSION] = {1, random_uniform(random, 0.1, 1), 0.7};
    Mesh *mesh = mesh_grid(dimension, (double[MAX_DIMENSION]){0}, upper, counts, &test_arena);
    for (size_t i = 0; i < area(mesh->vertex_count, dimension); i++) {
        double length = upper[i % (size_t)dimension], *x = &mesh->vertices[i];
        if (*x > 1e-9 && *x < length - 1e-9)
            *x += random_uniform(random, -0.2, 0.2) * length / along;
    }
    assert_true(mesh_finish(mesh, &test_arena));
    *labels = TEST_NEW(uint64_t, mesh->block_count);
    for (int b = 0; b < mesh->block_count; b++)
        (*labels)[b] = hypot(block_corner(mesh, b, 0)[0] - 0.5, block_corner(mesh, b, 0)[1]) < 0.3;
    return mesh;
}

static double wave(const Frame *frame, const Patch *patch, int i, int dimension, bool is_slope)
{
    double phase = 1;
    for (int x = 0; x < dimension; x++)
        phase += (x + 1) * 0.3 * patch->offset[x][i] / frame->width;
    return is_slope ? 0.3 * cos(phase) / frame->width : sin(phase);
}

static void assert_same_face(const Decomposition *cells, int cell, const Face *face,
                             const Patch *own, const Rule *rule)
{
    Face faces[MAX_FACES];
    int twin = cell_faces(cells, face->neighbour, faces) - 1;
    while (twin >= 0 && (faces[twin].neighbour != cell || faces[twin].joint.id != face->joint.id))
        twin--;
    Patch other;
    assert_true(twin >= 0);
    assert_true(cell_sample_face(cells, face->neighbour, twin, rule, &test_arena, &other));
    assert_int_equal(other.count, own->count);
    Frame here = cell_frame(cells, cell), there = cell_frame(cells, face->neighbour);
    for (int x = 0; x < decomposition_dimension(cells); x++)
        for (int i = 0; i < own->count; i++) {
            assert_within(here.centre[x] + own->offset[x][i], there.centre[x] + other.offset[x][i],
                          1e-14);
            assert_within(own->normal[x][i], -other.normal[x][i], 0);
        }
}

/* Returns its measure. */
static double assert_sound_cell(const Decomposition *cells, int cell, const Rule *rule)
{
    int dimension = decomposition_dimension(cells);
    Frame frame = cell_frame(cells, cell);
    Patch patch;
    double measure = 0, excess = 0;
    assert_true(cell_sample(cells, cell, rule, &test_arena, &patch));
    Binning binning;
    assert_true(cell_bin(cells, cell, rule, &test_arena, &binning));
    assert_int_equal(patch.count, binning.count);
    for (int i = 0; i < patch.count; i++) {
        double point[MAX_DIMENSION];
        for (int x = 0; x < dimension; x++)
            point[x] = frame.centre[x] + patch.offset[x][i];
        if (i % 16 == 0)
            assert_int_equal(decomposition_locate(cells, point), cell);
        measure += patch.measure[i];
        excess += patch.measure[i] * wave(&frame, &patch, i, dimension, true);
    }
    Face faces[MAX_FACES];
    for (int face = cell_faces(cells, cell, faces) - 1; face >= 0; face--) {
        assert_true(cell_sample_face(cells, cell, face, rule, &test_arena, &patch));
        for (int i = 0; i < patch.count; i++)
            excess -=
                patch.measure[i] * patch.normal[0][i] * wave(&frame, &patch, i, dimension, false);
        if (faces[face].neighbour > cell)
            assert_same_face(cells, cell, &faces[face], &patch, rule);
    }
    assert_within(excess * frame.width / measure, 0, dimension == 2 ? 1e-10 : 1e-6);
    return measure;
}

static void assert_sound(const Decomposition *cells, const uint64_t *labels)
{
    const Forest *forest = decomposition_forest(cells);
    int dimension = decomposition_dimension(cells);
    Rule rule;
    assert_true(rule_gauss(&rule, dimension == 2 ? 14 : 6, &test_arena));
    double measure = 0, whole = 1;
    for (int x = 0; x < dimension; x++)
        whole *= forest->mesh->upper[x];
    for (int cell = 0; cell < decomposition_cells(cells); cell++)
        measure += assert_sound_cell(cells, cell, &rule);
    assert_within(measure, whole, 1e-12);
    for (int leaf = 0; leaf < forest->leaf_count; leaf++)
        assert_int_equal(labels[forest->leaves[leaf].block],
                         labels[forest->leaves[cell_leaf(cells, leaf_cell(cells, leaf), 0)].block]);
}

static void cells_tile_the_mesh_and_integrate_it(void **state)
{
    (void)state;
    Random random = random_start(3, 0);
    for (int trial = 0; trial < 5; trial++) {
        uint64_t *labels;
        int dimension = trial < 4 ? 2 : 3;
        const Mesh *mesh = shaken_mesh(&random, dimension, &labels);
        Joining joining = {random_uniform(&random, 0.3, 0.6), dimension == 2 ? 1e-10 : 1e-6,
                           labels};
        const Decomposition *cells = decomposition_join(mesh, &joining, &test_arena);
        assert_in_range(decomposition_cells(cells), 2, 60);
        assert_sound(cells, labels);
        int *depths = TEST_NEW(int, decomposition_cells(cells));
        depths[0] = dimension == 2 ? 4 : 1;
        const Decomposition *finer =
            decomposition_refine(cells, &(Refinement){.depths = depths}, &test_arena);
        assert_sound(finer, labels);
        assert_true(cell_frame(finer, 0).width < 0.8 * cell_frame(cells, 0).width);
        for (int cell = 1; cell < decomposition_cells(finer); cell++)
            assert_in_range(cell_holder(cells, finer, cell) - cell_holder(cells, finer, cell - 1),
                            0, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(cells_tile_the_mesh_and_integrate_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
