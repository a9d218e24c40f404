#include "test_picture_support.h"

#include <math.h>
#include <stdlib.h>

enum { SECTORS = 6, DEGREE = 8, BAR_GAP = 30, SHADES = 256 };

static void ring_point(int dimension, int sector, const double *reference, double *point)
{
    double angle = (sector + reference[1]) * 2 * M_PI / SECTORS;
    point[0] = (1 + reference[0]) * cos(angle);
    point[1] = (1 + reference[0]) * sin(angle);
    if (dimension == 3)
        point[2] = 3 * reference[2];
}

static bool splits_at_rim(const Leaf *leaf, int origin, const void *argument)
{
    (void)origin;
    (void)argument;
    return leaf->level < 2 && leaf->block == 0 && leaf_touches_corner(leaf, 2, 0);
}

const Forest *ring_forest(int dimension, Arena *arena)
{
    int corners = 1 << dimension, nodes = curve_node_count(dimension, DEGREE);
    Mesh *mesh = ARENA_NEW(arena, Mesh, 1);
    *mesh = (Mesh){.dimension = dimension, .vertex_count = 4 * SECTORS, .block_count = SECTORS};
    mesh->vertices = ARENA_NEW(arena, double, area(4 * SECTORS, dimension));
    mesh->blocks = ARENA_NEW(arena, Block, SECTORS);
    for (int b = 0; b < SECTORS; b++) {
        Block *block = &mesh->blocks[b];
        for (int c = 0; c < corners; c++) {
            block->corner[c] = 4 * ((b + (c >> 1 & 1)) % SECTORS) + (c & 1) + 2 * (c >> 2);
            ring_point(dimension, b, (double[]){c & 1, c >> 1 & 1, c >> 2},
                       &mesh->vertices[area(block->corner[c], dimension)]);
        }
        double *offsets = ARENA_NEW(arena, double, area(nodes, dimension));
        for (int node = 0; node < nodes; node++) {
            double reference[MAX_DIMENSION] = {0}, *offset = &offsets[area(node, dimension)];
            curve_node_point(dimension, DEGREE, node, reference);
            ring_point(dimension, b, reference, offset);
            for (int a = 0; a < dimension; a++)
                offset[a] -= block_corner(mesh, b, 0)[a];
        }
        block->degree = DEGREE;
        block->nodes = offsets;
        block->region = b >= SECTORS / 2;
        for (int facet = 0; facet < MAX_FACETS; facet++)
            block->side[facet] = facet / 2 == 1 ? NO_SIDE : facet;
    }
    if (!mesh_connect(mesh, (Place){0}, &(Error){0}) || !mesh_finish(mesh, arena))
        abort();
    return forest_split(forest_create(mesh, arena), splits_at_rim, NULL, arena);
}

/* One neuron is linear to 1e-12, and the other is 1. */
Snapshot linear_snapshot(const Forest *forest, double constant, const double *slope, Arena *arena)
{
    const double weak = 1e-7;
    int dimension = forest->mesh->dimension;
    Network *network = ARENA_NEW(arena, Network, 1);
    *network = (Network){.dimension = dimension, .neurons = 2, .bias = ARENA_NEW(arena, double, 2)};
    network->bias[1] = 40;
    for (int a = 0; a < dimension; a++) {
        network->weight[a] = ARENA_NEW(arena, double, 2);
        network->weight[a][0] = weak * slope[a];
    }
    double *coefficients = ARENA_NEW(arena, double, 2);
    coefficients[0] = 1 / weak;
    coefficients[1] = constant;
    SnapshotCell *cells = ARENA_NEW(arena, SnapshotCell, forest->leaf_count);
    for (int leaf = 0; leaf < forest->leaf_count; leaf++)
        cells[leaf] = (SnapshotCell){.network = network, .coefficients = coefficients};
    return (Snapshot){.dimension = dimension,
                      .forest = forest,
                      .cells = cells,
                      .networks = network,
                      .network_count = 1,
                      .is_as_asked = true,
                      .estimate = 1e-12,
                      .region_count = 2};
}

Colour pixel_colour(const Pixels *pixels, int column, int row)
{
    const unsigned char *line = cairo_image_surface_get_data(pixels->image) +
                                area(row, cairo_image_surface_get_stride(pixels->image));
    return ((const uint32_t *)line)[column] & 0xFFFFFFU;
}

Pixels pixels_read(const char *path)
{
    Pixels pixels = {cairo_image_surface_create_from_png(path), -1, -1, INT32_MAX, -1};
    int width = cairo_image_surface_get_width(pixels.image);
    int height = cairo_image_surface_get_height(pixels.image);
    for (int column = 0; column < width; column++) {
        if (pixels.left >= 0 && column > pixels.right + BAR_GAP)
            break;
        for (int row = 0; row < height; row++) {
            Colour colour = pixel_colour(&pixels, column, row);
            if (colour == (colour & 0xFFU) * 0x010101U)
                continue;
            pixels.left = pixels.left < 0 ? column : pixels.left;
            pixels.right = column;
            pixels.top = min_int(pixels.top, row);
            pixels.bottom = max_int(pixels.bottom, row);
        }
    }
    return pixels;
}

/* The outline hides one pixel of each side. */
Colour pixel_at(const Pixels *pixels, double across, double up)
{
    return pixel_colour(pixels,
                        (int)(pixels->left - 1 + across * (pixels->right - pixels->left + 3)),
                        (int)(pixels->bottom + 2 - up * (pixels->bottom - pixels->top + 3)));
}

double colour_place(ColourMap map, Colour colour)
{
    double place = NAN;
    for (int i = 0, nearest = 5; i <= SHADES; i++) {
        Colour shade = colour_of(map, (double)i / SHADES);
        int distance = 0;
        for (int shift = 0; shift < 24; shift += 8)
            distance += abs((int)(shade >> shift & 0xFFU) - (int)(colour >> shift & 0xFFU));
        if (distance < nearest) {
            nearest = distance;
            place = (double)i / SHADES;
        }
    }
    return place;
}
