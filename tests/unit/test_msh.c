/* Mesh files: small ones with one fault each, and Gmsh's own of each kind of element. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "domain/labels.h"
#include "mesh/msh.h"
#include "tests/unit/test_geometry_support.h"

/* A unit square, and a clockwise triangle on its right side. */
static const char HOUSE[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    "$PhysicalNames\n2\n1 5 \"outer wall\"\n2 5 \"roof\"\n$EndPhysicalNames\n"
    "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n90 2 0.5 0\n$EndNodes\n"
    "$Elements\n8\n1 1 2 5 1 1 2\n2 1 2 5 1 2 90\n3 1 2 5 1 90 3\n"
    "4 1 2 5 1 3 4\n5 1 2 3 1 4 1\n6 1 2 8 1 2 3\n"
    "7 3 2 0 1 1 2 3 4\n8 2 2 5 2 2 3 90\n$EndElements\n";

static bool parse(const void *bytes, size_t size, NamedMesh *named, Error *error)
{
    MshFile file;
    return msh_file_parse("a.msh", bytes, size, &file, &test_arena, error) &&
           msh_build(&file, "a.msh", named, &test_arena, error);
}

static char *replaced(const char *text, const char *old, const char *new)
{
    const char *at = strstr(text, old);
    assert_non_null(at);
    char *result = TEST_NEW(char, strlen(text) + strlen(new) + 1);
    sprintf(result, "%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
    return result;
}

/* With the group of that name in use, if there is one. */
static Labels labels_with(const Grouping *grouping, const char *name)
{
    bool *used = TEST_NEW(bool, grouping->count + 1);
    for (int group = 0; group < grouping->count; group++)
        used[group] = strcmp(grouping->groups[group].name, name) == 0;
    Labels labels;
    if (!labels_choose(&labels, grouping, used, &test_arena))
        abort();
    return labels;
}

static void groups_become_sides_and_regions(void **state)
{
    (void)state;
    const char *forms[] = {
        HOUSE,
        replaced(replaced(HOUSE, "$MeshFormat\n", "\xEF\xBB\xBF$MeshFormat\r\n"), "l\"", "l\"\r"),
        replaced(HOUSE, "$Nodes", "$Comments\n$Nodes are next\n$EndComments\n$Nodes")};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        NamedMesh named = {0};
        if (!parse(forms[i], strlen(forms[i]), &named, &(Error){0}))
            abort();
        assert_int_equal(named.mesh->block_count, 7);
        assert_within(named.measure, 1.5, 1e-15);
        Labels sides = labels_with(&named.groupings[1], ""),
               regions = labels_with(&named.groupings[2], "");
        assert_ptr_equal(
            mesh_with_labels(&(MeshFile){named, .arena = &test_arena}, &sides, NO_SIDE, &regions),
            named.mesh);
        assert_int_equal(sides.count, 2);
        assert_string_equal(sides.names[0], "3");
        assert_string_equal(sides.names[1], "outer wall");
        assert_int_equal(regions.count, 1);
        assert_string_equal(regions.names[0], "roof");
        assert_int_equal(named.mesh->blocks[0].side[0], 0);
        assert_int_equal(named.mesh->blocks[0].region, 0);
        assert_int_equal(named.mesh->blocks[6].region, 1);
    }
}

/* A repeated solve knows its domain by the mesh's address. */
static void each_choice_among_overlapping_groups_has_its_own_mesh(void **state)
{
    (void)state;
    const char *text = replaced(HOUSE, "8 1 2 3\n", "8 1 1 2\n");
    MeshFile file = {.arena = &test_arena};
    if (!parse(text, strlen(text), &file.named, &(Error){0}))
        abort();
    Labels regions = labels_with(&file.named.groupings[2], "");
    Labels floor = labels_with(&file.named.groupings[1], "8");
    Labels wall = labels_with(&file.named.groupings[1], "outer wall");
    assert_string_equal(floor.names[1], "8");
    assert_string_equal(wall.names[1], "outer wall");
    assert_int_equal(wall.rest, NO_LABEL);
    const Mesh *first = mesh_with_labels(&file, &floor, 2, &regions);
    const Mesh *second = mesh_with_labels(&file, &wall, NO_SIDE, &regions);
    assert_int_equal(first->blocks[3].side[3], 2);
    assert_int_equal(second->blocks[3].side[3], 1);
    assert_ptr_equal(mesh_with_labels(&file, &floor, 2, &regions), first);
}

static void each_fault_is_named(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"$MeshFormat", "solid", "no Gmsh mesh"},
        {"2.2 0", "3 0", "version 3 "},
        {"90 2 0.5", "90 2 0,5", "a.msh:15:6: the mesh file is damaged: '0,5'"},
        {"90 2 0.5", "90 2 nan", "must be finite"},
        {"90 2 0.5", "4 2 0.5", "two nodes have the number 4"},
        {"$Nodes\n5", "$Nodes\n6", "shorter than its counts"},
        {"$Nodes\n5", "$Nodes\n4", "does not end where"},
        {"$Nodes\n5", "$Nodes\n99999999999", "the limit is"},
        {"2 3 90\n", "2 3 91\n", "element 8 has node 91"},
        {"8 2 2", "8 14 2", "pyramids of a higher order"},
        {"90 2 0.5", "90 0.5 0.5", "one of them is inverted"},
        {"90 2 0.5", "90 1 0.5", "element 8 at (1, 0) is degenerate"},
        {"1 2 3 4\n", "1 2 4 3\n", "element 7 is inverted"},
        {"90 2 0.5 0", "90 2 0.5 1", "surface in space"},
        {"6 1 2 8 1 2 3", "6 2 2 8 1 2 3 4", "more than two elements share"},
        {"8 2 2 5 2 2 3 90", "8 2 2 5 2 1 3 90", "not connected"},
        {"8 2 2 5 2 2 3 90", "8 9 2 5 2 2 3 90 2 3 90", "element 8 is inverted"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *text = replaced(HOUSE, cases[i][0], cases[i][1]);
        Error error = {0};
        assert_false(parse(text, strlen(text), &(NamedMesh){0}, &error));
        assert_message(&error, cases[i][2]);
    }
}

