#include "cli/help.h"

#include <stdio.h>

enum { MARGIN = 25 };

static void print_overview(void)
{
    puts("ddelm solves elliptic PDEs with domain-decomposed extreme learning machines.\n\n"
         "Usage: ddelm COMMAND [FILE] [options]\n\nCommands:");
    for (int i = 0; i < COMMAND_COUNT; i++) {
        const CommandUsage *usage = command_usage((Command)i);
        printf("  %-5s %-14s %s\n", usage->name, usage->input ? usage->input : "", usage->summary);
    }
    puts("\n'ddelm COMMAND --help' lists a command's options, 'ddelm --version' the version.\n\n"
         "A problem file, for -lap(u) = 1 on a square with u = 0 around it:\n"
         "  domain: {rectangle: [[0, 0], [1, 1]]}\n"
         "  equation: {source: 1}\n"
         "  boundary: {default: {value: 0}}\n"
         "  probes: [[0.5, 0.5]]\n\n"
         "Exit status: 0 done, 1 failure, 2 bad input or usage, 3 not converged or\n"
         "accuracy not reached.");
}

static void print_flags(Command command, bool of_solver, const char *heading)
{
    for (size_t i = 0; flag_at(i).option.name; i++) {
        Flag flag = flag_at(i);
        if (!flag_suits(&flag, command) || (flag.kind == FLAG_SOLVER) != of_solver)
            continue;
        if (heading)
            printf("\n%s\n", heading);
        heading = NULL;
        int width = flag.letter ? printf("  -%c, ", flag.letter) : printf("  ");
        width +=
            printf("--%s %s", flag.option.name, flag.option.argument ? flag.option.argument : "");
        printf("%*s %s\n", width < MARGIN ? MARGIN - width : 1, "", flag.option.help);
    }
}

static void print_plots(void)
{
    static const char *const PLOTS[][2] = {
        {"solution", "u over the domain (default)"},
        {"error", "its distance from 'exact', on a log scale"},
        {"gradient", "the size of its gradient"},
        {"subdomains", "the subdomains, by rank, refinement or region"},
        {"convergence", "the residual of each iteration"},
        {"cut:X0,Y0,X1,Y1", "u along a line; in 3D, each end has a Z too"},
        {"WHAT@y=0.25", "a map's slice in 3D (default: half-way along z)"}};
    puts("\nPlots:");
    for (size_t i = 0; i < sizeof PLOTS / sizeof *PLOTS; i++)
        printf("  %-*s %s\n", MARGIN - 2, PLOTS[i][0], PLOTS[i][1]);
}

void help_print(Command command)
{
    if (command == NO_COMMAND) {
        print_overview();
        return;
    }
    const CommandUsage *usage = command_usage(command);
    printf("Usage: ddelm %s %s%s[options]\n%s.\n", usage->name, usage->input ? usage->input : "",
           usage->input ? " " : "", usage->summary);
    print_flags(command, false, "Options:");
    if (command == SOLVE || command == EVAL)
        print_plots();
    print_flags(command, true,
                "Solver options, which win over the file's 'solver' keys of the same name:");
    printf("\nExample:\n  %s\n", usage->example);
}
