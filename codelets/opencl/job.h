/* A task that runs on a device as a list of steps. */
#ifndef DDELM_CODELETS_OPENCL_JOB_H
#define DDELM_CODELETS_OPENCL_JOB_H

#include "codelets/factors.h"
#include "codelets/opencl/reduction.h"

typedef struct {
    const Task *task;
    /* The task as the CPU's functions take it, with a scratch of its own. A buffer only lends them
     * addresses, by which they say where its matrices lie, unless job_fetch has copied it. */
    Task host;
    Steps *steps;
} Job;

/* False if it failed: with the task's error set, or else for lack of memory. */
typedef bool JobListing(Job *job, const void *arguments);

/* Lists the steps, runs them and waits. An alarm is blamed on the features of `group`. */
bool job_run(const Task *task, const Group *group, JobListing *list, const void *arguments);

/* Lets the host read a buffer. False if there is no memory. */
bool job_fetch(Job *job, const Buffer *buffer);

/* A matrix that the host has found in a buffer. */
View job_view(const Job *job, const Buffer *buffer, Matrix matrix);

/* A Panel, with its panel_reflectors. */
typedef struct {
    int first, width;
    View data, reflectors, blocks;
    SweepView dirichlet, neumann;
} PanelView;

PanelView job_panel(const Job *job, const Group *group, int class_index, int panel);

static inline View panel_view_row_of(const PanelView *panel, const PanelView *other)
{
    return view_rows(other->data, panel->first, panel->width);
}

/* A column of a class's scales, from a place that the host has found in them. */
View job_scales(const Job *job, const Group *group, double *first, int count);

/* The steps of conservation_close. */
void job_close_balance(const Job *job, const Group *group, int class_index, View outputs);

/* Waits for the device. False, with the task's error set, if that has failed. */
bool task_finish_on_device(const Task *task);

#endif
