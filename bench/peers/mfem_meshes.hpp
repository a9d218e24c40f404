// The meshes of the MFEM peer: a grid, or a file.
#pragma once

#include "mfem_problems.hpp"

enum Side { HELD = 1, COOLED, INSULATED };

inline mfem::Mesh grid(const std::vector<std::vector<double>> &cuts, const Region &contains)
{
    const int dimension = int(cuts.size()), row = int(cuts[0].size());
    const int layer = row * int(cuts[1].size());
    const int count = dimension == 3 ? layer * int(cuts[2].size()) : layer;
    mfem::Mesh mesh(dimension, 0, 0);
    mfem::Vector vertex(dimension), middle(dimension);
    for (int v = 0; v < count; v++) {
        const int index[] = {v % row, v % layer / row, v / layer};
        bool starts_cell = true;
        for (int axis = 0; axis < dimension; axis++) {
            vertex[axis] = cuts[axis][index[axis]];
            starts_cell &= index[axis] + 1 < int(cuts[axis].size());
            if (starts_cell)
                middle[axis] = (vertex[axis] + cuts[axis][index[axis] + 1]) / 2;
        }
        mesh.AddVertex(vertex);
        if (!starts_cell || !contains(middle))
            continue;
        const int w = v + layer;
        const int corners[] = {v, v + 1, v + row + 1, v + row, w, w + 1, w + row + 1, w + row};
        dimension == 3 ? mesh.AddHex(corners) : mesh.AddQuad(corners);
    }
    mesh.FinalizeTopology();
    mesh.RemoveUnusedVertices();
    mesh.Finalize();
    return mesh;
}

inline void mark_sides(mfem::Mesh &mesh, const Problem &problem)
{
    mfem::Vector middle;
    for (int facet = 0; facet < mesh.GetNBE(); facet++) {
        mesh.GetBdrElementTransformation(facet)->Transform(
            mfem::Geometries.GetCenter(mesh.GetBdrElementGeometry(facet)), middle);
        mesh.SetBdrAttribute(facet, problem.held && problem.held(middle)       ? HELD
                                    : problem.cooled && problem.cooled(middle) ? COOLED
                                                                               : INSULATED);
    }
    mesh.SetAttributes();
}

inline mfem::Array<int> marker_of(const mfem::Mesh &mesh, Side side)
{
    mfem::Array<int> marker(mesh.bdr_attributes.Max());
    for (int i = 0; i < marker.Size(); i++)
        marker[i] = i + 1 == side;
    return marker;
}
