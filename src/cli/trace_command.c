#include "cli/trace_command.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WORKERS = 1000000 };

/* A time that lasts until `stop`, in seconds unless it has a unit. NaN if it is none. */
static double parse_time(const char *text, char stop)
{
    static const struct {
        const char *name;
        double per_second;
    } UNITS[] = {{"", 1}, {"s", 1}, {"ms", 1e3}, {"us", 1e6}, {"µs", 1e6}};
    char *unit;
    double number = strtod(text, &unit);
    for (size_t i = 0; unit > text && i < sizeof UNITS / sizeof *UNITS; i++) {
        size_t length = strlen(UNITS[i].name);
        if (strncmp(unit, UNITS[i].name, length) == 0 && unit[length] == stop)
            return number / UNITS[i].per_second;
    }
    return NAN;
}

static ddelm_status parse_window(ddelm_context *context, const char *text, double window[2])
{
    const char *comma = strchr(text, ',');
    window[0] = parse_time(text, ',');
    window[1] = comma ? parse_time(comma + 1, '\0') : NAN;
    if (isnan(window[0]) || isnan(window[1]))
        return refuse(context,
                      "--window: '%s' is not two times; give them as in 0.1,0.25 (seconds) or "
                      "100ms,250ms",
                      text);
    if (window[0] < 0 || window[0] >= window[1])
        return refuse(context, "--window: '%s' must start at 0 or later, and before its end", text);
    return DDELM_OK;
}

static ddelm_status parse_workers(ddelm_context *context, const char *text, int *workers)
{
    char *end;
    long count = strtol(text, &end, 10);
    if (*end || count < 1 || count > MOST_WORKERS)
        return refuse(context, "--workers: '%s' is not a whole number from 1 to %d", text,
                      MOST_WORKERS);
    *workers = (int)count;
    return DDELM_OK;
}

ddelm_status trace_command_run(ddelm_context *context, const Arguments *arguments,
                               ddelm_report **report)
{
    const char *paths[2] = {arguments->input, arguments->second_input};
    ddelm_trace *traces[2] = {NULL, NULL};
    double window[2] = {0};
    int workers = 0;
    ddelm_status status =
        arguments->window ? parse_window(context, arguments->window, window) : DDELM_OK;
    if (status == DDELM_OK && arguments->workers)
        status = parse_workers(context, arguments->workers, &workers);
    for (int i = 0; i < 2 && paths[i] && status == DDELM_OK; i++) {
        status = ddelm_trace_read(context, paths[i], &traces[i]);
        if (status == DDELM_OK && arguments->window)
            status = ddelm_trace_set_window(traces[i], window[0], window[1]);
    }
    if (status == DDELM_OK)
        status = ddelm_trace_report(traces[0], traces[1], workers, report);
    for (size_t i = 0; i < arguments->output_count && status == DDELM_OK; i++)
        status = ddelm_trace_draw(traces[0], traces[1], arguments->outputs[i].path);
    ddelm_trace_destroy(traces[0]);
    ddelm_trace_destroy(traces[1]);
    return status;
}
