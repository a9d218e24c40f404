/* The `domain` of a problem file. What makes shapes fit together is checked in src/domain. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "domain/mesh_file.h"
#include "input/formula_reader.h"
#include "input/keys.h"
#include "input/problem_parts.h"
#include "input/user_text.h"

static bool read_corners(Problem *problem, const Node *list, Shape *shape, Error *error)
{
    int dimension = problem->domain.dimension;
    const char *name = DOMAIN_KEYS[dimension == 2 ? RECTANGLE : BOX];
    if (list->kind != NODE_LIST || list->count != 2)
        return RAISE_AT(error, list->place, "a %s needs two corners, as in '%s: %s'", name, name,
                        dimension == 2 ? "[[x0, y0], [x1, y1]]" : "[[x0, y0, z0], [x1, y1, z1]]");
    if (list->first->kind == NODE_LIST && list->first->count == (dimension == 2 ? 3 : 2))
        return RAISE_AT(
            error, list->first->place, "a %s has corners of %d coordinates; with %zu, it is a '%s'",
            name, dimension, list->first->count, DOMAIN_KEYS[dimension == 2 ? BOX : RECTANGLE]);
    return read_point(problem, list->first, name, shape->lower, error) &&
           read_point(problem, list->first->next, name, shape->upper, error);
}

static bool read_polygon(Problem *problem, const Node *list, Shape *shape, Error *error)
{
    if (list->kind != NODE_LIST || list->count < 3)
        return RAISE_AT(error, list->place,
                        "a polygon needs three or more vertices, as in 'polygon: [[0, 0], [1, 0], "
                        "[0, 1]]'");
    double *first = ARENA_DOUBLES(&problem->arena, 2 * list->count), *vertex = first;
    if (!first)
        return RAISE_NO_MEMORY(error);
    for (const Node *item = list->first; item; item = item->next, vertex += 2)
        if (!read_point(problem, item, DOMAIN_KEYS[POLYGON], vertex, error))
            return false;
    shape->vertices = first;
    shape->vertex_count = (int)list->count;
    return true;
}

static bool read_disk(Problem *problem, const Node *map, Shape *shape, Error *error)
{
    const Section section = {"'disk'", "key", DISK_KEYS, DISK_KEY_COUNT, key_home};
    const Node *values[DISK_KEY_COUNT] = {0};
    if (map->kind == NODE_MAP && !section_read(&section, map, values, error))
        return false;
    if (!values[CENTER] || !values[RADIUS])
        return RAISE_AT(error, key_place(map),
                        "the disk has no '%s'; write 'disk: {center: [x, y], radius: r}'",
                        DISK_KEYS[values[CENTER] ? RADIUS : CENTER]);
    return read_point(problem, values[CENTER], DISK_KEYS[CENTER], shape->centre, error) &&
           read_constant(problem, values[RADIUS], DISK_KEYS[RADIUS], &shape->radius, error);
}

static bool read_shape(Problem *problem, int key, const Node *node, Shape *shape, Error *error)
{
    if (key == BOX && problem->domain.dimension == 2)
        return RAISE_AT(error, key_place(node),
                        "a box has three dimensions, but the domain has two; use 'rectangle'");
    if (key != BOX && problem->domain.dimension == 3)
        return RAISE_AT(error, key_place(node),
                        "a %s has two dimensions, but the domain has three; use 'box', or give the "
                        "domain as a mesh",
                        DOMAIN_KEYS[key]);
    ShapeKind kind = key == POLYGON ? SHAPE_POLYGON : key == DISK ? SHAPE_DISK : SHAPE_BOX;
    *shape = (Shape){.kind = kind, .place = node->place};
    return key == POLYGON ? read_polygon(problem, node, shape, error)
           : key == DISK  ? read_disk(problem, node, shape, error)
                          : read_corners(problem, node, shape, error);
}

/* The one of the first `count` keys that `map` has, or -1 with an error. */
static int only_shape(const char *label, const Node *map, const Node *const *values, int count,
                      const char *advice, Error *error)
{
    int found = -1;
    for (int key = 0; key < count; key++) {
        if (values[key] && found >= 0) {
            error_set_at(error, key_place(values[key]), "%s has both '%s' and '%s'; %s", label,
                         DOMAIN_KEYS[found], DOMAIN_KEYS[key], advice);
            return -1;
        }
        found = values[key] ? key : found;
    }
    if (found < 0)
        error_set_at(error, key_place(map), "%s has no shape; give it a %s", label,
                     list_names(DOMAIN_KEYS, (size_t)count).text);
    return found;
}

/* A hole or a region. */
static bool read_inner_shape(Problem *problem, const Node *map, const char *label, Shape *shape,
                             Error *error)
{
    const Section section = {label, "shape", DOMAIN_KEYS, SHAPE_KEY_COUNT, key_home};
    const Node *values[SHAPE_KEY_COUNT];
    if (!section_read(&section, map, values, error))
        return false;
    int key = only_shape(label, map, values, SHAPE_KEY_COUNT,
                         map->key && !text_same_word(map->key->text, DOMAIN_KEYS[HOLES])
                             ? "give each shape a region of its own"
                             : "put a dash before each hole",
                         error);
    return key >= 0 && read_shape(problem, key, values[key], shape, error);
}

static bool is_absent(const Node *node)
{
    return !node || node_is_empty(node) || (node->kind != NODE_SCALAR && node->count == 0);
}

