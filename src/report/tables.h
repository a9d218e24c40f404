/* Results as CSV files, with the 17 digits that give back each double. */
#ifndef DDELM_REPORT_TABLES_H
#define DDELM_REPORT_TABLES_H

#include "input/point_list.h"

/* The solution at some points. */
typedef struct {
    PointList points;
    double *values, *gradients;
} Samples;

/* x,y,u,u_x,u_y */
bool samples_write(const Samples *samples, const char *path, Error *error);

/* iteration,residual: `residuals` has one entry before iteration 1, and one after each. */
bool history_write(const double *residuals, int iterations, const char *path, Error *error);

#endif
