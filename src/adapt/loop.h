/* The adaptive loop: it reaches the accuracy that was asked for, or says why not. It proposes plans
 * and judges their results, and its caller solves them. All calls are collective. */
#ifndef DDELM_ADAPT_LOOP_H
#define DDELM_ADAPT_LOOP_H

#include "adapt/approximation.h"
#include "adapt/history.h"
#include "adapt/marking.h"

typedef struct {
    Executor *executor;
    Setup *setup;
    double start; /* on the clock */
    StepHistory history;
    Approximation *latest;
    Approximation *best; /* if it is an earlier one */
    Action action;       /* of the plan last proposed */

    double aim; /* the error for which it was marked */
    int proposed_cells;
    int most_cells;    /* fewer than in the last plan that proved too large */
    int failures;      /* of solves */
    Obstacle obstacle; /* the last that was met */
    bool is_over;
} AdaptiveLoop;

/* Takes over `first`. End the loop whatever the result. */
bool loop_begin(AdaptiveLoop *loop, Executor *executor, Setup *setup, Approximation *first,
                double start, Error *error);

/* The next plan. False if there is none, or on an error. */
bool loop_propose(AdaptiveLoop *loop, Plan *plan, Error *error);
/* What its solve may take: bytes on a rank, and until when on the clock. */
double loop_room(const AdaptiveLoop *loop);
double loop_deadline(const AdaptiveLoop *loop);
/* Takes over its result. */
bool loop_accept(AdaptiveLoop *loop, Approximation *next, Error *error);

/* In place of a result. */
void loop_refuse(AdaptiveLoop *loop, Obstacle obstacle);

/* Returns the best approximation. */
Approximation *loop_end(AdaptiveLoop *loop);

#endif
