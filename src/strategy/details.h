/* The formulas that act in a cell, and what its points leave of each. */
#ifndef DDELM_STRATEGY_DETAILS_H
#define DDELM_STRATEGY_DETAILS_H

#include "layout/unseen.h"

typedef enum { SUBJECT_DATUM, SUBJECT_PLAIN_TERM, SUBJECT_COEFFICIENT } SubjectKind;

/* One formula in a cell or on one of its faces. */
typedef struct {
    Bounded *formula;
    const Operator *rows;
    const Coefficient *coefficient; /* if it is of that kind */
    SubjectKind kind;
    int cell, face, side;
} Subject;

enum {
    MOST_SUBJECTS = (MAX_FIELDS + MAX_FACES * MAX_CONDITIONS) * (1 + MAX_FIELDS) +
                    MAX_EQUATION_KEYS * MAX_DIMENSION
};

/* Those that can be bounded; without `data`, only the operators'. Returns how many there are. */
int cell_subjects(const Operators *operators, const Data *data, const Decomposition *cells,
                  int cell, Subject subjects[MOST_SUBJECTS]);

/* The key of the problem file that it comes from. */
const char *subject_key(const Subject *subject, const Data *data);

typedef struct {
    /* It may be a layer that is thinner than the spacing of the points, or must be a spot that is
     * narrower. If it is not thin, the rest is not set. */
    bool is_thin, is_narrow;
    Remainder remainder;
    /* The L2 norm of what it does to u. For a plain term, that is over u's size in the cell, and
     * for another coefficient over its range. */
    double harm;
} Detail;

/* `gauss` is the rule of the points. */
bool detail_find(Detail *detail, const Subject *subject, const Decomposition *cells,
                 const Rule *gauss, Arena *scratch, Error *error);

#endif
