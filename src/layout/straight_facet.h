/* The points on a contact of a straight block, from its facet's corners alone. A joined cell has
 * thousands of such contacts, and the block's whole map would cost several times as much. */
#ifndef DDELM_LAYOUT_STRAIGHT_FACET_H
#define DDELM_LAYOUT_STRAIGHT_FACET_H

#include "layout/chart.h"

/* As patch_place_leaf. */
void patch_place_straight_facet(Patch *patch, int first, const Forest *forest, int leaf,
                                const Chart *chart, const Rule *rule, const double *centre);

#endif
