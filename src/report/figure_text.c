#include "report/figure_text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Between these, a number is written without an exponent, as by %g. */
static const double LEAST_PLAIN = 1e-4, LARGEST_PLAIN = 1e6;

typedef struct {
    int digit, place; /* digit × 10^place */
} Margin;

/* In decimal, since 3e-8 / 1e-8 need not be 3 in binary. */
static Margin round_up(double uncertainty)
{
    char text[16];
    (void)snprintf(text, sizeof text, "%.1e", uncertainty);
    Margin margin = {text[0] - '0' + (text[2] != '0'), (int)strtol(text + 4, NULL, 10)};
    return margin.digit < 10 ? margin : (Margin){1, margin.place + 1};
}

static int leading_place(double value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%.*e", DBL_DIG - 1, value);
    return (int)strtol(strchr(text, 'e') + 1, NULL, 10);
}

static double round_to_place(double value, int place)
{
    int decimals = leading_place(value) - place;
    /* The value is no less than its uncertainty, which was rounded up to 10^place. */
    if (decimals < 0)
        return copysign(pow(10, place), value);
    char text[32];
    (void)snprintf(text, sizeof text, "%.*e", decimals, value);
    return strtod(text, NULL);
}

static void write_digits(FigureText *text, double value, int place)
{
    double rounded = round_to_place(value, place), size = fabs(rounded);
    if (size < LEAST_PLAIN || (size >= LARGEST_PLAIN && place > 0))
        (void)snprintf(text->digits, sizeof text->digits, "%.*e", leading_place(rounded) - place,
                       rounded);
    else
        (void)snprintf(text->digits, sizeof text->digits, "%.*f", place < 0 ? -place : 0, rounded);
}

FigureText figure_text(double value, double uncertainty)
{
    if (isinf(uncertainty))
        return (FigureText){.digits = "unbounded"};
    if (!isfinite(value))
        return (FigureText){.digits = "unknown"};
    FigureText text = {"0", ""};
    if (isnan(uncertainty)) {
        (void)snprintf(text.digits, sizeof text.digits, "%.3g", value);
        (void)snprintf(text.margin, sizeof text.margin, " ± ?");
    } else if (uncertainty == 0) {
        if (value != 0)
            (void)snprintf(text.digits, sizeof text.digits, "%.*g", DBL_DIG, value);
    } else {
        Margin margin = round_up(fmax(uncertainty, DBL_EPSILON * fabs(value)));
        if (fabs(value) >= uncertainty)
            write_digits(&text, value, margin.place);
        (void)snprintf(text.margin, sizeof text.margin, " ± %g",
                       margin.digit * pow(10, margin.place));
    }
    return text;
}
