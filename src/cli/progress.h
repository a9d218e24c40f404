/* One line on a terminal that shows how a long solve is going, and then erases itself. */
#ifndef DDELM_CLI_PROGRESS_H
#define DDELM_CLI_PROGRESS_H

#include <stdbool.h>

#include "ddelm.h"

typedef struct {
    bool enabled;
    double began, drawn; /* seconds */
    int width;           /* of what is on the screen */
} ProgressLine;

ProgressLine progress_start(bool is_root);
/* A ddelm_progress_function whose `user` is the line. */
int progress_show(const ddelm_progress *progress, void *user);
void progress_erase(ProgressLine *line);

#endif
