#include "picture/scale.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/numbers.h"

enum { MOST_DIGITS = 7, SMALLEST_PLAIN_POWER = -3, LARGEST_PLAIN_POWER = 4 };
/* In points. */
static const double TICK_DISTANCE = 30, DIGIT_WIDTH = 5.8, LABEL_GAP = 16;

static int power_of(double value)
{
    return (int)floor(log10(value) + 1e-9);
}

double round_step(double least)
{
    double unit = pow(10, power_of(least)), ratio = least / unit * (1 - 1e-9);
    return unit * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

Scale scale_of_values(const char *name, double low, double high, double noise)
{
    Scale scale = {.kind = SCALE_LINEAR, .low = -1, .high = 1};
    snprintf(scale.name, sizeof scale.name, "%s", name);
    double size = fmax(fabs(low), fabs(high));
    if (!(low <= high && size > 1e-290 && size < 1e300))
        return scale;
    if (high - low <= noise * size) {
        low -= size / 10;
        high += size / 10;
    }
    double step = round_step((high - low) / 20), reach = (high - low) / 200;
    double below = step * round(low / step), above = step * round(high / step);
    /* Inwards, it gives up no more than rounding errors of the solution. */
    scale.low = low - below < reach && below - low < reach / 50 ? below : low;
    scale.high = above - high < reach && high - above < reach / 50 ? above : high;
    return scale;
}

static void write_power(char text[LABEL_BYTES], int power)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", power);
    char *end = stpcpy(text, "10");
    for (const char *digit = digits; *digit; digit++)
        end = stpcpy(end, *digit == '-' ? "⁻" : raised[*digit - '0']);
}

/* The roundest number in the range. */
static double roundest(const Scale *scale)
{
    for (int power = power_of(fmax(fabs(scale->low), fabs(scale->high)));; power--) {
        double unit = pow(10, power), candidate = unit * ceil(scale->low / unit);
        if (candidate <= scale->high || unit < scale->high - scale->low)
            return candidate;
    }
}

static void write_caption(Ticks *ticks, const char *name, double offset, int power)
{
    char shift[LABEL_BYTES] = "", factor[LABEL_BYTES];
    if (offset != 0)
        snprintf(shift, sizeof shift, " %s %.15g", offset > 0 ? MINUS : "+", fabs(offset));
    write_power(factor, power);
    snprintf(ticks->caption, sizeof ticks->caption, power ? "%s%s  (×%.32s)" : "%s%s", name, shift,
             factor);
}

/* Labels stay short: what they share goes to the caption, as an offset and a power of ten. */
static Ticks ticks_at(const Scale *scale, double step)
{
    Ticks ticks = {0};
    double offset = 0, size = fmax(fabs(scale->low), fabs(scale->high));
    if (power_of(size) - power_of(step) >= MOST_DIGITS) {
        offset = roundest(scale);
        size = fmax(scale->high - offset, offset - scale->low);
    }
    int power = power_of(size);
    bool is_plain = power >= SMALLEST_PLAIN_POWER && power <= LARGEST_PLAIN_POWER &&
                    power_of(step) > -MOST_DIGITS;
    /* Engineers' powers: those of milli, micro and mega. */
    power = is_plain || scale->kind != SCALE_LINEAR ? 0 : 3 * (int)floor(power / 3.0);
    write_caption(&ticks, scale->name, offset, power);

    double first = ceil((scale->low - offset) / step - 1e-6);
    double last = floor((scale->high - offset) / step + 1e-6);
    ticks.count = (int)fmin(MAX_TICKS, fmax(0, last - first + 1));
    for (int i = 0; i < ticks.count; i++) {
        double value = (first + i) * step;
        ticks.values[i] = offset + value;
        if (scale->kind == SCALE_DECADES)
            write_power(ticks.labels[i], (int)lround(value));
        else
            snprintf(ticks.labels[i], LABEL_BYTES, "%s%.*f", value < 0 ? MINUS : "",
                     max_int(0, power - power_of(step)), fabs(value) / pow(10, power));
    }
    return ticks;
}

static double room_for_labels(const Ticks *ticks)
{
    size_t longest = 0;
    for (int i = 0; i < ticks->count; i++) {
        size_t length = strlen(ticks->labels[i]);
        if (strstr(ticks->labels[i], MINUS))
            length -= strlen(MINUS) - 1;
        longest = length > longest ? length : longest;
    }
    return (double)longest * DIGIT_WIDTH + LABEL_GAP;
}

Ticks scale_ticks(const Scale *scale, double length, bool is_horizontal)
{
    double range = scale->high - scale->low, finest = scale->kind == SCALE_LINEAR ? 0 : 1;
    double distance = scale->kind == SCALE_LINEAR ? TICK_DISTANCE : TICK_DISTANCE / 2;
    double step = round_step(fmax(finest, range * fmin(distance / length, 1)));
    Ticks ticks = ticks_at(scale, step);
    while (is_horizontal && ticks.count > 2 && room_for_labels(&ticks) > length * step / range) {
        step = round_step(1.5 * step);
        ticks = ticks_at(scale, step);
    }
    /* One tick gives no scale. */
    while (ticks.count < 2 && step > fmax(finest, range / 8)) {
        step = round_step(step / 2.6);
        ticks = ticks_at(scale, step);
    }
    return ticks;
}
