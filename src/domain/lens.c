/* Where the lenses and their lines lie. */
#include "domain/lens.h"

#include <string.h>

#include "domain/shape.h"

/* How far a lens may reach from its own grid, in the widths of the grid around it. */
static const double FARTHEST = 1.2;
/* A ring is at most so many times as large as the one inside it. A solid's networks are of lower
 * degree, and halving costs more there than further rings. */
static const double PLANE_GROWTH = 2.5, SOLID_GROWTH = 1.8;
/* The same for the lines around a lens, before they are moved onto others. */
static const double LINE_GROWTH = 3;
enum { MOST_STEPS = 3 };
/* Of a border's length. The interface problem loses its digits in a thinner strip. */
static const double THINNEST = 2e-7;
/* In its size: lines of a cluster that are nearer than this may need a lens of their own. */
static const double FINE = 0.125;

typedef struct {
    const Domain *domain;
    Arena *scratch;
} Planner;

static void add_line(double *lines, int *count, double at)
{
    int place = 0;
    while (place < *count && lines[place] < at)
        place++;
    if (place < *count && lines[place] == at)
        return;
    memmove(lines + place + 1, lines + place, (size_t)(*count - place) * sizeof *lines);
    lines[place] = at;
    ++*count;
}

static void add_grid_line(GridAxis *axis, double at)
{
    int count = axis->gap_count + 1;
    add_line(axis->lines, &count, at);
    axis->gap_count = count - 1;
}

static double plane_of(const Wall *wall)
{
    return wall->extent.lower[wall->axis];
}

/* Walls that touch a cluster, with their planes among its own. */
static bool has_fine_gap(const Extent *cluster, const Wall *walls, int count, double size)
{
    for (const Wall *a = walls; a < walls + count; a++) {
        if (extent_distance(cluster, &a->extent) > 0)
            continue;
        for (const Wall *b = walls; b < a; b++) {
            double gap = fabs(plane_of(a) - plane_of(b));
            if (a->axis == b->axis && gap > 0 && gap < FINE * size &&
                extent_distance(cluster, &b->extent) == 0)
                return true;
        }
    }
    return false;
}

/* About a cube, with any fixed wall well inside it, and with room for lenses of its own. */
static Extent padded(const Extent *cluster, const Wall *walls, int count, const Domain *domain)
{
    double size = extent_size(cluster, domain), margins[MAX_DIMENSION][2] = {{0}};
    bool is_fine = has_fine_gap(cluster, walls, count, size);
    for (const Wall *wall = walls; wall < walls + count; wall++)
        for (int end = 0; end < 2 && wall->is_fixed; end++) {
            double edge = end ? cluster->upper[wall->axis] : cluster->lower[wall->axis];
            if (extent_distance(cluster, &wall->extent) == 0 &&
                fabs(plane_of(wall) - edge) < FINE * size)
                margins[wall->axis][end] = size / 2;
        }
    Extent extent = *cluster;
    for (int a = 0; a < domain->dimension; a++) {
        double length = cluster->upper[a] - cluster->lower[a];
        double least = is_fine || length < size / 2 ? size / 2 : 0;
        extent.lower[a] = fmax(extent.lower[a] - fmax(least, margins[a][0]), domain->lower[a]);
        extent.upper[a] = fmin(extent.upper[a] + fmax(least, margins[a][1]), domain->upper[a]);
    }
    return extent;
}

/* How far a lens may reach without meeting a wall, another lens or the end of the grid. */
static double find_reach(const Lens *grid, const Lens *lens, const Wall *walls, int count,
                         double width, const Domain *domain)
{
    double reach = FARTHEST * width;
    for (const Wall *wall = walls; wall < walls + count; wall++) {
        double distance = extent_distance(&lens->inner, &wall->extent);
        if (wall->is_fixed && distance > 0)
            reach = fmin(reach, distance);
    }
    for (const Lens *other = grid->lenses; other < grid->lenses + grid->lens_count; other++)
        if (other != lens)
            reach = fmin(reach, extent_distance(&lens->inner, &other->inner) / 2);
    for (int a = 0; a < domain->dimension; a++) {
        if (lens->inner.lower[a] > grid->inner.lower[a])
            reach = fmin(reach, lens->inner.lower[a] - grid->inner.lower[a]);
        if (lens->inner.upper[a] < grid->inner.upper[a])
            reach = fmin(reach, grid->inner.upper[a] - lens->inner.upper[a]);
    }
    return reach;
}

