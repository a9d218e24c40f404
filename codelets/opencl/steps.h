/* Operations on matrices, which are listed first and then run together. The list has a chain of
 * steps for each class or run, and the chains do not depend on each other. So all their first steps
 * share a launch, and then all their second ones, and the host waits only at the end. */
#ifndef DDELM_CODELETS_OPENCL_STEPS_H
#define DDELM_CODELETS_OPENCL_STEPS_H

#include "codelets/opencl/device.h"
#include "codelets/opencl/tables.h"
#include "kernels/matrix.h"

/* A matrix on the device. */
typedef struct {
    cl_mem memory; /* or NULL: it lies in `stage`, which is sized once the list is complete */
    Stage stage;
    DeviceView at;
} View;

/* `matrix` lies in an array that starts at `origin`, and that `memory` holds on the device. */
View view_of(cl_mem memory, const double *origin, Matrix matrix);
View view_rows(View a, int first, int count);
View view_columns(View a, int first, int count);
View view_transposed(View a);
/* With its rows in the opposite order. */
View view_reversed(View a);
/* As a column. */
View view_diagonal(View a);
/* A column, `count` times side by side. */
View view_repeated(View column, int count);

/* As a DeviceStep has them. */
typedef struct {
    Kernel kernel;
    int groups; /* with none, the step is left out */
    View a, b, c, d;
    double alpha, beta;
    int mode;
} Step;

typedef struct ListedStep ListedStep;
typedef struct Input Input;

/* All but the first two start as zero. */
typedef struct {
    Device *device;
    Arena *arena;
    ListedStep *last;
    Input *inputs;
    int count, position; /* of the next step, in its chain */
    size_t input_length, work_length;
    View alarm;
    bool is_out_of_memory; /* stays set, for steps_run */
} Steps;

void steps_start_chain(Steps *steps);
void steps_add(Steps *steps, Step step);

/* An uninitialised matrix, and a copy of one of the host's. They last until the steps have run. */
View steps_matrix(Steps *steps, int rows, int columns);
View steps_input(Steps *steps, Matrix matrix);
/* A number that is 0 until a step sets it. */
View steps_alarm(Steps *steps);

/* Launches the steps, once. False means no memory on the host; the device's own failures wait for
 * device_finish. */
bool steps_run(Steps *steps);
/* After that. It waits for them if any could have set it. */
bool steps_raised_alarm(const Steps *steps);

#endif
