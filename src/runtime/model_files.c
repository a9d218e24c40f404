#include "runtime/model_files.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* As StarPU puts it in the names of its files. */
typedef struct {
    char text[HOST_NAME_MAX];
} HostName;

static HostName host_name(void)
{
    HostName name = {0};
    const char *forced = getenv("STARPU_HOSTNAME");
    if (forced && *forced) {
        snprintf(name.text, sizeof name.text, "%s", forced);
    } else {
        gethostname(name.text, sizeof name.text - 1);
        name.text[strcspn(name.text, ".")] = '\0';
    }
    return name;
}

/* The text of a file that ends with a whole line, or NULL. The caller frees it. */
static char *read_lines(const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    char *text = NULL;
    size_t capacity = 0;
    ssize_t length = getdelim(&text, &capacity, '\0', file);
    fclose(file);
    if (length > 0 && text[length - 1] == '\n')
        return text;
    free(text);
    return NULL;
}

static long occurrences(const char *text, const char *part)
{
    long count = 0;
    for (text = strstr(text, part); text; text = strstr(text + 1, part))
        count++;
    return count;
}

/* Adds up the numbers that follow a heading, wherever it stands. -1 if one is missing. */
static long sum_after(const char *text, const char *heading)
{
    long sum = 0;
    for (text = strstr(text, heading); text; text = strstr(text, heading)) {
        char *end;
        text += strlen(heading);
        sum += (int)strtol(text, &end, 10);
        if (end == text)
            return -1;
    }
    return sum;
}

/* A model lists its combinations of workers, and each of those its implementations. An empty line
 * ends the file's version, and each implementation. */
static bool is_whole_model(const char *text)
{
    const char *combinations = "# number of combinations\n";
    const char *implementations = "# number of implementations\n";
    return strstr(text, combinations) &&
           occurrences(text, implementations) == sum_after(text, combinations) &&
           occurrences(text, "\n\n") == 1 + sum_after(text, implementations);
}

static void repair_codelets(const char *folder, const HostName *host)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" CODELET_FOLDER, folder);
    DIR *entries = opendir(path);
    if (!entries)
        return;
    for (struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        const char *name = entry->d_name, *dot = strchr(name, '.');
        if (strstr(name, "ddelm_") != name || !dot || strcmp(dot + 1, host->text) != 0)
            continue;
        snprintf(path, sizeof path, "%s/" CODELET_FOLDER "/%s", folder, name);
        char *text = read_lines(path);
        if (!text || !is_whole_model(text))
            unlink(path);
        free(text);
    }
    closedir(entries);
}

/* Below its heading, the configuration counts the cores, the NUMA nodes, and the CUDA and the
 * OpenCL devices. The affinities have a line for each of those devices. */
static bool lists_all_devices(const char *configuration, const char *affinities)
{
    enum { CORES, NUMA_NODES, CUDA, OPENCL, COUNTS };
    long counts[COUNTS];
    if (occurrences(configuration, "\n") <= COUNTS)
        return false;
    for (int i = 0; i < COUNTS; i++) {
        configuration = strchr(configuration, '\n') + 1;
        counts[i] = (int)strtol(configuration, NULL, 10);
    }
    return occurrences(affinities, "\n") > counts[CUDA] + counts[OPENCL];
}

/* Below its heading, as many rows as the first has entries. */
static bool is_square(const char *table)
{
    const char *row = strchr(table, '\n') + 1;
    long columns = 0;
    for (const char *at = row; *at && *at != '\n'; at += strspn(at, "\t"), columns++)
        at += strcspn(at, "\t\n");
    return columns > 0 && occurrences(row, "\n") == columns;
}

static bool repair_bus(const char *folder, const HostName *host)
{
    enum { CONFIG, AFFINITY, LATENCY, BANDWIDTH, FILES };
    static const char *const endings[FILES] = {"config", "affinity", "latency", "bandwidth"};
    char paths[FILES][PATH_MAX], *texts[FILES];
    bool is_whole = true;
    for (int i = 0; i < FILES; i++) {
        snprintf(paths[i], PATH_MAX, "%s/" BUS_FOLDER "/%s.%s", folder, host->text, endings[i]);
        texts[i] = read_lines(paths[i]);
        is_whole = is_whole && texts[i];
    }
    is_whole = is_whole && lists_all_devices(texts[CONFIG], texts[AFFINITY]) &&
               is_square(texts[LATENCY]) && is_square(texts[BANDWIDTH]);
    for (int i = 0; i < FILES; i++) {
        if (!is_whole)
            unlink(paths[i]);
        free(texts[i]);
    }
    return is_whole;
}

bool model_files_repair(const char *folder)
{
    HostName host = host_name();
    repair_codelets(folder, &host);
    return repair_bus(folder, &host);
}
