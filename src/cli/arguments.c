/* Not getopt_long: it takes abbreviations, which a later option would break, and it prints on every
 * rank. */
#include "cli/arguments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_FLAGS = 128, NAME_CAPACITY = 64 };

static bool is(const char *word, const char *expected)
{
    return strcmp(word, expected) == 0;
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0';
}

static ddelm_status parse_command(ddelm_context *context, const char *word, Command *command)
{
    const char *names[COMMAND_COUNT];
    for (int i = 0; i < COMMAND_COUNT; i++) {
        names[i] = command_usage((Command)i)->name;
        if (is(word, names[i])) {
            *command = (Command)i;
            return DDELM_OK;
        }
    }
    if (is_option(word))
        return refuse(context, "ddelm: a command comes before '%s'; see 'ddelm --help'", word);
    const char *closest = ddelm_suggest(word, names, COMMAND_COUNT);
    if (closest)
        return refuse(context, "ddelm: unknown command '%s'; did you mean '%s'?", word, closest);
    const char *extension = strrchr(word, '.');
    if (extension)
        return refuse(context, "ddelm: no command given; did you mean 'ddelm %s %s'?",
                      names[is(extension, ".ddelm") ? EVAL : SOLVE], word);
    return refuse(context, "ddelm: unknown command '%s'; use solve, check, eval, trace or info",
                  word);
}

/* Whether `word` is this flag. A value within the word, after '=' or the letter, goes to *value. */
static bool matches(const Flag *flag, const char *word, const char **value)
{
    size_t length = strlen(flag->option.name);
    const char *rest = NULL;
    if (word[1] == '-' && strncmp(word + 2, flag->option.name, length) == 0)
        rest = word + 2 + length;
    else if (flag->letter && word[1] == flag->letter)
        rest = word + 2;
    if (!rest || (word[1] == '-' && *rest && *rest != '='))
        return false;
    *value = *rest == '=' ? rest + 1 : *rest ? rest : NULL;
    return true;
}

static ddelm_status refuse_option(ddelm_context *context, Command command, const char *word)
{
    const char *names[MAX_FLAGS] = {"help"}, *value, *own = command_usage(command)->name;
    int length = (int)strcspn(word, "=");
    size_t count = 1;
    for (size_t i = 0; flag_at(i).option.name && count < MAX_FLAGS; i++) {
        Flag flag = flag_at(i);
        if (flag_suits(&flag, command))
            names[count++] = flag.option.name;
        else if (matches(&flag, word, &value))
            return refuse(context, "ddelm: '%s' takes no option '%.*s'; see 'ddelm %s --help'", own,
                          length, word, own);
    }
    char name[NAME_CAPACITY];
    snprintf(name, sizeof name, "%.*s", length, word);
    const char *bare = name + strspn(name, "-"), *closest = ddelm_suggest(bare, names, count);
    for (size_t i = 0; i < count && !closest && strlen(bare) > 2; i++)
        if (strncmp(names[i], bare, strlen(bare)) == 0)
            closest = names[i];
    if (closest)
        return refuse(context, "ddelm: unknown option '%s'; did you mean '--%s'?", name, closest);
    return refuse(context, "ddelm: unknown option '%s'; see 'ddelm %s --help'", name, own);
}

static ddelm_status store(ddelm_context *context, const Flag *flag, const char *value,
                          Arguments *arguments)
{
    switch (flag->kind) {
    case FLAG_JSON:
        arguments->json = true;
        return value ? refuse(context, "ddelm: --json takes no value; redirect it with '> FILE'")
                     : DDELM_OK;
    case FLAG_SET:
        arguments->overrides[arguments->override_count++] = value;
        break;
    case FLAG_AT:
        if (arguments->points)
            return refuse(context, "ddelm: --at is given twice; put all points in one file");
        arguments->points = value;
        break;
    case FLAG_PLOT:
        arguments->plots[arguments->plot_count++] = value;
        break;
    case FLAG_WINDOW:
        arguments->window = value;
        break;
    case FLAG_WORKERS:
        arguments->workers = value;
        break;
    case FLAG_OUTPUT:
        arguments->outputs[arguments->output_count++] = (Output){flag->output, value, NULL};
        break;
    case FLAG_SOLVER:
        arguments->settings[arguments->setting_count++] =
            (ddelm_setting){flag->option.name, value ? value : "true"};
        break;
    }
    return DDELM_OK;
}