/* The farthest line that is between half and all of a signed reach away, or else a new one. */
static double line_within(GridAxis *axis, double from, double reach)
{
    if (from == axis->lines[reach < 0 ? 0 : axis->gap_count])
        return from;
    double farthest = 0.5, line = from + 0.75 * reach;
    for (int i = 0; i <= axis->gap_count; i++) {
        double share = (axis->lines[i] - from) / reach;
        if (share >= farthest && share <= 1) {
            farthest = share;
            line = axis->lines[i];
        }
    }
    add_grid_line(axis, line);
    return line;
}

static void place_lens(Lens *grid, Lens *lens, double reach, const Domain *domain)
{
    double farthest = 0;
    for (int a = 0; a < domain->dimension; a++) {
        lens->outer.lower[a] = line_within(&grid->axes[a], lens->inner.lower[a], -reach);
        lens->outer.upper[a] = line_within(&grid->axes[a], lens->inner.upper[a], reach);
        farthest = fmax(farthest, fmax(lens->inner.lower[a] - lens->outer.lower[a],
                                       lens->outer.upper[a] - lens->inner.upper[a]));
    }
    double scale = 1 + 2 * farthest / extent_size(&lens->inner, domain);
    lens->rings = (int)ceil(log(scale) / log(domain->dimension == 2 ? PLANE_GROWTH : SOLID_GROWTH));
    lens->growth = pow(scale, 1.0 / lens->rings);
}

/* A lens that is hemmed in ends far below the grid's width, so the grid's own lines go on growing.
 */
static void grade_around(Lens *grid, const Lens *lens, double width, int dimension)
{
    for (int facet = 0; facet < 2 * dimension; facet++) {
        int a = facet / 2;
        double sense = facet % 2 ? 1 : -1;
        double from = facet % 2 ? lens->inner.upper[a] : lens->inner.lower[a];
        double room = fabs((facet % 2 ? grid->inner.upper[a] : grid->inner.lower[a]) - from);
        double reach = fabs((facet % 2 ? lens->outer.upper[a] : lens->outer.lower[a]) - from);
        double size = fmin(lens->inner.upper[a] - lens->inner.lower[a], width);
        for (int step = 0; step < MOST_STEPS; step++) {
            double next = LINE_GROWTH * (reach + size / 2);
            if (next > fmin(room, width + reach))
                break;
            reach = fabs(line_within(&grid->axes[a], from, sense * next) - from);
        }
    }
}

static double part_width(const GridAxis *axis, int gap)
{
    return (axis->lines[gap + 1] - axis->lines[gap]) / axis->parts[gap];
}

static void cut_within(GridAxis *axis, double width)
{
    for (int gap = 0; gap < axis->gap_count; gap++) {
        double parts = ceil((axis->lines[gap + 1] - axis->lines[gap]) / width * (1 - 1e-6));
        axis->parts[gap] = (int)fmin(fmax(parts, 1), MAX_DOMAIN_BLOCKS);
    }
}

/* Along an axis that a lens spans, it has the parts of the grid around it. */
static void choose_parts(Lens *grid, double width, const Domain *domain)
{
    for (int a = 0; a < domain->dimension; a++) {
        GridAxis *axis = &grid->axes[a];
        bool is_spanned = grid->rings > 0 && grid->inner.lower[a] == domain->lower[a] &&
                          grid->inner.upper[a] == domain->upper[a];
        cut_within(axis, is_spanned ? INFINITY : width);
    }
}

static int parts_between(const GridAxis *axis, double from, double to)
{
    return axis_part_at(axis, to) - axis_part_at(axis, from);
}

static void add_parts(GridAxis *axis, double from, double to, int wanted)
{
    for (int parts = parts_between(axis, from, to); parts < wanted; parts++) {
        int widest = -1;
        for (int gap = 0; gap < axis->gap_count; gap++)
            if (axis->lines[gap] >= from && axis->lines[gap] < to &&
                (widest < 0 || part_width(axis, gap) > part_width(axis, widest)))
                widest = gap;
        axis->parts[widest]++;
    }
}

/* From pin to pin, whichever of the two grids has fewer parts gets as many as the other. */
static void match_parts(Lens *grid, Lens *lens, int dimension)
{
    for (int a = 0; a < dimension; a++)
        for (int i = 0; i <= lens->pin_count[a]; i++) {
            double from[2] = {lens->inner.lower[a], lens->outer.lower[a]};
            double to[2] = {lens->inner.upper[a], lens->outer.upper[a]};
            if (i > 0)
                from[0] = from[1] = lens->pins[a][i - 1];
            if (i < lens->pin_count[a])
                to[0] = to[1] = lens->pins[a][i];
            add_parts(&grid->axes[a], from[1], to[1],
                      parts_between(&lens->axes[a], from[0], to[0]));
            add_parts(&lens->axes[a], from[0], to[0],
                      parts_between(&grid->axes[a], from[1], to[1]));
        }
}

