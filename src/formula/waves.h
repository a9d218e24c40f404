/* Long sums of sines and cosines of affine functions, as random fields and Fourier series are. One
 * step evaluates such a sum, with those of its derivatives that are needed, in registers. */
#ifndef DDELM_FORMULA_WAVES_H
#define DDELM_FORMULA_WAVES_H

#include "base/arena.h"
#include "formula/pool.h"

enum { MAX_WAVE_SUMS = 4 };

/* The angle is in half turns. */
typedef struct {
    double frequency[MAX_DIMENSION], phase;
    double amplitude[MAX_WAVE_SUMS];
} Wave;

/* Sum s is that of amplitude[s] times the sine, or the cosine, of each wave's angle. */
typedef struct {
    Wave *waves;
    int count, sum_count;
    bool has_cosines[MAX_WAVE_SUMS];
} Waves;

typedef struct WaveFinder WaveFinder;

/* For these nodes, which hold all their operands. NULL if there is no memory. */
WaveFinder *wave_finder_create(const FormulaPool *pool, const FormulaList *nodes, Arena *work);

/* Sets `*waves` to NULL unless node `index` is worth a step of this kind. Otherwise it is their
 * last sum: they are those of an earlier call, if that had the same angles. False if there is no
 * memory. */
bool wave_finder_take(WaveFinder *finder, int index, const Waves **waves);

#endif
