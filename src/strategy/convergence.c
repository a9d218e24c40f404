#include "strategy/convergence.h"

#include <math.h>

/* A network approximates as well as the same number of polynomials. This is half a degree above the
 * highest of those. */
static double order_of(NetworkSize network)
{
    return network.dimension == 2 ? sqrt(2.0 * network.neurons) - 1
                                  : cbrt(6.0 * network.neurons) - 1.5;
}

/* The remainder of a wave's series, and what the features miss of the low polynomials. */
double modelled_error(NetworkSize network, double turn)
{
    const double digits_per_order = 0.66, least_miss = 6e-11, order_of_miss = 6;
    double order = order_of(network), miss = pow(10, -digits_per_order * order) + least_miss;
    return pow(turn, order) / tgamma(order + 1) + miss * pow(turn, order_of_miss);
}

double modelled_turn(NetworkSize network, double error)
{
    enum { HALVINGS = 20 };
    double low = 1e-2, high = 1e2;
    for (int i = 0; i < HALVINGS; i++) {
        double middle = sqrt(low * high);
        if (modelled_error(network, middle) < error)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* Fitted to timings. A cell pays for its points, its iterations and its part of the coarse factor,
 * which no network changes. A class pays for its QR. */
double modelled_cost(NetworkSize network, double cells, double classes)
{
    double neurons = network.neurons;
    return network.dimension == 2
               ? cells * (0.7 * neurons + 5 * log2(cells)) + 0.8 * pow(neurons, 1.5) * classes
               : cells * (0.7 * neurons * neurons + 2000 * cbrt(cells)) +
                     2.7 * neurons * neurons * classes;
}
