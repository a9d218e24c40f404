#ifndef DDELM_CLI_ARGUMENTS_H
#define DDELM_CLI_ARGUMENTS_H

#include "cli/usage.h"

typedef struct {
    ddelm_output kind;
    const char *path;
    const char *plot; /* of a picture, or NULL */
} Output;

/* The strings are those of argv. */
typedef struct {
    Command command;
    bool help, version, json;
    const char *input, *points;
    const char *second_input, *window, *workers; /* of `trace` */
    const char **overrides, **plots;
    ddelm_setting *settings;
    Output *outputs;
    size_t override_count, plot_count, setting_count, output_count;
} Arguments;

/* Free the arguments, also after a failure. */
ddelm_status arguments_parse(ddelm_context *context, int argc, char **argv, Arguments *arguments);
void arguments_free(Arguments *arguments);

bool arguments_have_output(const Arguments *arguments, ddelm_output kind);

#endif
