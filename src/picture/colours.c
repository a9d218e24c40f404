#include "picture/colours.h"

#include <math.h>

#include "base/numbers.h"

static const double GOLDEN_ANGLE = 137.508;

/* Ottosson's matrices: from Oklab to the cones' cube roots, and from the cones to linear sRGB. */
static const double TO_CONES[3][2] = {
    {0.3963377774, 0.2158037573}, {-0.1055613458, -0.0638541728}, {-0.0894841775, -1.2914855480}};
static const double TO_PRIMARIES[3][3] = {{4.0767416621, -3.3077115913, 0.2309699292},
                                          {-1.2684380046, 2.6097574011, -0.3413193965},
                                          {-0.0041960863, -0.7034186147, 1.7076147010}};

/* The hue is in degrees. The maps' curves keep within sRGB, or very nearly. */
static Colour from_oklab(double lightness, double chroma, double hue)
{
    double a = chroma * cos(hue * M_PI / 180), b = chroma * sin(hue * M_PI / 180), cones[3];
    for (int i = 0; i < 3; i++)
        cones[i] = pow(lightness + TO_CONES[i][0] * a + TO_CONES[i][1] * b, 3);
    Colour colour = 0;
    for (int i = 0; i < 3; i++) {
        const double *row = TO_PRIMARIES[i];
        double light = fmin(1, fmax(0, row[0] * cones[0] + row[1] * cones[1] + row[2] * cones[2]));
        double coded = light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
        colour = colour << 8 | (Colour)lround(255 * coded);
    }
    return colour;
}

Colour colour_of(ColourMap map, double at)
{
    switch (map) {
    case COLOURS_EMBER:
        return from_oklab(0.25 + 0.71 * at, 0.10 + 0.085 * sin(M_PI * at), 272 + 193 * at);
    case COLOURS_LAGOON:
        return from_oklab(0.29 + 0.64 * at, 0.125 - 0.16 * at + 0.21 * at * at, 300 - 195 * at);
    case COLOURS_PALE:
        return from_oklab(0.95 - 0.33 * at, 0.025 + 0.115 * at, 215 + 65 * at);
    default:
        return from_oklab(0.86 - 0.06 * fmod(at, 3), 0.075, 235 + GOLDEN_ANGLE * at);
    }
}
