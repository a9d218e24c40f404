#include "cli/usage.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    SOLVING = 1 << SOLVE,
    READING = SOLVING | 1 << CHECK,
    WRITING = SOLVING | 1 << EVAL,
    ALL = (1 << COMMAND_COUNT) - 1
};

static const CommandUsage COMMANDS[COMMAND_COUNT] = {
    [SOLVE] = {"solve", "PROBLEM.yaml", "Solve a problem and print a short report",
               "ddelm solve problem.yaml --accuracy 1e-6 -o u.png -o u.ddelm"},
    [CHECK] = {"check", "PROBLEM.yaml", "Say how a problem is understood and how large it is",
               "ddelm check problem.yaml --subdomains 64x64"},
    [EVAL] = {"eval", "SOLUTION.ddelm", "Evaluate, draw or convert a stored solution",
              "ddelm eval u.ddelm --at points.csv -o values.csv -o u.vtu"},
    [TRACE] = {"trace", "TRACE.json", "Show where a solve's time went, or compare two traces",
               "ddelm trace before.json after.json --workers 8 -o gantt.png"},
    [INFO] = {"info", NULL, "Show the workers, devices, topology and libraries",
              "STARPU_NCPU=4 ddelm info"},
};

#define WRITES(what) .kind = FLAG_OUTPUT, .output = (what)

static const Flag FLAGS[] = {
    {{"json", NULL, "print the report as one JSON object"}, .commands = ALL, .kind = FLAG_JSON},
    {{"set", "NAME=VALUE", "replace an entry of the file's 'define' (repeatable)"},
     .commands = READING,
     .kind = FLAG_SET},
    {{"output", "FILE", ".png, .pdf, .svg, .vtu, .pvtu, .csv, .ddelm; repeatable"},
     .letter = 'o',
     .commands = WRITING,
     WRITES(DDELM_OUTPUT_SOLUTION)},
    {{"at", "POINTS.csv", "the points of a .csv output, in place of a grid"},
     .commands = WRITING,
     .kind = FLAG_AT},
    {{"plot", "WHAT", "what the pictures show; once, or once for each"},
     .commands = WRITING,
     .kind = FLAG_PLOT},
    {{"output", "FILE.svg", "draw a Gantt chart, as .svg or .png (repeatable)"},
     .letter = 'o',
     .commands = 1 << TRACE,
     WRITES(DDELM_OUTPUT_CHART)},
    {{"window", "T0,T1", "look only at these seconds, or as in 20ms,35ms"},
     .commands = 1 << TRACE,
     .kind = FLAG_WINDOW},
    {{"workers", "N", "predict the makespan with N CPU workers a rank"},
     .commands = 1 << TRACE,
     .kind = FLAG_WORKERS},
    {{"history", "FILE.csv", "write the residual of each iteration"},
     .commands = WRITING,
     WRITES(DDELM_OUTPUT_HISTORY)},
    {{"trace", "FILE", "write all tasks, as .json (Perfetto) or .paje (ViTE)"},
     .commands = SOLVING,
     WRITES(DDELM_OUTPUT_TRACE)},
    {{"dag", "FILE.dot", "write the task graph"}, .commands = SOLVING, WRITES(DDELM_OUTPUT_GRAPH)},
};

const CommandUsage *command_usage(Command command)
{
    return &COMMANDS[command];
}

Flag flag_at(size_t index)
{
    size_t own = sizeof FLAGS / sizeof *FLAGS;
    if (index < own)
        return FLAGS[index];
    return (Flag){ddelm_option_at(index - own), .commands = READING, .kind = FLAG_SOLVER};
}

bool flag_suits(const Flag *flag, Command command)
{
    return flag->commands >> command & 1U;
}

ddelm_status refuse(ddelm_context *context, const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    ddelm_context_fail(context, DDELM_BAD_INPUT, message);
    return DDELM_BAD_INPUT;
}
