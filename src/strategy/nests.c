#include "strategy/nests.h"

#include <float.h>

/* From one box of a nest to the next. */
static const double GROWTH = 4;
/* Each costs some dozen cells a box, and more would be better served by a grid. */
enum { MOST_NESTS = 32 };

static Extent extent_of(const Border *border)
{
    Extent extent;
    for (int a = 0; a < MAX_DIMENSION; a++) {
        extent.lower[a] = fmin(border->from[a], border->to[a]);
        extent.upper[a] = fmax(border->from[a], border->to[a]);
    }
    return extent;
}

bool nests_take(Nests *nests, Domain *domain, double width, Arena *scratch)
{
    int count = domain->border_count;
    Wall *walls = ARENA_NEW(scratch, Wall, count + 1);
    Border *rest = ARENA_NEW(scratch, Border, count + 1);
    int *places = ARENA_NEW(scratch, int, count + 1), candidates = 0;
    *nests = (Nests){walls, ARENA_NEW(scratch, Extent, count + 1), .width = width};
    if (!walls || !rest || !places || !nests->clusters)
        return false;
    /* A coefficient's pieces belong to whole blocks. */
    for (int i = 0; i < count; i++) {
        const Border *border = &domain->borders[i];
        bool is_free = !border->is_coefficient && !border->is_in_layer && border->axis != NO_AXIS;
        places[i] = is_free ? candidates++ : -1;
        if (is_free)
            walls[places[i]] = (Wall){extent_of(border), .axis = border->axis};
    }
    Extent room = {{domain->lower[0], domain->lower[1], domain->lower[2]},
                   {domain->upper[0], domain->upper[1], domain->upper[2]}};
    int clusters = walls_cluster(walls, candidates, &room, width, domain, nests->clusters, scratch);
    if (clusters <= 0 || clusters > MOST_NESTS)
        return clusters >= 0;
    nests->cluster_count = clusters;
    const Border *borders = domain->borders;
    domain->borders = rest;
    domain->border_count = 0;
    for (int i = 0; i < count; i++)
        if (places[i] < 0 || walls[places[i]].is_fixed)
            rest[domain->border_count++] = borders[i];
        else
            walls[nests->wall_count++] = walls[places[i]];
    return true;
}

/* The leaves that reach into `within` are cut on each of the walls' planes that is far enough from
 * their ends. */
typedef struct {
    const Forest *forest;
    Extent within;
    const Wall *walls;
    int wall_count;
    double clearance;
} Round;

static double place_of(const Mesh *mesh, const Leaf *leaf, int axis, int end)
{
    double lower = block_corner(mesh, leaf->block, 0)[axis];
    double upper = block_corner(mesh, leaf->block, MAX_CORNERS - 1)[axis];
    return lower + (upper - lower) * leaf_reference(leaf, axis, end);
}

static double rounding_of(const Mesh *mesh, int axis)
{
    return 8 * DBL_EPSILON * fmax(fabs(mesh->lower[axis]), fabs(mesh->upper[axis]));
}

/* To touch is enough only for a flat extent. */
static bool reaches_into(const Mesh *mesh, const Leaf *leaf, const Extent *extent)
{
    for (int a = 0; a < MAX_DIMENSION; a++) {
        double overlap = fmin(place_of(mesh, leaf, a, 1), extent->upper[a]) -
                         fmax(place_of(mesh, leaf, a, 0), extent->lower[a]);
        if (overlap <= (extent->upper[a] > extent->lower[a] ? 1 : -1) * rounding_of(mesh, a))
            return false;
    }
    return true;
}

static Cut cut_on_walls(const Leaf *leaf, int origin, const void *argument)
{
    const Round *round = argument;
    const Mesh *mesh = round->forest->mesh;
    if (!reaches_into(mesh, &round->forest->leaves[origin], &round->within))
        return (Cut){.axis = UNCUT};
    for (const Wall *wall = round->walls; wall < round->walls + round->wall_count; wall++) {
        int a = wall->axis;
        double at = wall->extent.lower[a], from = place_of(mesh, leaf, a, 0);
        double to = place_of(mesh, leaf, a, 1);
        if (fmin(at - from, to - at) <= fmax(round->clearance, rounding_of(mesh, a)) ||
            extent_distance(&wall->extent, &round->within) > 0)
            continue;
        /* From the block, so that all its leaves get the same bits. */
        double lower = block_corner(mesh, leaf->block, 0)[a];
        double upper = block_corner(mesh, leaf->block, MAX_CORNERS - 1)[a];
        Cut cut = leaf_cut_at(leaf, a, (at - lower) / (upper - lower));
        if (cut.axis != UNCUT)
            return cut;
    }
    return (Cut){.axis = UNCUT};
}

static const Decomposition *cut_round(const Decomposition *cells, Round round, Arena *arena)
{
    round.forest = decomposition_forest(cells);
    return decomposition_cut(cells, cut_on_walls, &round, arena);
}

static const Decomposition *cut_box(const Decomposition *cells, const Extent *cluster, double reach,
                                    Arena *arena)
{
    Wall walls[MAX_FACETS];
    Extent box;
    for (int a = 0; a < MAX_DIMENSION; a++) {
        box.lower[a] = cluster->lower[a] - reach;
        box.upper[a] = cluster->upper[a] + reach;
    }
    for (int facet = 0; facet < MAX_FACETS; facet++) {
        walls[facet] = (Wall){box, .axis = facet / 2};
        walls[facet].extent.lower[facet / 2] = (facet % 2 ? box.upper : box.lower)[facet / 2];
    }
    return cut_round(cells, (Round){.within = box, walls, MAX_FACETS, .clearance = reach / 2},
                     arena);
}

const Decomposition *nests_cut(const Nests *nests, const Domain *domain, const Decomposition *cells,
                               Arena *arena)
{
    for (const Extent *cluster = nests->clusters;
         cells && cluster < nests->clusters + nests->cluster_count; cluster++) {
        double size = extent_size(cluster, domain);
        for (int box = (int)floor(log(nests->width / size) / log(GROWTH)); cells && box >= 0; box--)
            cells = cut_box(cells, cluster, size * pow(GROWTH, box), arena);
        if (cells)
            cells = cut_round(cells, (Round){.within = *cluster, nests->walls, nests->wall_count},
                              arena);
    }
    return cells;
}
