#include "layout/collocation.h"

#include "layout/moments.h"

int collocation_ports(const Collocation *collocation, int cell, Port ports[MAX_PORTS])
{
    int count = collocation->ports(collocation, cell, ports);
    for (int i = 0; i < count && !collocation->has_coarse_space; i++)
        ports[i].kind = ports[i].kind <= FINE_VALUES ? FINE_VALUES : FINE_FLUXES;
    for (int i = 0; i < count && collocation->is_all_coarse; i++)
        ports[i].kind = ports[i].kind <= FINE_VALUES ? COARSE_VALUES : COARSE_FLUXES;
    return count;
}

static int moment_ports(const Collocation *collocation, int cell, Port *ports)
{
    Face faces[MAX_FACES];
    int face_count = cell_faces(collocation->decomposition, cell, faces), count = 0;
    int rows = moment_count(decomposition_dimension(collocation->decomposition) - 1);
    for (int face = 0; face < face_count; face++)
        if (faces[face].neighbour != NO_CELL)
            ports[count++] = (Port){faces[face].joint, FINE_VALUES, .face = face, .rows = rows};
    return count;
}

Collocation collocation_of_moments(const Collocation *collocation)
{
    return (Collocation){collocation->decomposition, .ports = moment_ports};
}

/* Whether a boundary face leaves the point at its `end` to the face that it meets there. */
static bool yields_end(const Collocation *collocation, const Face *faces, int face, int end)
{
    return collocation->faces_share_ends && face >= 2 && faces[face].neighbour == NO_CELL &&
           faces[end].neighbour == NO_CELL;
}

static Rule face_rule(const Collocation *collocation, const Face *faces, int face)
{
    Rule rule = collocation->face_rule;
    int first = yields_end(collocation, faces, face, 0);
    rule.node += first;
    rule.weight += first;
    rule.count -= first + yields_end(collocation, faces, face, 1);
    return rule;
}

bool collocation_sample_faces(const Collocation *collocation, Stencil *stencil, bool inner,
                              Arena *arena)
{
    for (int face = 0; face < stencil->face_count; face++) {
        Rule rule = face_rule(collocation, stencil->faces, face);
        if ((stencil->faces[face].neighbour != NO_CELL) == inner &&
            !cell_sample_face(collocation->decomposition, stencil->cell, face, &rule, arena,
                              &stencil->face_points[face]))
            return false;
    }
    return true;
}

bool collocation_stencil(const Collocation *collocation, int cell, Arena *arena, Stencil *stencil)
{
    const Decomposition *decomposition = collocation->decomposition;
    stencil->cell = cell;
    stencil->frame = cell_frame(decomposition, cell);
    stencil->face_count = cell_faces(decomposition, cell, stencil->faces);
    return collocation_sample_faces(collocation, stencil, false, arena) &&
           (collocation->binnings
                ? cell_sample_binned(decomposition, cell, &collocation->inside_rule,
                                     &collocation->binnings[cell], arena, &stencil->inside)
                : cell_sample(decomposition, cell, &collocation->inside_rule, arena,
                              &stencil->inside));
}

bool collocation_count_points(Collocation *collocation, Arena *arena)
{
    const Decomposition *cells = collocation->decomposition;
    Binning *inside = ARENA_NEW(arena, Binning, decomposition_cells(cells));
    int *boundary = ARENA_NEW(arena, int, decomposition_cells(cells));
    int *shared = ARENA_NEW(arena, int, decomposition_joints(cells));
    collocation->binnings = inside;
    collocation->boundary_points = boundary;
    collocation->face_points = shared;
    bool sound = inside && boundary && shared;
    for (int cell = 0; sound && cell < decomposition_cells(cells); cell++) {
        sound = cell_bin(cells, cell, &collocation->inside_rule, arena, &inside[cell]);
        Face faces[MAX_FACES];
        for (int face = cell_faces(cells, cell, faces) - 1; face >= 0; face--)
            if (faces[face].neighbour == NO_CELL)
                boundary[cell] += cell_face_points(cells, cell, face, &collocation->face_rule);
            else if (faces[face].neighbour > cell)
                shared[faces[face].joint.id] =
                    cell_face_points(cells, cell, face, &collocation->face_rule);
    }
    return sound;
}

int collocation_inside_points(const Collocation *collocation, int cell)
{
    return collocation->binnings ? collocation->binnings[cell].count
                                 : rule_points(&collocation->inside_rule,
                                               decomposition_dimension(collocation->decomposition));
}

int collocation_face_points(const Collocation *collocation, const Face *face)
{
    return collocation->face_points
               ? collocation->face_points[face->joint.id]
               : rule_points(&collocation->face_rule,
                             decomposition_dimension(collocation->decomposition) - 1);
}

int collocation_boundary_points(const Collocation *collocation, int cell)
{
    if (collocation->boundary_points)
        return collocation->boundary_points[cell];
    Face faces[MAX_FACES];
    int count = cell_faces(collocation->decomposition, cell, faces), points = 0;
    for (int face = 0; face < count; face++) {
        Rule rule = face_rule(collocation, faces, face);
        if (faces[face].neighbour == NO_CELL)
            points += rule_points(&rule, decomposition_dimension(collocation->decomposition) - 1);
    }
    return points;
}
