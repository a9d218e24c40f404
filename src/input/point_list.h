/* The points of --at. Numbers are read in the calling thread's locale, which must be C. */
#ifndef DDELM_INPUT_POINT_LIST_H
#define DDELM_INPUT_POINT_LIST_H

#include "problem/problem.h"

typedef struct {
    int dimension;
    size_t count;
    double *coordinates; /* point by point; free them */
} PointList;

/* Where points may lie: a problem's domain, or that of a stored solution. */
typedef struct {
    int dimension;
    const double *lower, *upper; /* a box around it, for messages */
    bool (*contains)(const void *subject, const double *point);
    const void *subject;
} Extent;

Extent extent_of_domain(const Domain *domain);

/* At least one point, and all within the extent. After an error the list is empty. */
bool point_list_read_within(const char *path, Extent extent, PointList *list, Error *error);
bool point_list_read(const char *path, const Domain *domain, PointList *list, Error *error);

/* The same for decoded text, which messages call `name`. */
bool point_list_parse(const char *name, const char *text, Extent extent, PointList *list,
                      Error *error);

#endif
