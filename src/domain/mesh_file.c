/* A domain from a .msh or a .geo file. */
#include "domain/mesh_file.h"

#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "domain/gmsh.h"
#include "mesh/msh.h"

/* What a .geo file is given in turn if its own order fails. The last resort is order 1. */
static const int LOWER_ORDERS[] = {4, 2};

typedef struct {
    const char *path;
    bool is_geometry;
    double deadline;
} Origin;

/* After a failure, `named->order` is that of the mesh at fault, or 0 if there was none. */
static bool read_at_order(const Origin *origin, int highest_order, NamedMesh *named, Arena *arena,
                          Error *error)
{
    Arena scratch = {0};
    MshFile file;
    *named = (NamedMesh){0};
    bool read =
        (origin->is_geometry
             ? gmsh_mesh_file(origin->path, highest_order, origin->deadline, &file, &scratch, error)
             : msh_file_read(origin->path, origin->path, &file, &scratch, error)) &&
        msh_build(&file, origin->path, named, arena, error);
    arena_free(&scratch);
    return read;
}

/* Order 1 comes first: if that fails too, the order is not at fault. */
static bool read_at_lower_order(const Origin *origin, NamedMesh *named, Arena *arena, Error *error)
{
    int failed_order = named->order;
    if (!read_at_order(origin, 1, named, arena, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(LOWER_ORDERS) && clock_seconds() < origin->deadline; i++) {
        NamedMesh curved;
        if ((failed_order == 0 || LOWER_ORDERS[i] < failed_order) &&
            read_at_order(origin, LOWER_ORDERS[i], &curved, arena, &(Error){0})) {
            *named = curved;
            break;
        }
    }
    return true;
}

static const char *without_path(const char *message, const char *path)
{
    size_t length = strlen(path);
    return strncmp(message, path, length) == 0 && strncmp(message + length, ": ", 2) == 0
               ? message + length + 2
               : message;
}

static bool read_file(MeshFile *file, const Origin *origin, Error *error)
{
    Error first = {0};
    if (read_at_order(origin, ANY_ORDER, &file->named, file->arena, &first))
        return true;
    if (!origin->is_geometry || file->named.order == 1 || clock_seconds() >= origin->deadline)
        return RAISE(error, first.status, "%s", first.message);
    if (!read_at_lower_order(origin, &file->named, file->arena, error))
        return false;
    file->higher_order_fault =
        arena_copy_string(file->arena, without_path(first.message, origin->path));
    return file->higher_order_fault || RAISE_NO_MEMORY(error);
}

bool domain_from_file(Domain *domain, const char *path, Arena *arena, Error *error)
{
    const char *dot = strrchr(path, '.'), *extension = dot ? dot + 1 : "";
    bool is_geometry = strcasecmp(extension, "geo") == 0;
    if (!is_geometry && strncasecmp(extension, "msh", 3) != 0)
        return RAISE_AT(error, domain->place,
                        "a mesh must be a .msh or a .geo file; Gmsh and meshio convert other "
                        "formats to .msh");
    double start = clock_seconds();
    MeshFile *file = ARENA_NEW(arena, MeshFile, 1);
    if (!file)
        return RAISE_NO_MEMORY(error);
    *file = (MeshFile){.is_geometry = is_geometry, .arena = arena};
    if (!read_file(file, &(Origin){path, is_geometry, gmsh_deadline(domain->max_seconds)}, error))
        return false;
    const Mesh *mesh = file->named.mesh;
    *domain = (Domain){.place = domain->place,
                       .max_seconds = domain->max_seconds,
                       .dimension = mesh->dimension,
                       .measure = file->named.measure,
                       .mesh = mesh,
                       .file = file,
                       .mesh_path = path,
                       .meshing_seconds = is_geometry ? clock_seconds() - start : 0};
    memcpy(domain->lower, mesh->lower, sizeof domain->lower);
    memcpy(domain->upper, mesh->upper, sizeof domain->upper);
    return true;
}
