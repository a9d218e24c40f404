/* Which walls share a lens. */
#include <math.h>

#include "domain/lens.h"

/* In the grid's widths: the largest cluster, and the least room around one. */
static const double LARGEST = 0.25, LEAST_ROOM = 0.1;
/* In its own sizes, likewise. */
static const double CLEARANCE = 3;
enum { NO_CLUSTER = -1 };

double extent_distance(const Extent *a, const Extent *b)
{
    double distance = 0;
    for (int axis = 0; axis < MAX_DIMENSION; axis++) {
        double above = a->lower[axis] - b->upper[axis], below = b->lower[axis] - a->upper[axis];
        distance = above > distance ? above : distance;
        distance = below > distance ? below : distance;
    }
    return distance;
}

double extent_size(const Extent *extent, const Domain *domain)
{
    double size = 0;
    int short_axes = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        if (extent->lower[axis] > domain->lower[axis] ||
            extent->upper[axis] < domain->upper[axis]) {
            size = fmax(size, extent->upper[axis] - extent->lower[axis]);
            short_axes++;
        }
    return short_axes >= 2 ? size : INFINITY;
}

/* Cluster i starts as wall i. */
typedef struct {
    const Domain *domain;
    const Extent *room;
    double width;
    Wall *walls;
    Extent *clusters;
    int *owners; /* each wall's cluster */
    int count;
} Gathering;

static double clearance(const Gathering *gathering, int cluster)
{
    return fmax(CLEARANCE * extent_size(&gathering->clusters[cluster], gathering->domain),
                LEAST_ROOM * gathering->width);
}

static void hand_over(const Gathering *gathering, int from, int to)
{
    for (int i = 0; i < gathering->count; i++)
        if (gathering->owners[i] == from)
            gathering->owners[i] = to;
}

/* A lens may end on the domain's box, but not on that of another lens. */
static bool fits(const Gathering *gathering, const Extent *cluster)
{
    const Domain *domain = gathering->domain;
    const Extent *room = gathering->room;
    double size = extent_size(cluster, domain);
    bool fit = size <= LARGEST * gathering->width;
    for (int a = 0; fit && a < domain->dimension; a++)
        fit = (room->lower[a] == domain->lower[a] ||
               cluster->lower[a] - room->lower[a] > CLEARANCE * size) &&
              (room->upper[a] == domain->upper[a] ||
               room->upper[a] - cluster->upper[a] > CLEARANCE * size);
    return fit;
}

/* Takes in the clusters nearby, and reaches out to the fixed walls nearby. True if it changed. */
static bool grow(const Gathering *gathering, int cluster)
{
    Extent *own = &gathering->clusters[cluster];
    double room = clearance(gathering, cluster);
    bool has_grown = false;
    for (int i = 0; i < gathering->count; i++) {
        bool is_fixed = gathering->owners[i] == NO_CLUSTER;
        if (!is_fixed && (i == cluster || gathering->owners[i] != i))
            continue;
        const Extent *other = is_fixed ? &gathering->walls[i].extent : &gathering->clusters[i];
        double distance = extent_distance(own, other);
        if (distance >= room || (is_fixed && distance == 0))
            continue;
        for (int a = 0; a < MAX_DIMENSION; a++) {
            own->lower[a] = fmin(own->lower[a], is_fixed ? other->upper[a] : other->lower[a]);
            own->upper[a] = fmax(own->upper[a], is_fixed ? other->lower[a] : other->upper[a]);
        }
        if (!is_fixed)
            hand_over(gathering, i, cluster);
        has_grown = true;
    }
    return has_grown;
}

/* True if anything changed. */
static bool settle(const Gathering *gathering, int cluster)
{
    const Extent *own = &gathering->clusters[cluster];
    bool has_grown = false;
    while (fits(gathering, own) && grow(gathering, cluster))
        has_grown = true;
    /* A lone point has nothing small about it. */
    if (fits(gathering, own) && extent_size(own, gathering->domain) > 0)
        return has_grown;
    hand_over(gathering, cluster, NO_CLUSTER);
    return true;
}

int walls_cluster(Wall *walls, int count, const Extent *room, double width, const Domain *domain,
                  Extent *clusters, Arena *scratch)
{
    Gathering gathering = {domain, room, width, walls, clusters, ARENA_NEW(scratch, int, count),
                           count};
    if (!gathering.owners)
        return -1;
    for (int i = 0; i < count; i++) {
        clusters[i] = walls[i].extent;
        gathering.owners[i] = !walls[i].is_fixed && fits(&gathering, &clusters[i]) ? i : NO_CLUSTER;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (int i = 0; i < count; i++)
            changed |= gathering.owners[i] == i && settle(&gathering, i);
    }
    int cluster_count = 0;
    for (int i = 0; i < count; i++) {
        walls[i].is_fixed = gathering.owners[i] == NO_CLUSTER;
        if (gathering.owners[i] == i)
            clusters[cluster_count++] = clusters[i];
    }
    return cluster_count;
}
