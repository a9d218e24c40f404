#include "cli/progress.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static const double QUIET_SECONDS = 0.5, REDRAW_SECONDS = 0.1;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

ProgressLine progress_start(bool is_root)
{
    return (ProgressLine){.enabled = is_root && isatty(STDERR_FILENO), .began = now()};
}

/* A line that wrapped could not be erased. */
static int fit_to_terminal(int width)
{
    struct winsize terminal;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal) != 0 || terminal.ws_col == 0)
        return width;
    return width < terminal.ws_col ? width : terminal.ws_col - 1;
}

int progress_show(const ddelm_progress *progress, void *user)
{
    ProgressLine *line = user;
    double elapsed = now() - line->began;
    if (!line->enabled || elapsed < QUIET_SECONDS || elapsed < line->drawn + REDRAW_SECONDS)
        return 0;
    line->drawn = elapsed;
    char detail[64] = "", text[128];
    if (strcmp(progress->phase, "iterate") == 0)
        snprintf(detail, sizeof detail, ": iteration %d, residual %.1e", progress->iteration,
                 progress->residual);
    else if (strcmp(progress->phase, "factor") == 0)
        snprintf(detail, sizeof detail, ": %.0f%%", 100 * progress->fraction);
    int width = snprintf(text, sizeof text, "%s%s (%.0f s)", progress->phase, detail, elapsed);
    line->width = fit_to_terminal(width > line->width ? width : line->width);
    fprintf(stderr, "\r%-*.*s", line->width, line->width, text);
    return 0;
}

void progress_erase(ProgressLine *line)
{
    if (line->width > 0)
        fprintf(stderr, "\r%*s\r", line->width, "");
    line->width = 0;
}
