/* A computed figure in the digits that its uncertainty supports. */
#ifndef DDELM_REPORT_FIGURE_TEXT_H
#define DDELM_REPORT_FIGURE_TEXT_H

typedef struct {
    char digits[32];
    char margin[24]; /* such as " ± 3e-08"; empty if the figure is exact or unbounded */
} FigureText;

/* The uncertainty is rounded up to one digit, and the value to that digit's place; a value below
 * its uncertainty is 0. An infinite uncertainty gives "unbounded", and NaN means an unknown one. */
FigureText figure_text(double value, double uncertainty);

#endif
