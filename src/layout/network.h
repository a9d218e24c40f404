/* The hidden layer of a cell's network: its features are tanh(weight . offset + bias). */
#ifndef DDELM_LAYOUT_NETWORK_H
#define DDELM_LAYOUT_NETWORK_H

#include "layout/decomposition.h"

typedef struct {
    int dimension, neurons;
    double *weight[MAX_DIMENSION];
    double *bias;
} Network;

/* In the balanced scheme this feature is 1, so an offset such as 293 K costs no accuracy. */
enum { CONSTANT_NEURON = 0 };

/* A function of the plan and the cell alone, so it is drawn again wherever it is needed. */
bool network_draw(Network *network, const Decomposition *decomposition, const SpacePlan *plan,
                  int cell, Arena *arena);

/* `count` neurons of `network`, from `first` on. */
Network network_part(const Network *network, int first, int count);

#endif
