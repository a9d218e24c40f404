/* The hidden layer of a cell's network: its features are tanh(weight . offset + bias). */
#ifndef DDELM_LAYOUT_NETWORK_H
#define DDELM_LAYOUT_NETWORK_H

#include "layout/decomposition.h"

/* The real part of exp(i phase) w^exponent, times log w if it has that, where w is the complex
 * number (offset - origin) × turn. Within `snap` of the origin it counts as 0, with its
 * derivatives.
 */
typedef struct {
    double origin[2], turn[2];
    double exponent, phase, snap;
    bool has_log;
} SingularFeature;

typedef struct {
    int dimension, neurons;
    double *weight[MAX_DIMENSION];
    double *bias;
    /* These take the places of the last neurons. */
    const SingularFeature *singular;
    int singular_count;
} Network;

/* In the balanced scheme this feature is 1, so an offset such as 293 K costs no accuracy. */
enum { CONSTANT_NEURON = 0 };

/* A function of the plan and the cell alone, so it is drawn again wherever it is needed. */
bool network_draw(Network *network, const Decomposition *decomposition, const SpacePlan *plan,
                  int cell, Arena *arena);

/* Its tanh features alone, for any frame. The shared basis is stream 0. */
bool network_draw_in(Network *network, const Frame *frame, int dimension, const SpacePlan *plan,
                     uint64_t stream, Arena *arena);

/* `count` neurons of `network`, from `first` on. */
Network network_part(const Network *network, int first, int count);

#endif
