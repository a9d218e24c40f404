/* An uneven forest has no balance of levels. It only cuts the leaves with too many contacts. */
#include <limits.h>

#include "mesh/tree.h"

/* Enough to choose a cut by. */
enum { MOST_SEEN = 256 };

/* In the leaf's own unit interval. */
static double contact_end(const Contact *contact, int dimension, int axis, int end)
{
    for (int t = 0; t < dimension - 1; t++)
        if (contact->axis[t] == axis)
            return contact->start[axis] + (end == (contact->span[t] > 0) ? contact->span[t] : 0);
    return contact->start[axis];
}

/* Those of the fuller part, if it is cut at that share. */
static int contacts_left(const Contact *contacts, int count, int dimension, int axis, double share)
{
    const double rounding = 1e-14;
    int below = 0, above = 0;
    for (const Contact *contact = contacts; contact < contacts + count; contact++) {
        below += contact_end(contact, dimension, axis, 0) < share - rounding;
        above += contact_end(contact, dimension, axis, 1) > share + rounding;
    }
    return max_int(below, above);
}

/* A share has been rounded, so this finds the neighbour's own coordinate again. */
static double nearest_end(const Leaf *neighbour, int dimension, double at)
{
    double nearest = INFINITY;
    for (int i = 0; i < 4 * dimension; i++) {
        double end = (i % 2 ? neighbour->upper : neighbour->lower)[i / 4];
        end = i / 2 % 2 ? 1 - end : end;
        nearest = fabs(end - at) < fabs(nearest - at) ? end : nearest;
    }
    return nearest;
}

/* It continues a cut between two of the leaf's neighbours. */
static Cut relieving_cut(const Forest *forest, int leaf)
{
    Contact contacts[MOST_SEEN];
    int count = min_int(leaf_contacts(forest, leaf, contacts, MOST_SEEN), MOST_SEEN);
    int dimension = forest->mesh->dimension, fewest = INT_MAX;
    const Leaf *own = &forest->leaves[leaf];
    Cut best = {.axis = UNCUT};
    for (int i = 0; i < count; i++)
        for (int t = 0; t < dimension - 1; t++) {
            int axis = contacts[i].axis[t];
            double share = contact_end(&contacts[i], dimension, axis, 0);
            int left = share > 0 ? contacts_left(contacts, count, dimension, axis, share) : INT_MAX;
            Cut cut =
                leaf_cut_at(own, axis,
                            share > 0 ? nearest_end(&forest->leaves[contacts[i].neighbour],
                                                    dimension, leaf_reference(own, axis, share))
                                      : 0);
            if (left < fewest && cut.axis != UNCUT) {
                fewest = left;
                best = cut;
            }
        }
    return best;
}

typedef struct {
    const Forest *forest;
    const Cut *cuts; /* by leaf */
} Relief;

static Cut cut_once(const Leaf *leaf, int origin, const void *argument)
{
    const Relief *relief = argument;
    Cut cut = relief->cuts[origin];
    return cut.axis != UNCUT &&
                   leaf_size(leaf, cut.axis) == leaf_size(&relief->forest->leaves[origin], cut.axis)
               ? cut
               : (Cut){.axis = UNCUT};
}

/* No new coordinate comes up, so at worst it ends at the tensor grid of all of them. */
const Forest *forest_cut(const Forest *coarser, CutRule *rule, const void *argument, Arena *arena)
{
    Arena rounds[2] = {0};
    const Forest *forest = forest_grow(coarser, rule, argument, &rounds[0]);
    for (int round = 1; forest; round++) {
        Arena *scratch = &rounds[round % 2];
        arena_reset(scratch);
        Cut *cuts = ARENA_NEW(scratch, Cut, forest->leaf_count);
        bool is_crowded = false, is_stuck = !cuts;
        for (int leaf = 0; cuts && leaf < forest->leaf_count; leaf++) {
            bool needs_cut = leaf_contacts(forest, leaf, NULL, 0) > MAX_CONTACTS;
            cuts[leaf] = needs_cut ? relieving_cut(forest, leaf) : (Cut){.axis = UNCUT};
            is_crowded |= needs_cut;
            is_stuck |= needs_cut && cuts[leaf].axis == UNCUT;
        }
        if (!is_crowded || is_stuck) {
            forest = is_stuck ? NULL : forest_copy(forest, arena);
            break;
        }
        forest = forest_grow(forest, cut_once, &(Relief){forest, cuts}, scratch);
    }
    arena_free(&rounds[0]);
    arena_free(&rounds[1]);
    return forest;
}
