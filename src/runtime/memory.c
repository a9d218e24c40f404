#include "runtime/memory.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Copies what follows `prefix` on the first line of a file that starts with it. */
static bool read_line(const char *path, const char *prefix, char *rest, int size)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    bool found = false;
    size_t skipped = strlen(prefix);
    while (!found && fgets(rest, size, file))
        found = strncmp(rest, prefix, skipped) == 0;
    fclose(file);
    if (found) {
        rest[strcspn(rest, "\n")] = '\0';
        memmove(rest, rest + skipped, strlen(rest + skipped) + 1);
    }
    return found;
}

static double read_number(const char *path, const char *prefix, double unit, double otherwise)
{
    char text[128], *end;
    if (!read_line(path, prefix, text, sizeof text))
        return otherwise;
    unsigned long long number = strtoull(text, &end, 10);
    return end == text ? otherwise : unit * (double)number;
}

/* A batch system sets its limit on one of the groups above the process's own. */
static double control_group_limit(void)
{
    double limit = read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", 1, INFINITY);
    char group[PATH_MAX / 2], path[PATH_MAX];
    if (!read_line("/proc/self/cgroup", "0::", group, sizeof group))
        return limit;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
        limit = fmin(limit, read_number(path, "", 1, INFINITY));
    }
    return limit;
}

static double room_under(int resource, const char *usage)
{
    /* OpenBLAS maps large buffers as its callers first need them, and retries for ever. */
    const double blas_reserve = 640e6;
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    double used = read_number("/proc/self/status", usage, 1024, 0);
    return fmax(0, (double)limit.rlim_cur - used - blas_reserve);
}

double memory_available(int ranks)
{
    double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double host =
        fmin(read_number("/proc/meminfo", "MemAvailable:", 1024, installed), control_group_limit());
    return fmin(host / ranks,
                fmin(room_under(RLIMIT_AS, "VmSize:"), room_under(RLIMIT_DATA, "VmData:")));
}

double memory_peak(void)
{
    /* getrusage would count the process that this one was forked from. */
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return read_number("/proc/self/status", "VmHWM:", 1024, 1024 * (double)usage.ru_maxrss);
}
