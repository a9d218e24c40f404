/* The points of --at. Numbers are read in the calling thread's locale, which must be C. */
#ifndef DDELM_IO_POINT_LIST_H
#define DDELM_IO_POINT_LIST_H

#include "problem/problem.h"

typedef struct {
    int dimension;
    size_t count;
    double *coordinates; /* point by point; free them */
} PointList;

/* At least one point, and all within the domain. After an error the list is empty. */
bool point_list_read(const char *path, const Domain *domain, PointList *list, Error *error);

/* The same for decoded text, which messages call `name`. */
bool point_list_parse(const char *name, const char *text, const Domain *domain, PointList *list,
                      Error *error);

#endif