/* Once a grid has enough parts for all its lenses, they follow it. */
static void match_inwards(Lens *grid, int dimension)
{
    for (Lens *lens = grid->lenses; lens < grid->lenses + grid->lens_count; lens++) {
        match_parts(grid, lens, dimension);
        match_inwards(lens, dimension);
    }
}

/* Also the lines that the lenses may add. */
static bool draw_fixed_lines(Lens *grid, const Wall *walls, int count, const Planner *planner)
{
    for (int a = 0; a < MAX_DIMENSION; a++) {
        GridAxis *axis = &grid->axes[a];
        int room = count + 2 * (1 + MOST_STEPS) * grid->lens_count + 2;
        *axis = (GridAxis){ARENA_NEW(planner->scratch, double, room),
                           ARENA_NEW(planner->scratch, int, room), 1};
        if (!axis->lines || !axis->parts)
            return false;
        axis->lines[0] = grid->inner.lower[a];
        axis->lines[1] = grid->inner.upper[a];
        axis->parts[0] = 1;
    }
    for (const Wall *wall = walls; wall < walls + count; wall++)
        if (wall->is_fixed)
            add_grid_line(&grid->axes[wall->axis], plane_of(wall));
    return true;
}

static bool plan_grid(Lens *grid, Wall *walls, int count, double width, const Planner *planner);

static bool plan_lens(Lens *lens, const Wall *walls, int count, const Planner *planner)
{
    int own_count = 0;
    for (int i = 0; i < count; i++)
        own_count += extent_distance(&lens->inner, &walls[i].extent) == 0;
    Wall *own = ARENA_NEW(planner->scratch, Wall, own_count), *next = own;
    for (int a = 0; a < MAX_DIMENSION; a++)
        if (!(lens->pins[a] = ARENA_NEW(planner->scratch, double, own_count)))
            return false;
    for (const Wall *wall = walls; own && wall < walls + count; wall++) {
        if (extent_distance(&lens->inner, &wall->extent) > 0)
            continue;
        *next++ = *wall;
        int a = wall->axis;
        if (wall->is_fixed && plane_of(wall) > lens->inner.lower[a] &&
            plane_of(wall) < lens->inner.upper[a])
            add_line(lens->pins[a], &lens->pin_count[a], plane_of(wall));
    }
    return own &&
           plan_grid(lens, own, own_count, extent_size(&lens->inner, planner->domain) / 2, planner);
}

static bool plan_grid(Lens *grid, Wall *walls, int count, double width, const Planner *planner)
{
    const Domain *domain = planner->domain;
    Extent *clusters = ARENA_NEW(planner->scratch, Extent, count);
    grid->lens_count = clusters ? walls_cluster(walls, count, &grid->inner, width, domain, clusters,
                                                planner->scratch)
                                : -1;
    if (grid->lens_count < 0 ||
        !(grid->lenses = ARENA_NEW(planner->scratch, Lens, grid->lens_count + 1)) ||
        !draw_fixed_lines(grid, walls, count, planner))
        return false;
    Lens *end = grid->lenses + grid->lens_count;
    for (int i = 0; i < grid->lens_count; i++)
        grid->lenses[i].inner = padded(&clusters[i], walls, count, domain);
    for (Lens *lens = grid->lenses; lens < end; lens++) {
        place_lens(grid, lens, find_reach(grid, lens, walls, count, width, domain), domain);
        if (!plan_lens(lens, walls, count, planner))
            return false;
    }
    for (Lens *lens = grid->lenses; lens < end; lens++)
        grade_around(grid, lens, width, domain->dimension);
    choose_parts(grid, width, domain);
    for (Lens *lens = grid->lenses; lens < end; lens++)
        match_parts(grid, lens, domain->dimension);
    return true;
}

typedef struct {
    const Domain *domain;
    Wall *items;
    int count;
    double *known[MAX_DIMENSION]; /* their coordinates, so that near ones can be made equal */
    int known_count[MAX_DIMENSION];
} Walls;

static double snapped(Walls *walls, int axis, double at, double tolerance)
{
    for (int i = 0; i < walls->known_count[axis]; i++)
        if (fabs(walls->known[axis][i] - at) <= tolerance)
            return walls->known[axis][i];
    return walls->known[axis][walls->known_count[axis]++] = at;
}

