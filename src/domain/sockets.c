/* Where the sockets lie. */
#include "domain/sockets.h"

#include "domain/shape.h"

/* From a disk's centre to the rim of its socket, in its radius: at least, and if there is room. */
static const double TIGHTEST = 1.3, ROOMY = 2;
/* A line that is there already serves if it is within this factor of the place that was wanted. */
static const double NEAR = 1.6;
/* Of a block, and of a ring between two disks. */
static const double MOST_ASPECT = 4.5;

static bool add_disk(Sockets *sockets, const Domain *domain, int index, Arena *scratch)
{
    const Shape *disk = domain_shape(domain, index);
    Socket *socket = sockets->items, *end = socket + sockets->count;
    while (socket < end &&
           (socket->centre[0] != disk->centre[0] || socket->centre[1] != disk->centre[1]))
        socket++;
    sockets->count += socket == end;
    Socket grown = {{disk->centre[0], disk->centre[1]},
                    ARENA_NEW(scratch, double, socket->count + 1),
                    ARENA_NEW(scratch, int, socket->count + 1),
                    .count = socket->count + 1};
    if (!grown.radii || !grown.shapes)
        return false;
    int place = 0;
    while (place < socket->count && socket->radii[place] > disk->radius)
        place++;
    for (int i = 0; i < grown.count; i++) {
        grown.radii[i] = i == place ? disk->radius : socket->radii[i - (i > place)];
        grown.shapes[i] = i == place ? index : socket->shapes[i - (i > place)];
    }
    *socket = grown;
    return true;
}

static bool has_thin_ring(const Socket *socket)
{
    for (int i = 1; i < socket->count; i++)
        if (MOST_ASPECT * (socket->radii[i - 1] - socket->radii[i]) < M_PI_4 * socket->radii[i])
            return true;
    return false;
}

/* Along the axis on which a point and a side that is parallel to one are farthest apart. */
static double side_distance(const Curve *side, const double *point)
{
    return fmax(fmax(fmin(side->start.x, side->end.x) - point[0],
                     point[0] - fmax(side->start.x, side->end.x)),
                fmax(fmin(side->start.y, side->end.y) - point[1],
                     point[1] - fmax(side->start.y, side->end.y)));
}

/* How far its rim may be from its centre. Two sockets halve the room that is left between them. */
static double find_reach(const Sockets *sockets, const Socket *socket, const Domain *domain)
{
    double reach = INFINITY;
    for (int i = 0; i < domain_shape_count(domain); i++) {
        const Shape *shape = domain_shape(domain, i);
        for (int s = 0; shape->kind != SHAPE_DISK && s < shape_side_count(shape, 2); s++) {
            Curve side = shape_side(shape, s);
            reach = fmin(reach, side_distance(&side, socket->centre));
        }
    }
    for (const Socket *other = sockets->items; other < sockets->items + sockets->count; other++) {
        double x = fabs(other->centre[0] - socket->centre[0]);
        double y = fabs(other->centre[1] - socket->centre[1]);
        double own = ((x > y ? x : y) + TIGHTEST * (*socket->radii - *other->radii)) / 2;
        reach = other != socket && own < reach ? own : reach;
    }
    return reach;
}

/* The lines of one axis so far. */
typedef struct {
    double *at;
    int count;
} Lines;

/* At about a signed distance from the centre, and between the least and the most. */
static double choose_line(Lines *lines, double centre, double wanted, double least, double most)
{
    double line = centre + wanted, nearest = NEAR;
    for (int i = 0; i < lines->count; i++) {
        double share = (lines->at[i] - centre) / wanted, distance = share * fabs(wanted);
        if (distance >= least && distance <= most && fmax(share, 1 / share) < nearest) {
            nearest = fmax(share, 1 / share);
            line = lines->at[i];
        }
    }
    if (nearest == NEAR)
        lines->at[lines->count++] = line;
    return line;
}

static bool place_socket(Sockets *sockets, Socket *socket, Lines lines[2], double width)
{
    double radius = socket->radii[0], tolerance = domain_tolerance(&sockets->domain);
    double reach = find_reach(sockets, socket, &sockets->domain);
    if (reach < TIGHTEST * radius || has_thin_ring(socket))
        return false;
    double wanted = fmin(reach, fmax(ROOMY * radius, width));
    for (int a = 0; a < 2; a++) {
        socket->lower[a] = choose_line(&lines[a], socket->centre[a], -wanted, TIGHTEST * radius,
                                       reach + tolerance);
        socket->upper[a] =
            choose_line(&lines[a], socket->centre[a], wanted, TIGHTEST * radius, reach + tolerance);
        sockets->width = fmin(sockets->width, (socket->upper[a] - socket->lower[a]) /
                                                  (2 + sockets->domain.further_arcs));
    }
    return true;
}

