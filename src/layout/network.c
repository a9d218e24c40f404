#include "layout/network.h"

#include "base/random.h"
#include "layout/singularities.h"

/* Its tanh rounds to 1. */
static const double SATURATED = 32;
/* For each singular feature. */
enum { NEURONS_FOR_EACH = 6 };

bool network_draw_in(Network *network, const Frame *frame, int dimension, const SpacePlan *plan,
                     uint64_t stream, Arena *arena)
{
    int neurons = plan->neurons;
    double *storage = ARENA_NEW(arena, double, area(neurons, dimension + 1));
    if (!storage)
        return false;
    *network = (Network){.dimension = dimension, .neurons = neurons, .bias = storage};
    for (int axis = 0; axis < dimension; axis++)
        network->weight[axis] = storage + area(neurons, axis + 1);

    Random random = random_start(plan->seed, stream);
    for (int j = 0; j < neurons; j++)
        for (int local = 0; local < dimension; local++) {
            double weight = random_uniform(&random, -plan->weight_range, plan->weight_range);
            /* The neuron's centre lies in the cell grown by half a width. */
            network->bias[j] -= weight * random_uniform(&random, -1, 1);
            for (int axis = 0; axis < dimension; axis++)
                network->weight[axis][j] += weight * frame->to_local[local][axis];
        }
    if (plan->scheme == SCHEME_BALANCED) {
        network->bias[CONSTANT_NEURON] = SATURATED;
        for (int axis = 0; axis < dimension; axis++)
            network->weight[axis][CONSTANT_NEURON] = 0;
    }
    return true;
}

bool network_draw(Network *network, const Decomposition *decomposition, const SpacePlan *plan,
                  int cell, Arena *arena)
{
    Frame frame = cell_frame(decomposition, cell);
    if (!network_draw_in(network, &frame, decomposition_dimension(decomposition), plan,
                         plan->basis == BASIS_SHARED ? 0 : (uint64_t)cell + 1, arena))
        return false;
    if (cell_singular_features(decomposition, cell, NULL) == 0)
        return true;
    SingularFeature *singular = ARENA_NEW(arena, SingularFeature, MOST_SINGULAR_FEATURES);
    if (singular)
        network->singular_count = min_int(cell_singular_features(decomposition, cell, singular),
                                          plan->neurons / NEURONS_FOR_EACH);
    network->singular = singular;
    return singular != NULL;
}

Network network_part(const Network *network, int first, int count)
{
    Network part = {
        .dimension = network->dimension, .neurons = count, .bias = network->bias + first};
    for (int axis = 0; axis < network->dimension; axis++)
        part.weight[axis] = network->weight[axis] + first;
    int skipped = first - (network->neurons - network->singular_count);
    part.singular_count = max_int(min_int(skipped, 0) + count, 0);
    part.singular = part.singular_count > 0 ? network->singular + max_int(skipped, 0) : NULL;
    return part;
}
