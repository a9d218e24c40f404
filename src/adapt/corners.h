/* In a corner of a rectangle whose sides carry values, those values fix all derivatives in the
 * equation. What they leave of the source causes r² log r, whose misfit is known before a solve. */
#ifndef DDELM_ADAPT_CORNERS_H
#define DDELM_ADAPT_CORNERS_H

#include "problem/traits.h"
#include "strategy/plan.h"

bool is_dirichlet_rectangle(const Domain *domain, const Traits *traits);

/* Grades the corners of such a rectangle's grid until each should leave an L2 error below `goal`.
 */
bool corners_grade(Plan *plan, const Operators *operators, const Data *data, double goal,
                   Arena *arena, Error *error);

/* Whether no blocks but those in the corners are split. */
bool corners_alone_are_graded(const Forest *forest);

#endif
