/* The steps of an adaptive loop as plain numbers, and every decision that follows from them. */
#ifndef DDELM_ADAPT_HISTORY_H
#define DDELM_ADAPT_HISTORY_H

#include <stdbool.h>

enum { PACE_STEPS = 3 };

typedef struct {
    double error; /* its estimate */
    double floor; /* the part of it that no splitting lowers */
    double cells, seconds;
    double rounding; /* the part of the floor that is not due to weakly held bodies */
} StepRecord;

typedef struct {
    double goal; /* the estimate at which to stop */
    double seconds_allowed;
    StepRecord steps[PACE_STEPS + 1]; /* the latest first */
    int refinements;
    int idle_steps; /* the last ones in a row that gained next to nothing */
    double best_error;
    bool is_checked;  /* the latest, for a resonance; or none is possible */
    bool is_resonant; /* that check found so */
    bool has_rechecked;
} StepHistory;

StepHistory history_start(double accuracy, double max_seconds, StepRecord first);

/* Adds a refinement. False if an earlier step remains the best. */
bool history_add(StepHistory *history, StepRecord step);
void history_add_check(StepHistory *history, bool is_resonant);

typedef enum {
    ACTION_STOP,
    ACTION_CHECK,
    ACTION_REFINE,
    /* Coarse subdomains can mistake a corner for a resonance, so finer ones get the last word. */
    ACTION_RECHECK
} Action;

Action history_next_action(const StepHistory *history);

/* Why the accuracy is not reached. */
typedef enum {
    OBSTACLE_NONE,
    OBSTACLE_ROUNDING,
    OBSTACLE_LEVEL,
    OBSTACLE_NO_GAIN,
    OBSTACLE_SLOW_GAIN,
    OBSTACLE_TOO_NARROW,
    OBSTACLE_TIME,
    OBSTACLE_MEMORY,
    OBSTACLE_INTERFACE
} Obstacle;

/* To a further refinement, after `elapsed` seconds. */
Obstacle history_obstacle(const StepHistory *history, double elapsed);
bool history_has_time_for(const StepHistory *history, double cells, double elapsed);
const char *obstacle_text(Obstacle obstacle);

/* After a step for `aim` proved too large: the aim of a shorter one, or 0 if none is worth its
 * time. */
double history_shorter_aim(const StepHistory *history, double aim);

#endif