static bool read_holes(Problem *problem, const Node *node, Error *error)
{
    if (is_absent(node))
        return true;
    /* A single hole needs no list. */
    bool is_list = node->kind == NODE_LIST;
    size_t count = is_list ? node->count : 1;
    Shape *holes = ARENA_NEW(&problem->arena, Shape, count);
    if (!holes)
        return RAISE_NO_MEMORY(error);
    problem->domain.holes = holes;
    problem->domain.hole_count = (int)count;
    const Node *item = is_list ? node->first : node;
    for (size_t i = 0; i < count; i++, item = item->next) {
        char label[LABEL_CAPACITY];
        snprintf(label, sizeof label, "hole%zu", i + 1);
        if (!read_inner_shape(problem, item, label, &holes[i], error))
            return false;
    }
    return true;
}

static bool check_region_name(const Node *regions, const Node *region, Error *error)
{
    const char *name = region->key->text;
    if (node_is_empty(region->key))
        return RAISE_AT(error, key_place(region), "this region has no name; give it one");
    for (const Node *earlier = regions->first; earlier != region; earlier = earlier->next)
        if (text_same_word(earlier->key->text, name))
            return section_refuse_duplicate(earlier, region, error);
    bool holds_shape =
        region->kind == NODE_MAP && region->first &&
        word_index(region->first->key->text, DOMAIN_KEYS, SHAPE_KEY_COUNT) < SHAPE_KEY_COUNT;
    return holds_shape || word_index(name, DOMAIN_KEYS, SHAPE_KEY_COUNT) == SHAPE_KEY_COUNT ||
           RAISE_AT(error, key_place(region),
                    "a region needs a name before its shape, as in 'core: {%s: ...}'", name);
}

static bool read_regions(Problem *problem, const Node *map, Error *error)
{
    if (is_absent(map))
        return true;
    if (map->kind != NODE_MAP)
        return RAISE_AT(error, map->place,
                        "'regions' gives each shape a name, without dashes, as in 'core: {disk: "
                        "{center: [0, 0], radius: 1}}'");
    Domain *domain = &problem->domain;
    Shape *regions = ARENA_NEW(&problem->arena, Shape, map->count);
    domain->regions = regions;
    domain->region_names = ARENA_NEW(&problem->arena, const char *, map->count);
    if (!regions || !domain->region_names)
        return RAISE_NO_MEMORY(error);
    for (const Node *item = map->first; item; item = item->next) {
        int index = domain->region_count++;
        char label[LABEL_CAPACITY];
        snprintf(label, sizeof label, "region '%s'", excerpt(item->key->text).text);
        domain->region_names[index] = arena_copy_string(&problem->arena, item->key->text);
        if (!domain->region_names[index])
            return RAISE_NO_MEMORY(error);
        if (!check_region_name(map, item, error) ||
            !read_inner_shape(problem, item, label, &regions[index], error))
            return false;
    }
    return true;
}

/* A mesh file's names may be in a legacy code page. One that is in none stays as it is. */
static bool decode_names(NamedMesh *named, Arena *arena, Error *error)
{
    for (int dimension = 0; dimension <= MAX_DIMENSION; dimension++)
        for (int i = 0; i < named->groupings[dimension].count; i++) {
            const char **name = &named->groupings[dimension].groups[i].name;
            char *text = text_decode("", *name, strlen(*name), &(Error){0});
            const char *copy = text ? arena_copy_string(arena, text) : *name;
            free(text);
            if (!copy)
                return RAISE_NO_MEMORY(error);
            *name = copy;
        }
    return true;
}

static bool read_mesh(Problem *problem, const Node *const *values, Problem *lender, Error *error)
{
    for (int key = HOLES; key <= REGIONS; key++)
        if (!is_absent(values[key]))
            return RAISE_AT(error, key_place(values[key]),
                            "a mesh has its own %s; remove '%s', and put them in the mesh file",
                            DOMAIN_KEYS[key], DOMAIN_KEYS[key]);
    if (!expect_scalar(values[MESH], DOMAIN_KEYS[MESH], "the name of a .msh or .geo file", error))
        return false;
    const char *name = values[MESH]->text, *slash = strrchr(problem->path, '/');
    size_t folder = slash && name[0] != '/' ? (size_t)(slash + 1 - problem->path) : 0;
    char *path = ARENA_NEW(&problem->arena, char, folder + strlen(name) + 1);
    if (!path)
        return RAISE_NO_MEMORY(error);
    stpcpy(mempcpy(path, problem->path, folder), name);
    if (lender && lender->domain.mesh && strcmp(lender->domain.mesh_path, path) == 0) {
        problem->lender = problem_share(lender->lender ? lender->lender : lender);
        problem->domain = problem->lender->domain;
        problem->domain.meshing_seconds = 0;
        return true;
    }
    Domain *domain = &problem->domain;
    return domain_from_file(domain, path, &problem->arena, error) &&
           decode_names(&domain->file->named, &problem->arena, error);
}

bool read_domain(Problem *problem, const Node *map, Problem *lender, Error *error)
{
    const Section section = {"'domain'", "key", DOMAIN_KEYS, DOMAIN_KEY_COUNT, key_home};
    const Node *values[DOMAIN_KEY_COUNT];
    if (!section_read(&section, map, values, error))
        return false;
    int key = only_shape(section.name, map, values, MESH + 1,
                         "keep one, and put other shapes under 'holes' or 'regions'", error);
    if (key < 0)
        return false;
    Domain *domain = &problem->domain;
    *domain = (Domain){.place = values[key]->place,
                       .dimension = key == BOX ? 3 : 2,
                       .max_seconds = problem->options.max_seconds};
    if (key == MESH)
        return read_mesh(problem, values, lender, error);
    return read_shape(problem, key, values[key], &domain->outline, error) &&
           read_holes(problem, values[HOLES], error) &&
           read_regions(problem, values[REGIONS], error) &&
           domain_from_shapes(domain, &problem->arena, error);
}
