/* A function in a space: the coefficients of every cell's network. It outlives the system that gave
 * it. */
#ifndef DDELM_LINEAR_FIELD_H
#define DDELM_LINEAR_FIELD_H

#include "linear/space.h"

typedef struct {
    Space *space;
    Pool pool;
    Buffer **coefficients; /* by slice */
    double level; /* what the first field has beyond its networks, so that an offset costs them no
                     digits */
} Field;

/* Without values yet; NULL if there is no memory. */
Field *field_create(Space *space);
/* It waits for the tasks that use the field. NULL is let pass. */
void field_destroy(Field *field);

#endif