/* A grid of the other shapes gives the first lines. */
static bool place_sockets(Sockets *sockets, double width, Arena *scratch)
{
    Lines lines[2];
    if (!grid_create(&sockets->grid, &sockets->domain, scratch))
        return false;
    for (int a = 0; a < 2; a++) {
        const GridAxis *axis = &sockets->grid.axes[a];
        lines[a] = (Lines){ARENA_NEW(scratch, double, axis->gap_count + 1 + 2 * sockets->count),
                           axis->gap_count + 1};
        if (!lines[a].at)
            return false;
        for (int i = 0; i < lines[a].count; i++)
            lines[a].at[i] = axis->lines[i];
    }
    for (int i = 0; i < sockets->count; i++)
        if (!place_socket(sockets, &sockets->items[i], lines, width))
            return false;
    Border *border = ARENA_NEW(scratch, Border, lines[0].count + lines[1].count);
    sockets->domain.borders = border;
    sockets->domain.border_count = lines[0].count + lines[1].count;
    for (int a = 0; border && a < 2; a++)
        for (int i = 0; i < lines[a].count; i++, border++) {
            border->axis = a;
            border->from[a] = lines[a].at[i];
        }
    return border && grid_create(&sockets->grid, &sockets->domain, scratch) &&
           sockets->grid.cell_count > 0;
}

static void empty_sockets(Sockets *sockets)
{
    Grid *grid = &sockets->grid;
    double tolerance = 2 * domain_tolerance(&sockets->domain);
    for (const Socket *socket = sockets->items; socket < sockets->items + sockets->count;
         socket++) {
        int first[2], end[2];
        for (int a = 0; a < 2; a++) {
            first[a] = axis_gap_at(&grid->axes[a], socket->lower[a] - tolerance);
            end[a] = axis_gap_at(&grid->axes[a], socket->upper[a] - tolerance);
        }
        for (int j = first[1]; j < end[1]; j++)
            for (int i = first[0]; i < end[0]; i++)
                grid->fillings[j * grid->axes[0].gap_count + i] = IN_SOCKET;
    }
}

/* The longest part of one axis over the shortest of the other. */
static double worst_aspect(const Grid *grid)
{
    double shortest[2] = {INFINITY, INFINITY}, longest[2] = {0};
    for (int a = 0; a < 2; a++)
        for (int gap = 0; gap < grid->axes[a].gap_count; gap++) {
            const double *lines = grid->axes[a].lines + gap;
            shortest[a] = fmin(shortest[a], (lines[1] - lines[0]) / grid->axes[a].parts[gap]);
            longest[a] = fmax(longest[a], (lines[1] - lines[0]) / grid->axes[a].parts[gap]);
        }
    return fmax(longest[0] / shortest[1], longest[1] / shortest[0]);
}

bool sockets_plan(Sockets *sockets, const Domain *domain, double width, Arena *scratch)
{
    /* Of the blocks that the width asks for, and for each socket: beyond that, Gmsh's own cost
     * less. */
    const double most_share = 24, most_each = 60;
    *sockets = (Sockets){*domain, .items = ARENA_NEW(scratch, Socket, domain_shape_count(domain)),
                         .width = width};
    bool suits = sockets->items && domain->dimension == 2 && domain->outline.kind != SHAPE_DISK;
    for (int i = 0; suits && i < domain_shape_count(domain); i++)
        suits = domain_shape(domain, i)->kind == SHAPE_DISK
                    ? add_disk(sockets, domain, i, scratch)
                    : shape_is_along_axes(domain_shape(domain, i), domain_tolerance(domain));
    if (!suits || sockets->count == 0 || !place_sockets(sockets, width, scratch))
        return false;
    grid_choose_parts(&sockets->grid, sockets->width);
    empty_sockets(sockets);
    return worst_aspect(&sockets->grid) <= MOST_ASPECT && grid_fits(&sockets->grid) &&
           grid_block_count(&sockets->grid) <=
               most_share * domain->measure / (width * width) + most_each * sockets->count;
}
