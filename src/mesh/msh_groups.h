/* A file's physical groups as sides and regions. */
#ifndef DDELM_MESH_MSH_GROUPS_H
#define DDELM_MESH_MSH_GROUPS_H

#include "mesh/msh_file.h"

/* "curve", "surface" or "volume", and the same as Gmsh's commands spell it. */
const char *entity_word(int dimension, bool is_capital);

typedef struct {
    char text[MAX_GROUP_NAME + 1];
} GroupText;
/* Its name, or else its number. */
GroupText group_text(const MshFile *file, int dimension, int number);

/* Names the groups whose numbers `*slots` hold, and puts each one's place in `names`, plus `first`,
 * there instead. Groups of one name become one. */
bool name_groups(const MshFile *file, int dimension, int **slots, size_t slot_count, int first,
                 const char ***names, int *count, Place place, Arena *arena, Error *error);

#endif
