#include "layout/classes.h"

#include <stdlib.h>

#include "base/random.h"
#include "layout/singularities.h"

static uint64_t mix_place(uint64_t hash, const Decomposition *decomposition, int cell,
                          unsigned axes)
{
    if (!axes)
        return hash;
    Frame frame = cell_frame(decomposition, cell);
    for (int axis = 0; axis < MAX_DIMENSION; axis++)
        if (axes >> axis & 1U)
            hash = hash_number(hash, frame.centre[axis]);
    return hash_number(hash, frame.width);
}

int64_t cell_signature(const Decomposition *decomposition, const Operators *operators, Basis basis,
                       int cell)
{
    int own = cell_region(decomposition, cell);
    const Region *region = &operators->regions[own];
    uint64_t hash = hash_mix(cell_shape(decomposition, cell), (uint64_t)own);
    uint64_t singular = cell_singular_hash(decomposition, cell);
    hash = singular ? hash_mix(hash, singular) : hash;
    unsigned axes = region->stiffness_axes;
    for (int field = 0; field < operators->field_count; field++)
        axes |= region->interior[field].varying_axes;
    Face faces[MAX_FACES];
    int count = cell_faces(decomposition, cell, faces);
    for (const Face *face = faces; face < faces + count; face++) {
        for (int c = 0; c < operators->condition_count; c++)
            axes |= face->neighbour == NO_CELL
                        ? region->boundary[face->side][c].varying_axes
                        : region->continuity[c].varying_axes | region->flux[c].varying_axes;
        for (int c = 0; face->neighbour == NO_CELL && c < operators->condition_count; c++)
            hash = hash_mix(hash, (uint64_t)region->boundary[face->side][c].first_alike);
        if (face->neighbour == NO_CELL)
            continue;
        /* The rows of a face are scaled by both its cells' stiffness. */
        int other = cell_region(decomposition, face->neighbour);
        hash = hash_number(
            hash,
            face_slenderness(decomposition, cell, (int)(face - faces), face->neighbour).other);
        hash = mix_place(hash_mix(hash, (uint64_t)other), decomposition, face->neighbour,
                         operators->regions[other].stiffness_axes);
    }
    if (basis == BASIS_INDEPENDENT)
        hash = hash_mix(hash, (uint64_t)cell);
    return (int64_t)(mix_place(hash, decomposition, cell, axes) >> 1);
}

/* Sets each cell's slot in a table of twice as many as there are cells, unless `slots` is NULL. */
static int hash_classes(const Decomposition *decomposition, const Operators *operators, int *slots)
{
    int cells = decomposition_cells(decomposition), classes = 0;
    size_t size = 2 * (size_t)cells;
    uint64_t *seen = calloc(size, sizeof *seen);
    for (int cell = 0; seen && cell < cells; cell++) {
        uint64_t key = (uint64_t)cell_signature(decomposition, operators, BASIS_SHARED, cell) + 1;
        size_t slot = key % size;
        while (seen[slot] && seen[slot] != key)
            slot = (slot + 1) % size;
        classes += !seen[slot];
        seen[slot] = key;
        if (slots)
            slots[cell] = (int)slot;
    }
    free(seen);
    return classes;
}

int count_classes(const Decomposition *decomposition, const Operators *operators, Basis basis)
{
    return basis == BASIS_INDEPENDENT ? decomposition_cells(decomposition)
                                      : hash_classes(decomposition, operators, NULL);
}

int find_class_sizes(const Decomposition *decomposition, const Operators *operators, Basis basis,
                     int *sizes)
{
    int cells = decomposition_cells(decomposition);
    if (basis == BASIS_INDEPENDENT) {
        for (int cell = 0; cell < cells; cell++)
            sizes[cell] = 1;
        return cells;
    }
    int *counts = calloc(2 * (size_t)cells, sizeof *counts);
    int classes = counts ? hash_classes(decomposition, operators, sizes) : 0;
    for (int cell = 0; classes > 0 && cell < cells; cell++)
        counts[sizes[cell]]++;
    for (int cell = 0; classes > 0 && cell < cells; cell++)
        sizes[cell] = counts[sizes[cell]];
    free(counts);
    return classes;
}
