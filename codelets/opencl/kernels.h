/* The host's side of the kernels for features, and for an iteration's products. False means no
 * memory on the host; the device's own failures wait for device_finish. */
#ifndef DDELM_CODELETS_OPENCL_KERNELS_H
#define DDELM_CODELETS_OPENCL_KERNELS_H

#include "codelets/opencl/steps.h"
#include "kernels/features.h"
#include "layout/exchange.h"

/* Uploads a network for steps_feature_rows. */
bool steps_network(Steps *steps, const Network *network, View *uploaded, Arena *scratch);
/* features_rows, for one field and no singular feature. */
bool steps_feature_rows(Steps *steps, const Network *network, View uploaded, const RowBlock *block,
                        View rows, Arena *scratch);

static inline size_t network_length(int dimension, int neurons)
{
    return area(1 + dimension, neurons);
}

/* Stores a network as the kernels read it, and returns its end. */
double *network_pack(const Network *network, double *to);

/* features_at_point for many points, each with one of the packed networks. */
typedef struct {
    int dimension, neurons, network_count, point_count;
    const double *networks;
    const DevicePoint *points;
    cl_mem offsets, coefficients, results;
} FeatureSums;

void device_feature_sums(Device *device, const FeatureSums *sums);

/* Shares out the work-groups among the products, and returns how many there are. */
int products_assign_groups(DeviceProduct *products, int count);

/* Uploads the terms of each entry of a gather's sum, unless `table` has them. */
bool device_gather_table(Device *device, const Gather *gather, DeviceTable *table, Arena *arena);

/* y = alpha a x + beta y, for each of the products. With beta 0, y is not read. */
typedef struct {
    DeviceTable products;
    double alpha, beta;
    cl_mem a, y;
    cl_mem sources[GATHER_SOURCES]; /* of the gather that gives x, or else x alone */
    DeviceTable terms;              /* of that gather, or zero */
    size_t length;                  /* of its sum */
} Multiplication;

void device_multiply(Device *device, const Multiplication *multiplication);

/* Compares every kernel with the CPU's. */
bool device_self_test(Device *device, Error *error);

#endif
