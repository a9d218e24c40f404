/* The functions r^λ Φ(θ) that solve div(k grad u) = 0 in a fan of wedges, each of one material. The
 * fan is closed, or lies between two sides. */
#ifndef DDELM_PROBLEM_WEDGES_H
#define DDELM_PROBLEM_WEDGES_H

#include <stdbool.h>

typedef enum { END_CLOSED, END_VALUE, END_FLUX, END_TRANSFER } FanEnd;

typedef struct {
    double angle, stiffness;
} Wedge;

/* Anticlockwise. */
typedef struct {
    const Wedge *wedges;
    int count;
    FanEnd first, last;
} Fan;

/* A whole exponent gives a polynomial in each wedge, which a network has anyway. Data that do not
 * suit the corner then bring in its product with log r. */
typedef struct {
    double exponent;
    bool has_log;
    double value, flux; /* Φ and k Φ' / λ where the first wedge starts */
} Mode;

enum { MOST_MODES = 14 };

/* The lowest that a network cannot follow by itself, ascending. Returns how many there are. */
int fan_modes(const Fan *fan, Mode modes[MOST_MODES]);

/* The φ with which Φ is a multiple of cos(λθ + φ) in a wedge, from that wedge's start. */
double mode_phase(const Fan *fan, const Mode *mode, int wedge);

#endif
