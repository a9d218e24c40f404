/* Orders for sorting. Ties are broken, because qsort may leave them in any order. */
#ifndef DDELM_BASE_ORDER_H
#define DDELM_BASE_ORDER_H

#include <stdint.h>
#include <stdlib.h>

/* -1, 0 or 1, for two numbers of any one type. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))
#define ORDER_THEN(a, b, next_a, next_b) ((a) != (b) ? ORDER(a, b) : ORDER(next_a, next_b))

static inline int compare_doubles(const void *left, const void *right)
{
    return ORDER(*(const double *)left, *(const double *)right);
}

#endif
