#include "mesh/quality.h"

#include <math.h>
#include <pthread.h>

enum { MAX_INTERVALS = MAX_DIMENSION * MAX_CURVE_DEGREE };

/* Clenshaw-Curtis on [0, 1], exact up to the degree `intervals`, which is even. It has the ends
 * among its points, and that is where blocks fold first. */
typedef struct {
    int intervals;
    double node[MAX_INTERVALS + 1], weight[MAX_INTERVALS + 1];
} ClosedRule;

static void closed_rule(int intervals, ClosedRule *rule)
{
    double cosine[2 * MAX_INTERVALS];
    for (int i = 0; i <= intervals; i++)
        cosine[i] = cosine[(2 * intervals - i) % (2 * intervals)] = cos(M_PI * i / intervals);
    rule->intervals = intervals;
    for (int i = 0; i <= intervals; i++) {
        double sum = 1;
        for (int k = 2; k <= intervals; k += 2)
            sum -= (k == intervals ? 1 : 2) * cosine[k * i % (2 * intervals)] / (k * k - 1);
        rule->node[i] = (1 - cosine[i]) / 2;
        rule->weight[i] = sum / intervals / (i % intervals ? 1 : 2);
    }
}

static ClosedRule closed_rules[MAX_INTERVALS / 2 + 1];

static void tabulate_rules(void)
{
    for (int intervals = 2; intervals <= MAX_INTERVALS; intervals += 2)
        closed_rule(intervals, &closed_rules[intervals / 2]);
}

static double product_of_lengths(int dimension, const Mapped *mapped)
{
    double product = 1;
    for (int a = 0; a < dimension; a++) {
        double squares = 0;
        for (int x = 0; x < dimension; x++)
            squares += mapped->jacobian[x][a] * mapped->jacobian[x][a];
        product *= squares;
    }
    return sqrt(product);
}

static bool quality_on_grid(const Mesh *mesh, int block, int intervals, Quality *quality,
                            Arena *scratch)
{
    int dimension = mesh->dimension;
    const ClosedRule *rule = &closed_rules[intervals / 2];
    int count = rule->intervals + 1;
    arena_reset(scratch);
    Mapped *layer = arena_reserve(scratch, area(count, count), sizeof *layer);
    *quality = (Quality){.worst = INFINITY};
    for (int k = 0; k < (dimension == 3 ? count : 1); k++) {
        const double *along[] = {rule->node, rule->node, &rule->node[k]};
        if (!layer ||
            !block_map_grid(mesh, block, along, (const int[]){count, count, 1}, layer, scratch))
            return false;
        double sum = 0;
        for (int i = 0; i < count * count; i++) {
            const Mapped *mapped = &layer[i];
            double determinant = jacobian_determinant(dimension, mapped->jacobian);
            double lengths = product_of_lengths(dimension, mapped);
            double scaled = lengths > 0 ? determinant / lengths : 0;
            sum += rule->weight[i % count] * rule->weight[i / count] * determinant;
            if (scaled < quality->worst) {
                quality->worst = scaled;
                for (int x = 0; x < dimension; x++)
                    quality->worst_at[x] = block_corner(mesh, block, 0)[x] + mapped->offset[x];
            }
        }
        quality->measure += dimension == 3 ? rule->weight[k] * sum : sum;
    }
    return true;
}

bool block_quality(const Mesh *mesh, int block, Quality *quality, Arena *scratch)
{
    /* A straight solid that is as good as this at the few points does not fold between them. */
    const double clearly_sound = 0.1;
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, tabulate_rules);
    const Block *own = &mesh->blocks[block];
    int intervals = own->nodes ? max_int(8, 2 * ceil_div(mesh->dimension * own->degree, 2)) : 2;
    return quality_on_grid(mesh, block, intervals, quality, scratch) &&
           (own->nodes || mesh->dimension == 2 || quality->worst > clearly_sound ||
            quality_on_grid(mesh, block, 2 * intervals, quality, scratch));
}

bool mesh_quality(const Mesh *mesh, Quality *quality)
{
    Arena scratch = {0};
    Quality one;
    long double measure = 0;
    int block = 0;
    *quality = (Quality){.worst = INFINITY};
    for (; block < mesh->block_count && block_quality(mesh, block, &one, &scratch); block++) {
        measure += one.measure;
        if (one.worst < quality->worst)
            *quality = one;
    }
    quality->measure = (double)measure;
    arena_free(&scratch);
    return block == mesh->block_count;
}
