#include "layout/collocation.h"

int collocation_ports(const Collocation *collocation, int cell, Port ports[MAX_PORTS])
{
    int count = collocation->ports(collocation, cell, ports);
    for (int i = 0; i < count && !collocation->has_coarse_space; i++)
        ports[i].kind = ports[i].kind <= FINE_VALUES ? FINE_VALUES : FINE_FLUXES;
    for (int i = 0; i < count && collocation->is_all_coarse; i++)
        ports[i].kind = ports[i].kind <= FINE_VALUES ? COARSE_VALUES : COARSE_FLUXES;
    return count;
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

bool collocation_stencil(const Collocation *collocation, int cell, Arena *arena, Stencil *stencil)
{
    const Decomposition *decomposition = collocation->decomposition;
    stencil->cell = cell;
    stencil->frame = cell_frame(decomposition, cell);
    stencil->face_count = cell_faces(decomposition, cell, stencil->faces);
    for (int face = 0; face < stencil->face_count; face++) {
        Rule rule = face_rule(collocation, stencil->faces, face);
        if (!cell_sample_face(decomposition, cell, face, &rule, arena, &stencil->face_points[face]))
            return false;
    }
    return cell_sample(decomposition, cell, &collocation->inside_rule, arena, &stencil->inside);
}

int collocation_boundary_points(const Collocation *collocation, int cell)
{
    Face faces[MAX_FACES];
    int count = cell_faces(collocation->decomposition, cell, faces), points = 0;
    for (int face = 0; face < count; face++) {
        Rule rule = face_rule(collocation, faces, face);
        if (faces[face].neighbour == NO_CELL)
            points += rule_points(&rule, decomposition_dimension(collocation->decomposition) - 1);
    }
    return points;
}
