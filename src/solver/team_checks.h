/* Whether the ranks can solve a problem together. */
#ifndef DDELM_SOLVER_TEAM_CHECKS_H
#define DDELM_SOLVER_TEAM_CHECKS_H

#include "mesh/mesh.h"
#include "problem/options.h"
#include "runtime/running.h"

bool check_rank_weights(const Options *request, const Team *team, Error *error);

/* Each rank makes the mesh for itself. Collective. */
bool check_meshes_agree(const Ranks *ranks, const Mesh *mesh, Error *error);

#endif
