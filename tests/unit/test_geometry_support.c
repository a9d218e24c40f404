#include "tests/unit/test_geometry_support.h"

#include <float.h>
#include <string.h>

static const Place HERE = {"shapes", 1, 1};

Shape polygon(const double *vertices, int count)
{
    double *copy = TEST_NEW(double, 2 * count);
    memcpy(copy, vertices, area(count, 2) * sizeof *copy);
    return (Shape){SHAPE_POLYGON, HERE, .vertices = copy, .vertex_count = count};
}

Shape rectangle(double x0, double y0, double x1, double y1)
{
    return (Shape){SHAPE_BOX, HERE, .lower = {x0, y0}, .upper = {x1, y1}};
}

Shape disk(double x, double y, double radius)
{
    return (Shape){SHAPE_DISK, HERE, .centre = {x, y}, .radius = radius};
}

static int shape_count(const Drawing *drawing)
{
    int count = 0;
    while (count < MOST_TEST_SHAPES && drawing->shapes[count].place.source)
        count++;
    return count;
}

Domain *try_domain(const Drawing *drawing, Error *error)
{
    static const char *names[MOST_TEST_SHAPES] = {"a", "b", "c", "d", "e", "f", "g"};
    const Shape *outline = drawing->shapes;
    Domain *domain = TEST_NEW(Domain, 1);
    *domain = (Domain){.place = HERE,
                       .dimension = outline->upper[2] > outline->lower[2] ? 3 : 2,
                       .outline = *outline,
                       .holes = outline + 1,
                       .hole_count = drawing->holes,
                       .regions = outline + 1 + drawing->holes,
                       .region_count = shape_count(drawing) - 1 - drawing->holes,
                       .region_names = names};
    return domain_from_shapes(domain, &test_arena, error) ? domain : NULL;
}

Domain *domain_of(const Drawing *drawing)
{
    Error error = {0};
    Domain *domain = try_domain(drawing, &error);
    assert_string_equal(error.message, "");
    return domain;
}

const Mesh *mesh_of(const Domain *domain, double width)
{
    Error error = {0};
    const Mesh *mesh = domain_mesh(domain, width, NULL, &test_arena, &error);
    assert_string_equal(error.message, "");
    return mesh;
}

/* Round numbers make shapes touch. */
static double random_length(Random *random, bool is_round, double low, double high)
{
    double length = random_uniform(random, low, high);
    return is_round ? ceil(8 * length) / 8 : length;
}

static Shape random_shape(Random *random, bool is_round, Point centre, double radius)
{
    int kind = random_int(random, 0, 2), count = random_int(random, 3, 10);
    if (kind == 0)
        return disk(centre.x, centre.y, radius);
    double height = random_length(random, is_round, 0.2 * radius, radius);
    if (kind == 1)
        return rectangle(centre.x - radius, centre.y - height, centre.x + radius,
                         centre.y + height);
    double vertices[20], direction = random_int(random, 0, 1) ? 1 : -1;
    for (int i = 0; i < count; i++) {
        double angle = direction * 2 * M_PI * (i + random_uniform(random, 0, 0.8)) / count;
        double reach = radius * random_uniform(random, 0.3, 1);
        vertices[area(i, 2)] = centre.x + reach * cos(angle);
        vertices[area(i, 2) + 1] = centre.y + reach * sin(angle);
    }
    return polygon(vertices, count);
}

Drawing random_drawing(Random *random)
{
    bool is_round = random_int(random, 0, 1);
    int holes = random_int(random, 0, 2), count = 1 + holes + random_int(random, 0, 3);
    Drawing drawing = {0};
    for (int i = 0, tries = 0; i < count && (i == 0 || tries < 100); tries++) {
        Drawing larger = drawing;
        Point centre = {0};
        if (i > 0) {
            centre.x = random_length(random, is_round, -1, 1);
            centre.y = random_length(random, is_round, -1, 1);
        }
        double radius = i == 0 ? 1 : random_length(random, is_round, 0.02, 0.6);
        larger.shapes[i] = random_shape(random, is_round, centre, radius);
        larger.holes = min_int(i, holes);
        if (try_domain(&larger, &(Error){0})) {
            drawing = larger;
            i++;
        }
    }
    return drawing;
}

