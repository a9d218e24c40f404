/* A cell of many leaves gets about as many points as a single leaf would. Its box is cut into bins
 * that narrow towards the rim, as Gauss points do. Each bin that the cell reaches gives one point
 * within the cell, and its mass as the weight. The measures are those masses with the least change
 * that integrates polynomials exactly. */
#ifndef DDELM_LAYOUT_COMPRESSION_H
#define DDELM_LAYOUT_COMPRESSION_H

#include "layout/joined.h"

/* The integrals of those polynomials, or NULL for a cell of few leaves. False means no memory. */
bool compression_prepare(const Decomposition *decomposition, int cell, const double **moments,
                         Arena *arena);

/* That the rule for so many points along an axis integrates. */
int compression_degree(const Decomposition *decomposition, int points);

/* Sets the count, the offsets, the measures, and the masses as weights. */
bool compressed_sample(const Decomposition *decomposition, int cell, int points,
                       const Binning *binning, Arena *arena, Patch *patch);

#endif