static void no_truncated_file_is_taken(void **state)
{
    (void)state;
    for (size_t size = 0; size + 1 < strlen(HOUSE); size++) {
        Error error = {0};
        assert_false(parse(HOUSE, size, &(NamedMesh){0}, &error));
        assert_message(&error, "truncated");
    }
}

static void put_big_endian(FILE *stream, uint64_t bits, int bytes)
{
    while (bytes-- > 0)
        fputc((int)(bits >> 8 * bytes & 0xFF), stream);
}

static void a_big_endian_file_is_read(void **state)
{
    (void)state;
    char *bytes;
    size_t size;
    FILE *stream = open_memstream(&bytes, &size);
    fputs("$MeshFormat\n2.2 1 8\n", stream);
    put_big_endian(stream, 1, 4);
    fputs("\n$EndMeshFormat\n$Nodes\n3\n", stream);
    const uint64_t two = 0x4000000000000000U;
    for (uint64_t node = 1; node <= 3; node++) {
        put_big_endian(stream, node, 4);
        for (uint64_t x = 0; x < 3; x++)
            put_big_endian(stream, x + 2 == node ? two : 0, 8);
    }
    fputs("\n$EndNodes\n$Elements\n4\n", stream);
    static const uint64_t numbers[] = {1, 3, 1, 1, 9, 1, 2, 2, 9, 2, 3,
                                       3, 9, 3, 1, 2, 1, 0, 4, 1, 2, 3};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        put_big_endian(stream, numbers[i], 4);
    fputs("\n$EndElements\n", stream);
    fclose(stream);
    NamedMesh named = {0};
    assert_true(parse(bytes, size, &named, &(Error){0}));
    assert_within(named.measure, 2, 1e-15);
    free(bytes);
}

