/* Places in a mesh, as messages show them. */
#include <stdio.h>

#include "mesh/mesh.h"

PositionText position_text(int dimension, const double *point)
{
    PositionText shown;
    if (dimension == 2)
        snprintf(shown.text, sizeof shown.text, "(%.7g, %.7g)", point[0], point[1]);
    else
        snprintf(shown.text, sizeof shown.text, "(%.7g, %.7g, %.7g)", point[0], point[1], point[2]);
    return shown;
}

PositionText facet_text(const Mesh *mesh, int block, int facet)
{
    double middle[MAX_DIMENSION] = {0.5, 0.5, 0.5};
    middle[facet / 2] = facet % 2;
    Mapped mapped = block_map(mesh, block, middle);
    for (int a = 0; a < mesh->dimension; a++)
        mapped.offset[a] += block_corner(mesh, block, 0)[a];
    return position_text(mesh->dimension, mapped.offset);
}
