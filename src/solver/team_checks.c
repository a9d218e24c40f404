#include "solver/team_checks.h"

bool check_rank_weights(const Options *request, const Team *team, Error *error)
{
    if (!request->given[OPTION_RANK_WEIGHTS] || request->rank_weight_count == team->ranks)
        return true;
    return RAISE_AT(error, request->place[OPTION_RANK_WEIGHTS],
                    "there are %d weights but %d ranks: give one weight for each rank",
                    request->rank_weight_count, team->ranks);
}

bool check_meshes_agree(const Ranks *ranks, const Mesh *mesh, Error *error)
{
    if (ranks->count == 1)
        return true;
    double own = mesh_fingerprint(mesh), range[] = {own, -own};
    ranks_max(ranks, range, COUNT_OF(range));
    return range[0] == -range[1] || RAISE(error, DDELM_FAILURE,
                                          "the ranks made different meshes: give every host the "
                                          "same files and the same version of Gmsh");
}