/* A sector of a ring or its prism, with straight or round sides. */
static const char SECTOR[] =
    "Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {3, 0, 0};\n"
    "Point(4) = {3*Cos(0.5), 3*Sin(0.5), 0}; Point(5) = {2*Cos(0.5), 2*Sin(0.5), 0};\n"
    "Line(1) = {2, 3}; Line(3) = {4, 5};\n"
    "If (round) Circle(2) = {3, 1, 4}; Circle(4) = {5, 1, 2};\n"
    "Else Line(2) = {3, 4}; Line(4) = {5, 2}; EndIf\n"
    "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n"
    "Transfinite Curve{1:4} = 2; Transfinite Surface{1};\n"
    "If (!triangles) Recombine Surface{1}; EndIf\n"
    "If (dimension == 2) Physical Curve(1) = {1:4}; Physical Surface(1) = {1};\n"
    "Else\n"
    "  If (simplex) Extrude {0, 0, 1} { Surface{1}; Layers{1}; }\n"
    "  Else Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; } EndIf\n"
    "  Physical Surface(1) = {Surface{:}}; Physical Volume(1) = {1};\n"
    "EndIf\n";

typedef struct {
    int dimension, order;
    ElementForm form;
    bool is_incomplete, is_round;
} Sector;

static void assert_sector_read(Sector sector)
{
    char path[] = "/tmp/ddelm-test-XXXXXX.geo";
    int script = mkstemps(path, 4);
    dprintf(script, "dimension = %d; simplex = %d; triangles = %d; round = %d;\n%s",
            sector.dimension, sector.form == FORM_SIMPLEX, sector.form != FORM_CUBE,
            sector.is_round, SECTOR);
    dprintf(script, "Mesh.ElementOrder = %d; Mesh.SecondOrderIncomplete = %d;\n", sector.order,
            sector.is_incomplete);
    close(script);
    Domain domain = {0};
    Error error = {0};
    bool is_read = domain_from_file(&domain, path, &test_arena, &error);
    remove(path);
    assert_string_equal(error.message, "");
    assert_true(is_read && domain.file->named.order == sector.order);
    /* Tetrahedra cut the round sides along a diagonal, and so follow them less closely. */
    bool has_diagonals = sector.dimension == 3 && sector.form == FORM_SIMPLEX;
    if (sector.is_round)
        assert_within(domain.measure, 1.25, has_diagonals ? 1e-4 : 2 * pow(0.04, sector.order));
    /* A node that is taken for another would bend a straight element. */
    for (int b = 0; is_read && b < domain.mesh->block_count; b++)
        assert_true(sector.is_round || domain.mesh->blocks[b].degree == 1);
}

static void each_kind_of_element_keeps_its_shape(void **state)
{
    (void)state;
    for (int kind = 0; kind < 5; kind++) {
        int dimension = kind < 2 ? 2 : 3;
        ElementForm form = kind == 4 ? FORM_PRISM : kind % 2 ? FORM_SIMPLEX : FORM_CUBE;
        /* Gmsh would spend half a minute on tetrahedra of order 9. */
        int highest = dimension == 3 && form == FORM_SIMPLEX ? 6 : 9;
        assert_sector_read((Sector){dimension, highest, form, false, false});
        assert_sector_read((Sector){dimension, 4, form, false, true});
        assert_sector_read((Sector){dimension, 5, form, true, true});
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_become_sides_and_regions),
        cmocka_unit_test(each_choice_among_overlapping_groups_has_its_own_mesh),
        cmocka_unit_test(each_fault_is_named),
        cmocka_unit_test(no_truncated_file_is_taken),
        cmocka_unit_test(a_big_endian_file_is_read),
        cmocka_unit_test(each_kind_of_element_keeps_its_shape),
    };
    return cmocka_run_group_tests(tests, NULL, free_test_arena);
}
