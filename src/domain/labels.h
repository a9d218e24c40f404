/* A file's groups may overlap, but a facet has one side and a block one region. Which groups become
 * sides and regions depends on those that a problem uses. */
#ifndef DDELM_DOMAIN_LABELS_H
#define DDELM_DOMAIN_LABELS_H

#include "domain/mesh_file.h"

enum { NO_LABEL = -1 };

/* Each label is the whole of a group. */
typedef struct {
    const char **names; /* with room for one more */
    int count;
    int *of_part; /* NO_LABEL for a part in none, and for one that is not in use */
    int *of_group;
    int rest; /* a part in use without a label, one in no group if there is any; or NO_LABEL */
} Labels;

/* A part that is in two of the used groups, which `pair` gets; or NO_LABEL. */
int find_overlap(const Grouping *grouping, const bool *used, int pair[2]);

/* The used groups, which do not overlap, become labels. So does any other that overlaps none of
 * them, and no smaller one. False if there is no memory. */
bool labels_choose(Labels *labels, const Grouping *grouping, const bool *used, Arena *arena);

/* A place in a part of the sides or the regions, as `dimension` says. */
PositionText part_text(const NamedMesh *named, int dimension, int part);

/* The mesh with these sides, and with region 1 + each label. The rest of the boundary is on
 * `rest_side`. The same labels give the same mesh, which lives as long as the file. NULL if there
 * is no memory. */
const Mesh *mesh_with_labels(MeshFile *file, const Labels *sides, int rest_side,
                             const Labels *regions);

#endif
