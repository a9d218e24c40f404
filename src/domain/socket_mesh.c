/* The blocks within the sockets. Spokes run from each disk's centre to the grid's vertices on the
 * rim of its socket, and stations cut them into rings. */
#include "domain/assembly.h"
#include "domain/shape.h"
#include "domain/sockets.h"

/* A polynomial of this degree follows a third of a circle to rounding. */
enum { ARC_DEGREE = 14 };
/* A ring is at most so many times as large as the one inside it. */
static const double GROWTH = 1.7;
/* Of the smallest disk's radius: how far the square in its middle reaches. */
static const double HUB = 0.7;

/* The closed curve of the points radius × direction + scale × rim, around the centre. */
typedef struct {
    double radius, scale;
    int filling; /* of the ring inside it */
} Station;

typedef struct {
    const Sockets *sockets;
    const Socket *socket;
    GridBuilder *builder;
    int first[2], parts[2]; /* of the grid */
    int spoke_count, station_count;
    Station *stations; /* from the rim inwards; NULL while they are only counted */
    bool *held;
    int hole_side;
} Wheel;

/* Spokes go anticlockwise from the lower left corner. */
static void spoke_place(const Wheel *wheel, int spoke, int place[MAX_DIMENSION])
{
    int across = wheel->parts[0], up = wheel->parts[1];
    spoke %= wheel->spoke_count;
    bool is_returning = spoke >= across + up;
    spoke -= is_returning ? across + up : 0;
    int x = min_int(spoke, across), y = spoke - x;
    place[0] = is_returning ? across - x : x;
    place[1] = is_returning ? up - y : y;
    place[2] = 0;
}

/* From the centre. */
static Point rim_point(const Wheel *wheel, const int *place)
{
    const Ruler *rulers = wheel->builder->rulers;
    return (Point){rulers[0].at[wheel->first[0] + place[0]] - wheel->socket->centre[0],
                   rulers[1].at[wheel->first[1] + place[1]] - wheel->socket->centre[1]};
}

/* At the share `t` of the way from a spoke to the next. */
static Point station_point(const Wheel *wheel, Station station, int spoke, double t)
{
    int from[MAX_DIMENSION], to[MAX_DIMENSION];
    spoke_place(wheel, spoke, from);
    spoke_place(wheel, spoke + 1, to);
    Point a = rim_point(wheel, from), b = rim_point(wheel, to);
    double turn = t * atan2(cross(a, b), a.x * b.x + a.y * b.y);
    double along = station.radius * cos(turn) / hypot(a.x, a.y);
    double beside = station.radius * sin(turn) / hypot(a.x, a.y);
    return (Point){along * a.x - beside * a.y + station.scale * (a.x + t * (b.x - a.x)),
                   along * a.y + beside * a.x + station.scale * (a.y + t * (b.y - a.y))};
}

static int filling_at(const Wheel *wheel, double radius)
{
    const Domain *domain = &wheel->sockets->domain;
    const double point[MAX_DIMENSION] = {wheel->socket->centre[0] + radius,
                                         wheel->socket->centre[1]};
    for (int i = 0; i < domain_shape_count(domain); i++)
        wheel->held[i] = shape_depth(domain_shape(domain, i), 2, point) > 0;
    return domain_filling(domain, wheel->held);
}

/* Up to the inner one, in equal rings that are no thicker than the grid's parts are wide. */
static void add_stations(Wheel *wheel, Station outer, Station inner, double thickness)
{
    int rings = (int)ceil(thickness / (1.2 * wheel->sockets->width));
    for (int ring = 0; ring < rings; ring++, wheel->station_count++) {
        double t = (double)ring / rings;
        if (wheel->stations)
            wheel->stations[wheel->station_count] =
                (Station){outer.radius + t * (inner.radius - outer.radius),
                          outer.scale + t * (inner.scale - outer.scale), outer.filling};
    }
}

static void add_circles(Wheel *wheel, double outer, double inner, int filling)
{
    int rings = (int)ceil(log(outer / inner) / log(GROWTH) - 1e-9);
    for (int ring = 0; ring < rings; ring++) {
        double from = outer * pow(inner / outer, (double)ring / rings);
        double to = outer * pow(inner / outer, (ring + 1.0) / rings);
        add_stations(wheel, (Station){from, 0, filling}, (Station){.radius = to}, from - to);
    }
}

