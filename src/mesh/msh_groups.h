/* A file's physical groups of one dimension, which may overlap. */
#ifndef DDELM_MESH_MSH_GROUPS_H
#define DDELM_MESH_MSH_GROUPS_H

#include "mesh/msh_listing.h"

/* All but `part_of` and `item_count`, given where each of the listing's elements lies. */
bool find_groups(const MshFile *file, const Listing *listing, const unsigned char *lies,
                 Grouping *grouping, Place place, Arena *arena, Error *error);

#endif
