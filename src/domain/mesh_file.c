/* A domain from a .msh or a .geo file. */
#include <string.h>
#include <strings.h>

#include "base/clock.h"
#include "domain/domain.h"
#include "domain/gmsh.h"
#include "mesh/msh.h"

static bool read_file(const char *path, bool is_geometry, double deadline, NamedMesh *named,
                      Arena *arena, Error *error)
{
    Arena scratch = {0};
    MshFile file;
    bool read = (is_geometry ? gmsh_mesh_file(path, deadline, &file, &scratch, error)
                             : msh_file_read(path, path, &file, &scratch, error)) &&
                msh_build(&file, path, named, arena, error);
    arena_free(&scratch);
    return read;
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
    NamedMesh named;
    if (!read_file(path, is_geometry, gmsh_deadline(domain->max_seconds), &named, arena, error))
        return false;
    *domain = (Domain){.place = domain->place,
                       .max_seconds = domain->max_seconds,
                       .dimension = named.mesh->dimension,
                       .region_count = named.region_count,
                       .region_names = named.region_names,
                       .measure = named.measure,
                       .side_names = named.side_names,
                       .side_count = named.side_count,
                       .mesh = named.mesh,
                       .mesh_path = path,
                       .meshing_seconds = is_geometry ? clock_seconds() - start : 0};
    memcpy(domain->lower, named.mesh->lower, sizeof domain->lower);
    memcpy(domain->upper, named.mesh->upper, sizeof domain->upper);
    return true;
}