/* The last one is a hole's rim or the hub's. */
static void find_stations(Wheel *wheel)
{
    const Socket *socket = wheel->socket;
    Point low = rim_point(wheel, (int[]){0, 0}), high = rim_point(wheel, wheel->parts);
    double nearest = fmin(fmin(-low.x, -low.y), fmin(high.x, high.y));
    double farthest = hypot(fmax(-low.x, high.x), fmax(-low.y, high.y));
    double radius = socket->radii[0];
    double circle = nearest > GROWTH * radius
                        ? sqrt(nearest * fmax(radius, nearest / (GROWTH * GROWTH)))
                        : radius;
    int filling = filling_at(wheel, (nearest + radius) / 2);
    wheel->station_count = 0;
    add_stations(wheel, (Station){0, 1, filling}, (Station){.radius = circle}, farthest - circle);
    add_circles(wheel, circle, radius, filling);
    Station last = {0};
    for (int i = 0; i < socket->count && last.filling >= 0; i++) {
        double inner = i + 1 < socket->count ? socket->radii[i + 1] : 0;
        last = (Station){socket->radii[i], 0, filling_at(wheel, (socket->radii[i] + inner) / 2)};
        if (last.filling < 0) {
            wheel->hole_side = domain_side_of(&wheel->sockets->domain, socket->shapes[i], 0);
        } else if (inner > 0) {
            add_circles(wheel, last.radius, inner, last.filling);
        } else {
            Station hub = {0, HUB * last.radius / farthest, last.filling};
            add_stations(wheel, last, hub, last.radius - hub.scale * nearest);
            last = hub;
        }
    }
    if (wheel->stations)
        wheel->stations[wheel->station_count] = last;
    wheel->station_count++;
}

static int add_vertex(const Wheel *wheel, Point offset)
{
    Mesh *mesh = wheel->builder->mesh;
    mesh->vertices[area(mesh->vertex_count, 2)] = wheel->socket->centre[0] + offset.x;
    mesh->vertices[area(mesh->vertex_count, 2) + 1] = wheel->socket->centre[1] + offset.y;
    return mesh->vertex_count++;
}

static Block *add_block(const Wheel *wheel, int region, const int corners[4])
{
    Mesh *mesh = wheel->builder->mesh;
    Block *block = &mesh->blocks[mesh->block_count++];
    *block =
        (Block){{corners[0], corners[1], corners[2], corners[3]}, .region = region, .degree = 1};
    for (int facet = 0; facet < MAX_FACETS; facet++)
        block->side[facet] = NO_SIDE;
    return block;
}

/* Its first axis runs outwards. */
static bool bend_block(const Wheel *wheel, Block *block, const Station *outer, int spoke,
                       Arena *arena)
{
    double *nodes = ARENA_DOUBLES(arena, area(curve_node_count(2, ARC_DEGREE), 2));
    Point origin = station_point(wheel, outer[1], spoke, 0);
    block->degree = ARC_DEGREE;
    block->nodes = nodes;
    for (int j = 0; nodes && j <= ARC_DEGREE; j++) {
        Point from =
            minus(station_point(wheel, outer[1], spoke, curve_node(ARC_DEGREE, j)), origin);
        Point to = minus(station_point(wheel, outer[0], spoke, curve_node(ARC_DEGREE, j)), origin);
        for (int i = 0; i <= ARC_DEGREE; i++) {
            double t = curve_node(ARC_DEGREE, i);
            *nodes++ = (1 - t) * from.x + t * to.x;
            *nodes++ = (1 - t) * from.y + t * to.y;
        }
    }
    return block->nodes != NULL;
}

/* Where the socket's rim is the domain's boundary, between a spoke and the next. */
static int rim_side(const Wheel *wheel, int spoke)
{
    int from[MAX_DIMENSION], to[MAX_DIMENSION], place[MAX_DIMENSION] = {0};
    spoke_place(wheel, spoke, from);
    spoke_place(wheel, spoke + 1, to);
    for (int a = 0; a < 2; a++)
        place[a] = wheel->first[a] + min_int(min_int(from[a], to[a]), wheel->parts[a] - 1);
    int across = from[1] == to[1];
    return grid_side(wheel->builder, place, 2 * across + (from[across] > 0));
}

