/* A rank's share of the trial functions: its cells with their points and networks, the units in
 * which tasks take them, and what they exchange. It has no matrices and needs no runtime. */
#ifndef DDELM_LINEAR_SPACE_H
#define DDELM_LINEAR_SPACE_H

#include "codelets/slice.h"
#include "layout/exchange.h"
#include "linear/class_index.h"
#include "problem/data.h"

typedef struct {
    int users;
    Arena arena;
    const Decomposition *decomposition;
    SpacePlan plan;
    const Operators *operators; /* by which the cells were sorted into classes */
    Layout layout;
    Exchange value_exchange, flux_exchange; /* of the batches' fine rows */
    bool has_coarse_problem;
    bool is_direct; /* all values are coarse, which leaves nothing for CG */

    ClassIndex class_index;
    Range *groups; /* the classes that are factored together */
    int *group_of_class;
    int group_count, panel_width;
    Slice *slices;
    Range *batch_slices; /* by batch */
    int slice_count;
} Space;

typedef struct {
    const Decomposition *decomposition;
    const SpacePlan *plan;
    const Operators *operators;
    const Data *data; /* only their cost matters, for the size of a slice */
    int rank, ranks;
    const double *rank_weights; /* or NULL */
    const Space
        *earlier; /* or NULL: its groups are followed, so that its factorizations can serve again */
} SpaceRequest;

/* With one user; NULL if there is no memory. The decomposition and the operators must outlive it.
 */
Space *space_create(const SpaceRequest *request);
Space *space_share(Space *space);
/* It goes with its last user. NULL is let pass. */
void space_release(Space *space);

/* Whether all cells of a class are equal for these operators too. */
bool space_suits(const Space *space, const Operators *operators);

/* NOLINTBEGIN(bugprone-macro-parentheses): `slice` is declared. */
#define FOR_EACH_SLICE(slice, space)                                                               \
    for (const Slice *slice = (space)->slices; (slice) < (space)->slices + (space)->slice_count;   \
         (slice)++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
