/* A file's elements of one dimension, each once: version 2 repeats one for each of its groups. */
#ifndef DDELM_MESH_MSH_LISTING_H
#define DDELM_MESH_MSH_LISTING_H

#include "mesh/msh_split.h"

/* Elements that the file gave the same groups make a part. Part 0 has no groups. */
typedef struct {
    int base;                /* it has the groups of this earlier part, */
    const GroupList *groups; /* and these */
} ListedPart;

typedef struct {
    int dimension;
    KeyTable keys; /* numbers the elements */
    const MshElement **elements;
    int *part_of;
    ListedPart *parts;
    int part_count;
} Listing;

/* With a `splitting`, a quadrilateral is listed as the two that split_face makes of it. False if
 * there is no memory. */
bool list_elements(const MshFile *file, int dimension, const Splitting *splitting, Listing *listing,
                   Arena *arena);

#endif