Drawing placed(Drawing drawing, double scale, Point origin)
{
    for (int i = 0; i < shape_count(&drawing); i++) {
        Shape *shape = &drawing.shapes[i];
        double *vertices = TEST_NEW(double, 2 * shape->vertex_count + 1);
        for (int x = 0; x < 2; x++) {
            double shift = x ? origin.y : origin.x;
            shape->lower[x] = shift + scale * shape->lower[x];
            shape->upper[x] = shift + scale * shape->upper[x];
            shape->centre[x] = shift + scale * shape->centre[x];
            for (int v = 0; v < shape->vertex_count; v++)
                vertices[2 * v + x] = shift + scale * shape->vertices[2 * v + x];
        }
        shape->radius *= scale;
        shape->vertices = vertices;
    }
    return drawing;
}

static int filling_at(const Domain *domain, const double *point)
{
    bool held[MOST_TEST_SHAPES] = {0};
    for (int i = 0; i < domain_shape_count(domain); i++)
        held[i] = shape_depth(domain_shape(domain, i), domain->dimension, point) > 0;
    return domain_filling(domain, held);
}

static double distance_to_side(const Domain *domain, int side, const double *point)
{
    int outer = shape_side_count(&domain->outline, domain->dimension);
    if (side >= outer)
        return fabs(shape_depth(&domain->holes[side - outer], domain->dimension, point));
    if (domain->dimension == 3)
        return fabs(point[side / 2] - (side % 2 ? domain->upper : domain->lower)[side / 2]);
    Curve curve = shape_side(&domain->outline, side);
    return curve_distance(&curve, (Point){point[0], point[1]});
}

static void assert_facet_fits(const Domain *domain, const Mesh *mesh, int b, int f, double rounding)
{
    const Block *block = &mesh->blocks[b];
    double reference[] = {0.29, 0.29, 0.29}, point[MAX_DIMENSION] = {0}, nearest = INFINITY;
    reference[f / 2] = f % 2;
    block_point(mesh, b, reference, point);
    assert_true((block->neighbour[f] == NO_BLOCK) == (block->side[f] != NO_SIDE));
    if (block->side[f] != NO_SIDE) {
        assert_within(distance_to_side(domain, block->side[f], point), 0, rounding);
        return;
    }
    for (int c = 0; c < MAX_CORNERS; c++)
        for (int back = 0; back < 2 * mesh->dimension; back++) {
            double theirs[MAX_DIMENSION], same[MAX_DIMENSION] = {0};
            for (int a = 0; a < MAX_DIMENSION; a++)
                theirs[a] = a == back / 2 ? back % 2 : c >> a & 1 ? 0.29 : 0.71;
            block_point(mesh, block->neighbour[f], theirs, same);
            nearest = fmin(
                nearest, hypot(hypot(same[0] - point[0], same[1] - point[1]), same[2] - point[2]));
        }
    assert_within(nearest, 0, rounding);
    if (mesh->blocks[block->neighbour[f]].region == block->region)
        return;
    nearest = INFINITY;
    for (int r = 0; r < domain->region_count; r++)
        nearest = fmin(nearest, fabs(shape_depth(&domain->regions[r], domain->dimension, point)));
    assert_within(nearest, 0, rounding);
}

void assert_mesh_fills(const Domain *domain, const Mesh *mesh)
{
    double extent = domain_extent(domain);
    double rounding = 16 * DBL_EPSILON * (extent + fabs(domain->lower[0]) + fabs(domain->lower[1]));
    Quality quality;
    assert_true(mesh_quality(mesh, &quality));
    assert_true(quality.worst > FOLDED_BLOCK);
    assert_within(quality.measure, domain->measure,
                  8 * rounding * pow(extent, mesh->dimension - 1));
    for (int b = 0; b < mesh->block_count; b++) {
        double middle[MAX_DIMENSION];
        block_point(mesh, b, (double[]){0.5, 0.5, 0.5}, middle);
        assert_int_equal(mesh->blocks[b].region, filling_at(domain, middle));
        for (int f = 0; f < 2 * mesh->dimension; f++)
            assert_facet_fits(domain, mesh, b, f, rounding);
    }
}

void assert_message(const Error *error, const char *fragment)
{
    if (!strstr(error->message, fragment))
        fail_msg("'%s' lacks '%s'", error->message, fragment);
}
