/* What a network of the row fit reaches on a smooth solution, and what it costs. */
#ifndef DDELM_STRATEGY_CONVERGENCE_H
#define DDELM_STRATEGY_CONVERGENCE_H

typedef struct {
    int dimension, neurons;
} NetworkSize;

/* The relative error for a solution of this `turn`, which is in proportion to the cells' width: a
 * wave that turns through 2.8 radians across a cell has 1. */
double modelled_error(NetworkSize network, double turn);
/* Its inverse. */
double modelled_turn(NetworkSize network, double error);

/* Of a solve and its estimate, in a unit that depends on the dimension. The cells of a class share
 * their factorization. */
double modelled_cost(NetworkSize network, double cells, double classes);

#endif
