/* What a .msh file lists, before any geometry. */
#ifndef DDELM_MESH_MSH_FILE_H
#define DDELM_MESH_MSH_FILE_H

#include "mesh/msh_types.h"
#include "mesh/named_mesh.h"

enum {
    MAX_MSH_BYTES = 1 << 30,
    MAX_MSH_NODES = 1 << 24,
    MAX_MSH_ELEMENTS = 1 << 22,
    MAX_GROUP_NAME = 256
};

/* The numbers of physical groups. Lists with the same `id` are the same. */
typedef struct {
    int id, count;
    const int *numbers;
} GroupList;

typedef struct {
    ElementType type;
    int64_t tag;
    GroupList groups;
    const int *nodes; /* counted from 0, in the file's order */
} MshElement;

typedef struct {
    int dimension, number;
    const char *name;
} GroupName;

typedef struct {
    int node_count, element_count, name_count;
    double (*nodes)[MAX_DIMENSION];
    MshElement *elements;
    GroupName *names;
    bool is_periodic;
    int unsaved[MAX_DIMENSION + 1]; /* by dimension: the entities that it lists without elements */
} MshFile;

bool msh_file_parse(const char *name, const void *bytes, size_t size, MshFile *file, Arena *arena,
                    Error *error);
/* Messages call the file `name`. */
bool msh_file_read(const char *path, const char *name, MshFile *file, Arena *arena, Error *error);

#endif
