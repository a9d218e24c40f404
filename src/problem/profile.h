/* Cuts a line into parts on each of which a polynomial follows a formula. */
#ifndef DDELM_PROBLEM_PROFILE_H
#define DDELM_PROBLEM_PROFILE_H

#include "base/numbers.h"
#include "formula/formula.h"

enum { MAX_PROFILE_CUTS = 48 };

typedef struct {
    Formula formula;
    /* It is a stiffness. Then the solution's slope, and so the polynomials, follow its inverse. */
    bool is_stiffness;
    int axis, degree;
    double from[MAX_DIMENSION], end; /* the line runs from a point along the axis */
    const double *breaks;            /* at which the line is cut already */
    int break_count;
    double tolerance; /* of each part's integrated error, relative to the line's integral; for a
                         stiffness, to the part's */
} Profile;

typedef struct {
    double at[MAX_PROFILE_CUTS]; /* ascending, without the breaks */
    int count;
    double narrowest, where; /* the width and the middle of the narrowest part beside a cut */
    double widest;           /* of all parts */
} ProfileCuts;

/* There are none if it would take too many, or if the formula is not finite. False if there is no
 * memory. */
bool profile_cut(ProfileCuts *cuts, const Profile *profile, const FormulaPool *pool);

#endif
