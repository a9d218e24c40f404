#include "cli/outputs.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

/* A file or, while it does not exist, its folder and its name. */
typedef struct {
    bool known;
    struct stat file;
    char name[PATH_MAX];
} Identity;

static Identity identify(const char *path)
{
    Identity identity = {0};
    identity.known = stat(path, &identity.file) == 0;
    if (identity.known)
        return identity;
    char place[PATH_MAX], link[PATH_MAX];
    snprintf(place, sizeof place, "%s%s", *path == '/' ? "" : "./", path);
    char *name = strrchr(place, '/') + 1;
    ssize_t length;
    for (int i = 0; i < MAX_LINKS && (length = readlink(place, link, sizeof link)) > 0; i++) {
        char *start = *link == '/' ? place : name;
        snprintf(start, sizeof place - (size_t)(start - place), "%.*s", (int)length, link);
        name = strrchr(place, '/') + 1;
    }
    snprintf(identity.name, sizeof identity.name, "%s", name);
    *name = '\0';
    identity.known = stat(place, &identity.file) == 0;
    return identity;
}

/* /dev/null and terminals may take any number of outputs. */
static bool is_same_file(const char *a, const char *b)
{
    if (!a || !b)
        return false;
    Identity first = identify(a), second = identify(b);
    return first.known && second.known && first.file.st_dev == second.file.st_dev &&
           first.file.st_ino == second.file.st_ino && strcmp(first.name, second.name) == 0 &&
           !S_ISCHR(first.file.st_mode);
}

/* Whether `path` is one that a rank could write for `index`, as u_2.vtu is for u.pvtu. */
static bool is_piece_of(const char *path, const char *index)
{
    const char *extension = strrchr(index, '.'), *number = strrchr(path, '_');
    if (!extension || strcasecmp(extension, ".pvtu") != 0 || !number)
        return false;
    char piece[PATH_MAX];
    snprintf(piece, sizeof piece, "%.*s_%ld.vtu", (int)(extension - index), index,
             strtol(number + 1, NULL, 10));
    return is_same_file(path, piece);
}

static ddelm_status check_path(ddelm_context *context, const Arguments *arguments, size_t index)
{
    const char *path = arguments->outputs[index].path;
    if (is_same_file(path, arguments->input) || is_same_file(path, arguments->second_input) ||
        is_same_file(path, arguments->points))
        return refuse(context, "%s: this output would overwrite an input; choose another name",
                      path);
    for (size_t i = 0; i < index; i++)
        if (is_same_file(path, arguments->outputs[i].path))
            return refuse(context, "%s: two outputs go to this file; give each its own", path);
    for (size_t i = 0; i < arguments->output_count; i++)
        if (is_piece_of(path, arguments->outputs[i].path))
            return refuse(context, "%s: this name is kept for a piece of %s; choose another", path,
                          arguments->outputs[i].path);
    if (arguments->json && (strcmp(path, "/dev/stdout") == 0 || is_same_file(path, "/dev/stdout")))
        return refuse(context, "%s: --json keeps standard output for the report; name another file",
                      path);
    return ddelm_check_format(context, arguments->outputs[index].kind, path);
}

static ddelm_status check_paths(ddelm_context *context, const Arguments *arguments)
{
    for (size_t i = 0; i < arguments->output_count; i++) {
        ddelm_status status = check_path(context, arguments, i);
        if (status != DDELM_OK)
            return status;
    }
    if (arguments->points && !arguments_have_output(arguments, DDELM_OUTPUT_TABLE))
        return refuse(context, "ddelm: --at needs a file for the values; add -o FILE.csv");
    return DDELM_OK;
}

/* Tells the tables and the pictures from the solution's other files. */
static void refine_kinds(ddelm_context *context, Arguments *arguments)
{
    for (size_t i = 0; i < arguments->output_count; i++) {
        Output *output = &arguments->outputs[i];
        if (output->kind != DDELM_OUTPUT_SOLUTION)
            continue;
        if (ddelm_check_format(context, DDELM_OUTPUT_PICTURE, output->path) == DDELM_OK)
            output->kind = DDELM_OUTPUT_PICTURE;
        else if (ddelm_check_format(context, DDELM_OUTPUT_TABLE, output->path) == DDELM_OK)
            output->kind = DDELM_OUTPUT_TABLE;
    }
    /* The command's name and --at have taken two of the places for outputs. */
    if (arguments->command == EVAL && arguments->points && !arguments->json &&
        !arguments_have_output(arguments, DDELM_OUTPUT_TABLE))
        arguments->outputs[arguments->output_count++] =
            (Output){DDELM_OUTPUT_TABLE, "/dev/stdout", NULL};
}

static ddelm_status assign_plots(ddelm_context *context, Arguments *arguments)
{
    size_t pictures = 0, plots = arguments->plot_count;
    for (size_t i = 0; i < arguments->output_count; i++)
        if (arguments->outputs[i].kind == DDELM_OUTPUT_PICTURE)
            arguments->outputs[i].plot = arguments->plots[pictures++ * (plots > 1)];
    if (plots > 0 && pictures == 0)
        return refuse(context, "ddelm: --plot needs a picture; add -o FILE.png, .pdf or .svg");
    if (plots > 1 && plots != pictures)
        return refuse(
            context,
            "ddelm: %zu plots do not pair with %zu picture%s; give one --plot for all, or "
            "one for each, as in '-o u.png --plot u -o e.png --plot error'",
            plots, pictures, pictures == 1 ? "" : "s");
    return DDELM_OK;
}

ddelm_status outputs_check(ddelm_context *context, Arguments *arguments, bool is_root)
{
    refine_kinds(context, arguments);
    ddelm_status status = is_root ? check_paths(context, arguments) : DDELM_OK;
    if (status == DDELM_OK)
        status = assign_plots(context, arguments);
    status = ddelm_context_agree(context, status);
    for (size_t i = 0; i < arguments->output_count && status == DDELM_OK; i++)
        status = ddelm_check_writable(context, arguments->outputs[i].path);
    return status;
}

static ddelm_status write_one(const Output *output, const ddelm_solution *solution,
                              const ddelm_points *points)
{
    if (output->kind == DDELM_OUTPUT_SOLUTION || output->kind == DDELM_OUTPUT_TABLE)
        return ddelm_solution_write(solution, output->path, points);
    if (output->kind == DDELM_OUTPUT_PICTURE)
        return ddelm_solution_draw(solution, output->path, output->plot);
    if (output->kind == DDELM_OUTPUT_HISTORY)
        return ddelm_solution_write_history(solution, output->path);
    return ddelm_solution_write_trace(solution, output->path);
}

ddelm_status outputs_write(ddelm_context *context, const Arguments *arguments, bool is_root,
                           const ddelm_solution *solution, const ddelm_points *points)
{
    ddelm_status result = DDELM_OK;
    for (size_t i = 0; i < arguments->output_count; i++) {
        ddelm_status status = write_one(&arguments->outputs[i], solution, points);
        if (status != DDELM_OK && result != DDELM_FAILURE)
            result = status;
        if (status != DDELM_OK && is_root)
            fprintf(stderr, "%s\n", ddelm_context_message(context));
    }
    return result;
}
