/* What a .msh file lists, before any geometry. */
#ifndef DDELM_MESH_MSH_FILE_H
#define DDELM_MESH_MSH_FILE_H

#include "mesh/msh_types.h"

enum {
    MAX_MSH_BYTES = 1 << 30,
    MAX_MSH_NODES = 1 << 24,
    MAX_MSH_ELEMENTS = 1 << 22,
    MAX_MSH_GROUPS = 10000,
    MAX_GROUP_NAME = 256
};

typedef struct {
    ElementType type;
    int64_t tag;
    int groups[2];    /* the numbers of two of its physical groups, or 0 */
    const int *nodes; /* counted from 0, in the file's order */
} MshElement;

static inline void note_group(int groups[2], int number)
{
    if (number != 0 && number != groups[0])
        groups[groups[0] != 0] = number;
}

typedef struct {
    int dimension, number;
    const char *name;
} GroupName;

typedef struct {
    int node_count, element_count, name_count;
    double (*nodes)[MAX_DIMENSION];
    MshElement *elements;
    GroupName *names;
} MshFile;

bool msh_file_parse(const char *name, const void *bytes, size_t size, MshFile *file, Arena *arena,
                    Error *error);
/* Messages call the file `name`. */
bool msh_file_read(const char *path, const char *name, MshFile *file, Arena *arena, Error *error);

#endif