static void add_wall(Walls *walls, int axis, const double *from, const double *to, double tolerance)
{
    Wall *wall = &walls->items[walls->count++];
    wall->axis = axis;
    for (int a = 0; a < walls->domain->dimension; a++) {
        wall->extent.lower[a] = snapped(walls, a, fmin(from[a], to[a]), tolerance);
        wall->extent.upper[a] = snapped(walls, a, fmax(from[a], to[a]), tolerance);
    }
}

static void add_box_walls(Walls *walls, const double *lower, const double *upper)
{
    for (int face = 0; face < 2 * walls->domain->dimension; face++) {
        double from[MAX_DIMENSION], to[MAX_DIMENSION];
        memcpy(from, lower, sizeof from);
        memcpy(to, upper, sizeof to);
        from[face / 2] = to[face / 2] = (face % 2 ? upper : lower)[face / 2];
        add_wall(walls, face / 2, from, to, domain_tolerance(walls->domain));
    }
}

static void add_shape_walls(Walls *walls, const Shape *shape)
{
    if (shape->kind == SHAPE_BOX)
        add_box_walls(walls, shape->lower, shape->upper);
    for (int s = 0; shape->kind == SHAPE_POLYGON && s < shape->vertex_count; s++) {
        Curve side = shape_side(shape, s);
        Point along = minus(side.end, side.start);
        add_wall(walls, fabs(along.x) > fabs(along.y),
                 (double[MAX_DIMENSION]){side.start.x, side.start.y},
                 (double[MAX_DIMENSION]){side.end.x, side.end.y}, domain_tolerance(walls->domain));
    }
}

/* Its ends are walls too, so that those of a thin strip get lenses. */
static void add_border_walls(Walls *walls, const Border *border)
{
    /* A coefficient must not jump inside a block, however near to its face. */
    double tolerance = domain_tolerance(walls->domain);
    for (int a = 0; !border->is_coefficient && !border->is_in_layer && a < MAX_DIMENSION; a++)
        tolerance = fmax(tolerance, THINNEST * (border->to[a] - border->from[a]));
    add_wall(walls, border->axis, border->from, border->to, tolerance);
    if (walls->domain->dimension == 3 || border->is_on_side || border->is_in_layer)
        return;
    add_wall(walls, border->axis, border->from, border->from, tolerance);
    add_wall(walls, border->axis, border->to, border->to, tolerance);
}

bool lens_plan(Lens *whole, const Domain *domain, double width, bool has_lenses, Arena *scratch)
{
    int room = MAX_FACETS + 3 * domain->border_count;
    for (int i = 0; i < domain_shape_count(domain); i++)
        room += shape_side_count(domain_shape(domain, i), domain->dimension);
    Walls walls = {domain, .items = ARENA_NEW(scratch, Wall, room)};
    for (int a = 0; a < MAX_DIMENSION; a++)
        if (!walls.items || !(walls.known[a] = ARENA_NEW(scratch, double, 2 * room)))
            return false;
    add_box_walls(&walls, domain->lower, domain->upper);
    for (int i = 0; i < domain_shape_count(domain); i++)
        add_shape_walls(&walls, domain_shape(domain, i));
    for (const Border *border = domain->borders; border < domain->borders + domain->border_count;
         border++)
        if (border->axis != NO_AXIS)
            add_border_walls(&walls, border);
    for (int i = 0; i < walls.count; i++)
        walls.items[i].is_fixed = !has_lenses;
    *whole = (Lens){0};
    memcpy(whole->inner.lower, domain->lower, (size_t)domain->dimension * sizeof(double));
    memcpy(whole->inner.upper, domain->upper, (size_t)domain->dimension * sizeof(double));
    if (!plan_grid(whole, walls.items, walls.count, width, &(Planner){domain, scratch}))
        return false;
    match_inwards(whole, domain->dimension);
    return true;
}

static double own_blocks(const Lens *lens, int dimension, int without_axis)
{
    double count = 1;
    for (int a = 0; a < dimension; a++)
        count *= a == without_axis ? 1 : axis_part_at(&lens->axes[a], INFINITY);
    return count;
}

double lens_block_count(const Lens *lens, int dimension)
{
    double count = own_blocks(lens, dimension, -1);
    for (int a = 0; a < dimension; a++)
        count += lens->rings * own_blocks(lens, dimension, a) *
                 ((lens->outer.lower[a] < lens->inner.lower[a]) +
                  (lens->outer.upper[a] > lens->inner.upper[a]));
    for (const Lens *own = lens->lenses; own < lens->lenses + lens->lens_count; own++)
        count += lens_block_count(own, dimension) - own_blocks(own, dimension, -1);
    return count;
}