/* Parses the option at **words, and leaves *words at the last word that it took. */
static ddelm_status parse_option(ddelm_context *context, char ***words, Arguments *arguments)
{
    const char *word = **words, *next = (*words)[1], *value;
    for (size_t i = 0; flag_at(i).option.name; i++) {
        Flag flag = flag_at(i);
        if (!flag_suits(&flag, arguments->command) || !matches(&flag, word, &value))
            continue;
        if (flag.option.argument && !value && next && strncmp(next, "--", 2) != 0)
            value = *++*words;
        if (flag.option.argument && (!value || !*value))
            return refuse(context, "ddelm: %.*s needs a value, %s: %s", (int)strcspn(word, "="),
                          word, flag.option.argument, flag.option.help);
        return store(context, &flag, value, arguments);
    }
    return refuse_option(context, arguments->command, word);
}

static ddelm_status parse_input(ddelm_context *context, const char *word, Arguments *arguments)
{
    const CommandUsage *usage = command_usage(arguments->command);
    if (arguments->command == TRACE && arguments->input) {
        if (arguments->second_input || !*word)
            return refuse(
                context, "ddelm: unexpected '%s': 'trace' takes one file, or two to compare", word);
        arguments->second_input = word;
        return DDELM_OK;
    }
    if (!usage->input || arguments->input)
        return refuse(context, "ddelm: unexpected '%s': '%s' takes %s file; see 'ddelm %s --help'",
                      word, usage->name, usage->input ? "one" : "no", usage->name);
    arguments->input = *word ? word : NULL;
    return DDELM_OK;
}

static ddelm_status parse_words(ddelm_context *context, char **words, Arguments *arguments)
{
    ddelm_status status = DDELM_OK;
    for (bool options_end = false; *words && status == DDELM_OK; words++)
        if (options_end || !is_option(*words))
            status = parse_input(context, *words, arguments);
        else if (is(*words, "--"))
            options_end = true;
        else
            status = parse_option(context, &words, arguments);
    const CommandUsage *usage = command_usage(arguments->command);
    if (status == DDELM_OK && usage->input && !arguments->input)
        return refuse(context, "ddelm: no file given; use 'ddelm %s %s'", usage->name,
                      usage->input);
    return status;
}

ddelm_status arguments_parse(ddelm_context *context, int argc, char **argv, Arguments *arguments)
{
    *arguments = (Arguments){.command = NO_COMMAND};
    if (argc < 2)
        return refuse(context, "ddelm: no command given; try 'ddelm solve PROBLEM.yaml' or "
                               "'ddelm --help'");
    char **words = argv + 1;
    if (is(*words, "help")) {
        arguments->help = true;
        words++;
    }
    for (char **word = words; *word && !is(*word, "--"); word++) {
        arguments->help |= is(*word, "--help") || is(*word, "-h");
        arguments->version |= is(*word, "--version");
    }
    bool only_asks = arguments->help || arguments->version;
    if (!*words || (only_asks && is_option(*words)))
        return DDELM_OK;
    ddelm_status status = parse_command(context, *words, &arguments->command);
    if (status != DDELM_OK || only_asks)
        return status;

    arguments->overrides = calloc((size_t)argc, sizeof *arguments->overrides);
    arguments->settings = calloc((size_t)argc, sizeof *arguments->settings);
    arguments->outputs = calloc((size_t)argc, sizeof *arguments->outputs);
    arguments->plots = calloc((size_t)argc, sizeof *arguments->plots);
    if (!arguments->overrides || !arguments->plots || !arguments->settings || !arguments->outputs)
        return ddelm_context_fail(context, DDELM_FAILURE, "ddelm: out of memory");
    return parse_words(context, words + 1, arguments);
}

void arguments_free(Arguments *arguments)
{
    free(arguments->overrides);
    free(arguments->plots);
    free(arguments->settings);
    free(arguments->outputs);
}

bool arguments_have_output(const Arguments *arguments, ddelm_output kind)
{
    for (size_t i = 0; i < arguments->output_count; i++)
        if (arguments->outputs[i].kind == kind)
            return true;
    return false;
}
