/* What was read from a domain's file. Problems that differ in other things share it. */
#ifndef DDELM_DOMAIN_MESH_FILE_H
#define DDELM_DOMAIN_MESH_FILE_H

#include "domain/domain.h"
#include "mesh/named_mesh.h"

typedef struct Labelling Labelling;

struct MeshFile {
    NamedMesh named;
    bool is_geometry;
    const char *higher_order_fault; /* why a .geo file has a lower order than it should; or NULL */
    Labelling *labellings;          /* the meshes that mesh_with_labels has made of it */
    Arena *arena;                   /* holds all this */
};

#endif
