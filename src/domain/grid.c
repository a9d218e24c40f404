/* Where a grid's lines lie. */
#include "domain/grid.h"

#include <stdlib.h>

#include "domain/shape.h"

enum { MAX_CELLS = 1 << 20, MAX_PLANE_CELLS = 1 << 14 };

int axis_gap_at(const GridAxis *axis, double at)
{
    int gap = 0;
    while (gap < axis->gap_count && axis->lines[gap] < at)
        gap++;
    return gap;
}

int axis_part_at(const GridAxis *axis, double at)
{
    int part = 0;
    for (int gap = axis_gap_at(axis, at); gap > 0; gap--)
        part += axis->parts[gap - 1];
    return part;
}

bool shape_is_along_axes(const Shape *shape, double tolerance)
{
    for (int s = 0; shape->kind == SHAPE_POLYGON && s < shape->vertex_count; s++) {
        Curve side = shape_side(shape, s);
        Point along = minus(side.end, side.start);
        if (fmin(fabs(along.x), fabs(along.y)) > tolerance)
            return false;
    }
    return shape->kind != SHAPE_DISK;
}

bool grid_suits(const Domain *domain)
{
    double tolerance = domain_tolerance(domain);
    for (int i = 0; i < domain_shape_count(domain); i++)
        if (!shape_is_along_axes(domain_shape(domain, i), tolerance))
            return false;
    return true;
}

static void add_line(GridAxis *axis, int *count, double at, double tolerance)
{
    for (int i = 0; i < *count; i++)
        if (fabs(axis->lines[i] - at) <= tolerance)
            return;
    axis->lines[(*count)++] = at;
}

/* Of lines that differ by rounding, the outline's is kept. */
static bool find_lines(GridAxis *axis, int a, const Domain *domain, Arena *scratch)
{
    int room = domain->border_count, count = 0;
    for (int i = 0; i < domain_shape_count(domain); i++)
        room += shape_side_count(domain_shape(domain, i), 2);
    axis->lines = ARENA_NEW(scratch, double, room);
    axis->parts = ARENA_NEW(scratch, int, room);
    if (!axis->lines || !axis->parts)
        return false;
    double tolerance = domain_tolerance(domain);
    for (int i = 0; a < domain->dimension && i < domain_shape_count(domain); i++) {
        const Shape *shape = domain_shape(domain, i);
        if (shape->kind == SHAPE_BOX) {
            add_line(axis, &count, shape->lower[a], tolerance);
            add_line(axis, &count, shape->upper[a], tolerance);
        }
        for (int v = 0; shape->kind == SHAPE_POLYGON && v < shape->vertex_count; v++)
            add_line(axis, &count, shape->vertices[2 * v + a], tolerance);
    }
    for (int i = 0; i < domain->border_count; i++)
        if (domain->borders[i].axis == a)
            add_line(axis, &count, domain->borders[i].from[a], tolerance);
    qsort(axis->lines, (size_t)count, sizeof *axis->lines, compare_doubles);
    axis->gap_count = max_int(count - 1, 1);
    axis->parts[0] = 1;
    return true;
}

static void find_gaps(const Grid *grid, int cell, int gaps[MAX_DIMENSION])
{
    for (int a = 0; a < MAX_DIMENSION; a++) {
        gaps[a] = cell % grid->axes[a].gap_count;
        cell /= grid->axes[a].gap_count;
    }
}

bool grid_create(Grid *grid, const Domain *domain, Arena *scratch)
{
    *grid = (Grid){.domain = domain};
    double cells = 1;
    for (int a = 0; a < MAX_DIMENSION; a++) {
        if (!find_lines(&grid->axes[a], a, domain, scratch))
            return false;
        cells *= grid->axes[a].gap_count;
    }
    if (cells > (domain->dimension == 2 ? MAX_PLANE_CELLS : MAX_CELLS))
        return true;
    grid->cell_count = (int)cells;
    grid->fillings = ARENA_NEW(scratch, int, grid->cell_count);
    bool *held = ARENA_NEW(scratch, bool, domain_shape_count(domain));
    if (!grid->fillings || !held)
        return false;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        int gaps[MAX_DIMENSION];
        double centre[MAX_DIMENSION];
        find_gaps(grid, cell, gaps);
        for (int a = 0; a < MAX_DIMENSION; a++)
            centre[a] = (grid->axes[a].lines[gaps[a]] + grid->axes[a].lines[gaps[a] + 1]) / 2;
        for (int i = 0; i < domain_shape_count(domain); i++)
            held[i] = shape_depth(domain_shape(domain, i), domain->dimension, centre) > 0;
        grid->fillings[cell] = domain_filling(domain, held);
    }
    return true;
}

static double gap_width(const GridAxis *axis, int gap)
{
    return axis->lines[gap + 1] - axis->lines[gap];
}

static double part_width(const GridAxis *axis, int gap)
{
    return gap_width(axis, gap) / axis->parts[gap];
}

static double parts_on(const GridAxis *axis)
{
    double count = 0;
    for (int gap = 0; gap < axis->gap_count; gap++)
        count += axis->parts[gap];
    return count;
}

