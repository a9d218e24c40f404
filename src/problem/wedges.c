#include "problem/wedges.h"

#include <math.h>

/* A network follows higher powers to about rounding. */
static const double HIGHEST = 4.5;
/* A power this near to a whole one differs from it by little more than a log. */
static const double WHOLE = 1e-6;
enum { BISECTIONS = 60 };

typedef struct {
    double value, flux;
} State;

static State carry(const Fan *fan, double exponent, State state, int wedges)
{
    for (const Wedge *wedge = fan->wedges; wedge < fan->wedges + wedges; wedge++) {
        double cosine = cos(exponent * wedge->angle), sine = sin(exponent * wedge->angle);
        state = (State){cosine * state.value + sine * state.flux / wedge->stiffness,
                        cosine * state.flux - sine * state.value * wedge->stiffness};
    }
    return state;
}

double mode_phase(const Fan *fan, const Mode *mode, int wedge)
{
    State state = carry(fan, mode->exponent, (State){mode->value, mode->flux}, wedge);
    return -atan2(state.flux / fan->wedges[wedge].stiffness, state.value);
}

/* Prüfer's angle α at the fan's end, where Φ is a multiple of sin α. It grows with the exponent. */
static double end_angle(const Fan *fan, double exponent, double angle)
{
    for (int i = 0; i < fan->count; i++) {
        angle += exponent * fan->wedges[i].angle;
        double ratio = fan->wedges[(i + 1) % fan->count].stiffness / fan->wedges[i].stiffness;
        double turns = M_PI * round(angle / M_PI);
        if (i + 1 < fan->count && ratio != 1)
            angle = turns + atan2(ratio * sin(angle - turns), fmax(cos(angle - turns), 0));
    }
    return angle;
}

static double exponent_for(const Fan *fan, double start, double end)
{
    double low = 0, high = 1;
    while (end_angle(fan, high, start) < end)
        high *= 2;
    for (int step = 0; step < BISECTIONS; step++)
        *(end_angle(fan, (low + high) / 2, start) < end ? &low : &high) = (low + high) / 2;
    return high;
}

typedef struct {
    Mode *modes;
    int count;
} Modes;

/* It keeps the list sorted, without repeats, and within its room. */
static void add_mode(Modes *list, double exponent, State start)
{
    bool is_whole = fabs(exponent - round(exponent)) < WHOLE && exponent > 0.5;
    Mode mode = {is_whole ? round(exponent) : exponent, is_whole, start.value, start.flux};
    int place = 0;
    for (; place < list->count && list->modes[place].exponent < mode.exponent + WHOLE; place++) {
        const Mode *other = &list->modes[place];
        if (other->exponent > mode.exponent - WHOLE && other->value == mode.value &&
            other->flux == mode.flux)
            return;
    }
    if (place == MOST_MODES || exponent > HIGHEST)
        return;
    list->count += list->count < MOST_MODES;
    for (int i = list->count - 1; i > place; i--)
        list->modes[i] = list->modes[i - 1];
    list->modes[place] = mode;
}

/* A transfer turns each power's value into a flux, which the next whole step answers. */
static void add_open_modes(Modes *list, const Fan *fan)
{
    const State held = {0, fan->wedges->stiffness}, free = {1, 0};
    double start = fan->first == END_VALUE ? 0 : M_PI_2, end = fan->last == END_VALUE ? 0 : M_PI_2;
    bool has_transfer = fan->first == END_TRANSFER || fan->last == END_TRANSFER;
    for (int n = end > start ? 0 : 1; n <= MOST_MODES; n++) {
        double exponent = exponent_for(fan, start, end + n * M_PI);
        if (exponent > HIGHEST)
            return;
        for (int step = 0; step <= (has_transfer ? (int)HIGHEST : 0); step++) {
            add_mode(list, exponent + step, fan->first == END_VALUE ? held : free);
            if (step > 0 && fan->first == END_TRANSFER)
                add_mode(list, exponent + step, held);
        }
    }
}

/* The map once round the fan, less the identity, on Φ and Φ' / λ. */
static void round_trip(const Fan *fan, double exponent, double excess[2][2])
{
    double k = fan->wedges->stiffness;
    State a = carry(fan, exponent, (State){1, 0}, fan->count);
    State b = carry(fan, exponent, (State){0, k}, fan->count);
    excess[0][0] = a.value - 1;
    excess[1][0] = a.flux / k;
    excess[0][1] = b.value;
    excess[1][1] = b.flux / k - 1;
}

/* Between an exponent at which the trip's trace is below 2, and one at which it is not. */
static void add_periodic_mode(Modes *list, const Fan *fan, double below, double above)
{
    double excess[2][2];
    for (int step = 0; step < BISECTIONS; step++) {
        round_trip(fan, (below + above) / 2, excess);
        *(excess[0][0] + excess[1][1] < 0 ? &below : &above) = (below + above) / 2;
    }
    round_trip(fan, above, excess);
    const double *row =
        excess[hypot(excess[1][0], excess[1][1]) > hypot(excess[0][0], excess[0][1])];
    add_mode(list, above, (State){row[1], -row[0] * fan->wedges->stiffness});
}

/* As for Hill's equation, a pair of periodic exponents encloses every second one of the fan that is
 * cut open and held. */
static void add_closed_modes(Modes *list, const Fan *fan)
{
    const double coincident = 1e-6;
    for (int n = 1; n <= MOST_MODES / 2 + 1; n++) {
        double before = exponent_for(fan, 0, (2 * n - 1) * M_PI), excess[2][2];
        double middle = exponent_for(fan, 0, 2 * n * M_PI);
        if (before > HIGHEST)
            return;
        round_trip(fan, middle, excess);
        if (fabs(excess[0][0]) + fabs(excess[1][0]) + fabs(excess[1][1]) > coincident) {
            add_periodic_mode(list, fan, before, middle);
            add_periodic_mode(list, fan, exponent_for(fan, 0, (2 * n + 1) * M_PI), middle);
        } else if (fabs(middle - 1) > WHOLE) {
            /* Only a source along a line could bring in r log r. */
            add_mode(list, middle, (State){1, 0});
            add_mode(list, middle, (State){0, fan->wedges->stiffness});
        }
    }
}

int fan_modes(const Fan *fan, Mode modes[MOST_MODES])
{
    Modes list = {modes, 0};
    (fan->first == END_CLOSED ? add_closed_modes : add_open_modes)(&list, fan);
    return list.count;
}
