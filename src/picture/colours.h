/* Colour maps. They are curves in Oklab, Björn Ottosson's perceptual colour space, whose lightness
 * rises evenly: they show no false edges, and survive grey print and colour blindness. */
#ifndef DDELM_PICTURE_COLOURS_H
#define DDELM_PICTURE_COLOURS_H

#include "trace/palette.h"

typedef enum {
    COLOURS_EMBER,  /* indigo, red, pale yellow */
    COLOURS_LAGOON, /* violet, teal, yellow */
    COLOURS_PALE,   /* light enough for lines on top */
    COLOURS_CLASSES /* for numbers that only name things */
} ColourMap;

/* `at` is from 0 to 1, or a class's number. */
Colour colour_of(ColourMap map, double at);

#endif