double grid_block_count(const Grid *grid)
{
    double count = 0;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        int gaps[MAX_DIMENSION];
        find_gaps(grid, cell, gaps);
        double blocks = grid->fillings[cell] >= 0;
        for (int a = 0; a < MAX_DIMENSION; a++)
            blocks *= grid->axes[a].parts[gaps[a]];
        count += blocks;
    }
    return count;
}

bool grid_fits(const Grid *grid)
{
    double places = parts_on(&grid->axes[0]) * parts_on(&grid->axes[1]) * parts_on(&grid->axes[2]);
    return fmax(grid_block_count(grid), places / 8) <= MAX_DOMAIN_BLOCKS;
}

static int parts_within(double length, double width)
{
    return (int)fmax(1, fmin(ceil(length / width * (1 - 1e-6)), 2.0 * MAX_DOMAIN_BLOCKS));
}

/* Cuts one cell's long edges. True if any was too long. */
static bool square_up(Grid *grid, int cell, double aspect)
{
    int gaps[MAX_DIMENSION], dimension = grid->domain->dimension;
    find_gaps(grid, cell, gaps);
    double narrowest = INFINITY;
    for (int a = 0; a < dimension; a++)
        narrowest = fmin(narrowest, part_width(&grid->axes[a], gaps[a]));
    bool cut = false;
    for (int a = 0; a < dimension; a++) {
        GridAxis *axis = &grid->axes[a];
        int parts = parts_within(gap_width(axis, gaps[a]), aspect * narrowest);
        cut |= parts > axis->parts[gaps[a]];
        axis->parts[gaps[a]] = max_int(parts, axis->parts[gaps[a]]);
    }
    return cut;
}

/* Takes the fewest blocks within a width and an aspect ratio, and returns their number. */
static double cut_within(Grid *grid, double width, double aspect)
{
    grid->aspect = aspect;
    for (int a = 0; a < grid->domain->dimension; a++)
        for (int gap = 0; gap < grid->axes[a].gap_count; gap++)
            grid->axes[a].parts[gap] = parts_within(gap_width(&grid->axes[a], gap), width);
    for (bool changed = isfinite(aspect); changed;) {
        changed = false;
        for (int cell = 0; cell < grid->cell_count; cell++)
            changed |= grid->fillings[cell] >= 0 && square_up(grid, cell, aspect);
    }
    return grid_fits(grid) ? grid_block_count(grid) : INFINITY;
}

/* Equal blocks share a factorization, which is worth some more of them. */
static void make_parts_equal(GridAxis *axis)
{
    double narrowest = INFINITY, length = axis->lines[axis->gap_count] - axis->lines[0];
    for (int gap = 0; gap < axis->gap_count; gap++)
        narrowest = fmin(narrowest, part_width(axis, gap));
    if (round(length / narrowest) > 1.4 * parts_on(axis))
        return;
    for (int gap = 0; gap < axis->gap_count; gap++)
        if (fabs(remainder(gap_width(axis, gap), narrowest)) > 1e-9 * narrowest)
            return;
    for (int gap = 0; gap < axis->gap_count; gap++)
        axis->parts[gap] = parts_within(gap_width(axis, gap), narrowest);
}

void grid_choose_parts(Grid *grid, double width)
{
    const Domain *domain = grid->domain;
    double fewest = cut_within(grid, width, INFINITY);
    if (!isfinite(fewest) || domain->wants_boxes)
        return;
    /* A plain box has few classes of blocks, however many it has. */
    double modest = (domain->dimension == 2 ? 256 : 128) * (domain_is_plain_box(domain) ? 4 : 1);
    double aspect = 2, count;
    while ((count = cut_within(grid, width, aspect)) >
               fmax(2 * fewest, aspect < 16 ? modest : 8 * modest) &&
           aspect < 1e12)
        aspect *= aspect < 16 ? M_SQRT2 * (1 + 1e-12) : 2;
    if (aspect == 2 && cut_within(grid, width, 1.5) > fmax(1.5 * count, count + 1))
        cut_within(grid, width, 2);
    for (int a = 0; a < domain->dimension; a++)
        make_parts_equal(&grid->axes[a]);
}

bool grid_share_parts(Grid *grid, const int *counts, Error *error)
{
    for (int a = 0; a < grid->domain->dimension; a++) {
        GridAxis *axis = &grid->axes[a];
        if (counts[a] < axis->gap_count)
            return RAISE_AT(error, grid->domain->place,
                            "the holes and regions need at least %d subdomains along %c, not %d; "
                            "give more, or give 'size' instead",
                            axis->gap_count, "xyz"[a], counts[a]);
        double length = axis->lines[axis->gap_count] - axis->lines[0];
        int spare = counts[a] - axis->gap_count, left = counts[a];
        for (int gap = 0; gap < axis->gap_count; gap++) {
            axis->parts[gap] = max_int(1, (int)(spare * (gap_width(axis, gap) / length)));
            left -= axis->parts[gap];
        }
        for (; left > 0; left--) {
            int widest = 0;
            for (int gap = 1; gap < axis->gap_count; gap++)
                if (part_width(axis, gap) > part_width(axis, widest))
                    widest = gap;
            axis->parts[widest]++;
        }
    }
    return true;
}