/* `rim` has the vertices of its spokes. */
static bool add_hub(const Wheel *wheel, const int *rim, Arena *scratch)
{
    Station hub = wheel->stations[wheel->station_count - 1];
    int row = wheel->parts[0] + 1, place[MAX_DIMENSION];
    int *vertices = ARENA_NEW(scratch, int, area(row, wheel->parts[1] + 1));
    if (!vertices)
        return false;
    for (int spoke = 0; spoke < wheel->spoke_count; spoke++) {
        spoke_place(wheel, spoke, place);
        vertices[place[1] * row + place[0]] = rim[spoke];
    }
    for (int j = 1; j < wheel->parts[1]; j++)
        for (int i = 1; i < wheel->parts[0]; i++) {
            Point point = rim_point(wheel, (int[]){i, j});
            vertices[j * row + i] =
                add_vertex(wheel, (Point){hub.scale * point.x, hub.scale * point.y});
        }
    for (int j = 0; j < wheel->parts[1]; j++)
        for (int i = 0; i < wheel->parts[0]; i++) {
            const int *at = vertices + area(j, row) + i;
            add_block(wheel, hub.filling, (int[]){at[0], at[1], at[row], at[row + 1]});
        }
    return true;
}

static bool add_wheel(Wheel *wheel, Arena *arena, Arena *scratch)
{
    int spokes = wheel->spoke_count;
    wheel->stations = ARENA_NEW(scratch, Station, wheel->station_count);
    int *outer = ARENA_NEW(scratch, int, area(spokes, wheel->station_count));
    if (!wheel->stations || !outer)
        return false;
    find_stations(wheel);
    for (int spoke = 0; spoke < spokes; spoke++) {
        int place[MAX_DIMENSION];
        spoke_place(wheel, spoke, place);
        outer[spoke] = grid_vertex(
            wheel->builder, (int[]){wheel->first[0] + place[0], wheel->first[1] + place[1], 0});
    }
    const Station *station = wheel->stations, *last = station + wheel->station_count - 1;
    for (; station < last; station++, outer += spokes) {
        int *inner = outer + spokes;
        for (int spoke = 0; spoke < spokes; spoke++)
            inner[spoke] = add_vertex(wheel, station_point(wheel, station[1], spoke, 0));
        for (int spoke = 0; spoke < spokes; spoke++) {
            int next = (spoke + 1) % spokes;
            Block *block = add_block(wheel, station->filling,
                                     (int[]){inner[spoke], outer[spoke], inner[next], outer[next]});
            block->side[0] = station[1].filling < 0 ? wheel->hole_side : NO_SIDE;
            block->side[1] = station == wheel->stations ? rim_side(wheel, spoke) : NO_SIDE;
            if (!bend_block(wheel, block, station, spoke, arena))
                return false;
        }
    }
    return last->filling < 0 || add_hub(wheel, outer, scratch);
}

static void start_wheel(Wheel *wheel)
{
    double tolerance = 2 * domain_tolerance(&wheel->sockets->domain);
    for (int a = 0; a < 2; a++) {
        const GridAxis *axis = &wheel->sockets->grid.axes[a];
        wheel->first[a] = axis_part_at(axis, wheel->socket->lower[a] - tolerance);
        wheel->parts[a] = axis_part_at(axis, wheel->socket->upper[a] - tolerance) - wheel->first[a];
    }
    wheel->spoke_count = 2 * (wheel->parts[0] + wheel->parts[1]);
    find_stations(wheel);
}

Mesh *sockets_mesh(const Sockets *sockets, Arena *arena, Arena *scratch, Error *error)
{
    GridBuilder builder;
    Wheel *wheels = ARENA_NEW(scratch, Wheel, sockets->count);
    bool *held = ARENA_NEW(scratch, bool, domain_shape_count(&sockets->domain));
    if (!wheels || !held || !grid_builder_start(&builder, &sockets->grid, scratch))
        return no_mesh_memory(error);
    size_t spare = 0;
    for (int i = 0; i < sockets->count; i++) {
        Wheel *wheel = &wheels[i];
        *wheel = (Wheel){sockets, &sockets->items[i], &builder, .held = held};
        start_wheel(wheel);
        spare +=
            area(wheel->spoke_count, wheel->station_count) + area(wheel->parts[0], wheel->parts[1]);
    }
    if (spare > MAX_DOMAIN_BLOCKS) {
        too_many_blocks(&sockets->domain, error);
        return NULL;
    }
    bool sound = grid_add_blocks(&builder, spare, arena, scratch);
    for (int i = 0; sound && i < sockets->count; i++)
        sound = add_wheel(&wheels[i], arena, scratch);
    return sound ? completed_mesh(builder.mesh, sockets->domain.place, arena, error)
                 : no_mesh_memory(error);
}
