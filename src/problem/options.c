#include "problem/options.h"

#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/minus.h"
#include "base/suggest.h"

/* Squares and cubes of these still fit the solver's indices. */
enum { MAX_PER_SIDE = 1 << 15, MAX_POINTS = 1 << 10, MAX_NEURONS = 1 << 20 };
enum { MAX_ITERATIONS = 10000000, WORD_CAPACITY = 64 };

static const char *const METHODS[] = {"auto", "ddelm", "cs", "nn", "direct", NULL};
static const char *const SCHEMES[] = {"balanced", "paper", NULL};
static const char *const BASES[] = {"shared", "independent", NULL};
static const char *const FITS[] = {"auto", "rows", "energy", NULL};
static const char *const SPARSE_SOLVERS[] = {"auto", "cholmod", "fronts", NULL};
static const char *const TRUTHS[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};

typedef enum { WHOLE, REAL, CHOICE, SWITCH, SEED, GRID, WEIGHTS } Kind;

typedef struct {
    const char *name;
    Kind kind;
    size_t offset;
    const char *expected; /* a WHOLE is described by its range */
    double lowest, highest;
    const char *const *choices;
} Rule;

#define AT(field) offsetof(Options, field)
#define POSITIVE "a positive number", DBL_MIN, DBL_MAX, NULL
#define TOLERANCE "a number above 0 and below 1, such as 1e-8", DBL_MIN, 1 - DBL_EPSILON, NULL
#define RANGE(lowest, highest) NULL, lowest, highest, NULL
#define ONE_OF(choices, expected) expected, 0, 0, choices
#define TRUTH ONE_OF(TRUTHS, "true or false")

static const Rule RULES[OPTION_COUNT] = {
    [OPTION_ACCURACY] = {"accuracy", REAL, AT(accuracy), TOLERANCE},
    [OPTION_SUBDOMAINS] = {"subdomains", GRID, AT(subdomains),
                           "like 16x8, or 16 for all sides, each from 1 to 32768", 1, MAX_PER_SIDE,
                           NULL},
    [OPTION_SIZE] = {"size", REAL, AT(size), POSITIVE},
    [OPTION_NEURONS] = {"neurons", WHOLE, AT(neurons), RANGE(1, MAX_NEURONS)},
    [OPTION_POINTS] = {"points", WHOLE, AT(points), RANGE(3, MAX_POINTS)},
    [OPTION_METHOD] = {"method", CHOICE, AT(method),
                       ONE_OF(METHODS, "auto, ddelm, cs, nn or direct")},
    [OPTION_SCHEME] = {"scheme", CHOICE, AT(scheme), ONE_OF(SCHEMES, "balanced or paper")},
    [OPTION_BASIS] = {"basis", CHOICE, AT(basis), ONE_OF(BASES, "shared or independent")},
    [OPTION_FIT] = {"fit", CHOICE, AT(fit), ONE_OF(FITS, "auto, rows or energy")},
    [OPTION_TOLERANCE] = {"tolerance", REAL, AT(tolerance), TOLERANCE},
    [OPTION_MAX_ITERATIONS] = {"max-iterations", WHOLE, AT(max_iterations),
                               RANGE(1, MAX_ITERATIONS)},
    [OPTION_MAX_SECONDS] = {"max-seconds", REAL, AT(max_seconds), POSITIVE},
    [OPTION_SEED] = {"seed", SEED, AT(seed), "a whole number from 0 to 2^63 - 1", 0, 0, NULL},
    [OPTION_COARSE_DEGREE] = {"coarse-degree", WHOLE, AT(coarse_degree), RANGE(0, MAX_POINTS)},
    [OPTION_SPARSE_SOLVER] = {"sparse-solver", CHOICE, AT(sparse_solver),
                              ONE_OF(SPARSE_SOLVERS, "auto, cholmod or fronts")},
    [OPTION_WEIGHT_RANGE] = {"weight-range", REAL, AT(weight_range), POSITIVE},
    [OPTION_RIDGE] = {"ridge", REAL, AT(ridge), "a number from 0 to 1, such as 1e-13", 0, 1, NULL},
    [OPTION_INTERIOR_WEIGHT] = {"interior-weight", REAL, AT(interior_weight), POSITIVE},
    [OPTION_THETA] = {"theta", REAL, AT(theta), "a number from 0 to 1", 0, 1, NULL},
    [OPTION_NO_CORNER_HAT] = {"no-corner-hat", SWITCH, AT(no_corner_hat), TRUTH},
    [OPTION_NO_CORNER_MEAN] = {"no-corner-mean", SWITCH, AT(no_corner_mean), TRUTH},
    [OPTION_NO_OVERLAP] = {"no-overlap", SWITCH, AT(no_overlap), TRUTH},
    [OPTION_RANK_WEIGHTS] = {"rank-weights", WEIGHTS, AT(rank_weights),
                             "one positive number per rank, such as 3,1", 1e-100, 1e100, NULL},
};

_Static_assert(sizeof(Method) == sizeof(int) && sizeof(Scheme) == sizeof(int) &&
                   sizeof(Basis) == sizeof(int) && sizeof(Fit) == sizeof(int),
               "a choice is stored as an int");

const char *option_name(Option option)
{
    return RULES[option].name;
}

const char *method_name(Method method)
{
    return METHODS[method];
}

const char *scheme_name(Scheme scheme)
{
    return SCHEMES[scheme];
}

const char *basis_name(Basis basis)
{
    return BASES[basis];
}

const char *fit_name(Fit fit)
{
    return FITS[fit];
}

/* Letter case is free, and _ stands for -. */
static bool is_word(const char *text, const char *word)
{
    text += strspn(text, " ");
    for (; *word; text++, word++)
        if ((*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a'
             : *text == '_'               ? '-'
                                          : *text) != *word)
            return false;
    return text[strspn(text, " ")] == '\0';
}

static int find_word(const char *text, const char *const *words)
{
    for (int i = 0; words[i]; i++)
        if (is_word(text, words[i]))
            return i;
    return -1;
}

/* Takes a decimal number in the rule's range, and the spaces around it, from the text's front. */
static bool take_number(const char **text, const Rule *rule, double *number)
{
    const char *start = *text + strspn(*text, " ");
    char digits[WORD_CAPACITY], *end = NULL;
    size_t length = copy_number(start, digits, sizeof digits);
    if (length == 0)
        return false;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    *number = strtod_l(digits, &end, plain);
    freelocale(plain);
    *text = start + length + strspn(start + length, " ");
    return *end == '\0' && *number >= rule->lowest && *number <= rule->highest;
}

static bool take_whole(const char **text, const Rule *rule, int *whole)
{
    double number;
    if (!take_number(text, rule, &number) || number != floor(number))
        return false;
    *whole = (int)number;
    return true;
}

static bool take(const char **text, const char *separator)
{
    size_t length = strlen(separator);
    if (strncmp(*text, separator, length) != 0)
        return false;
    *text += length;
    return true;
}

static bool parse_grid(const char *text, const Rule *rule, int *counts)
{
    memset(counts, 0, MAX_DIMENSION * sizeof *counts);
    int named = 0;
    do {
        if (named == MAX_DIMENSION || !take_whole(&text, rule, &counts[named++]))
            return false;
    } while (take(&text, "x") || take(&text, "X") || take(&text, "×") || take(&text, ","));
    for (int axis = 1; named == 1 && axis < MAX_DIMENSION; axis++)
        counts[axis] = counts[0];
    return *text == '\0';
}

static bool parse_seed(const char *text, uint64_t *seed)
{
    errno = 0;
    *seed = strtoull(text, NULL, 10);
    return *text && text[strspn(text, "0123456789")] == '\0' && errno == 0 && *seed <= INT64_MAX;
}

static bool parse_weights(const char *text, const Rule *rule, Options *options, Arena *arena,
                          Error *error)
{
    double *weights = ARENA_NEW(arena, double, strlen(text) / 2 + 1);
    if (!weights)
        return RAISE_NO_MEMORY(error);
    options->rank_weights = weights;
    options->rank_weight_count = 0;
    do {
        if (!take_number(&text, rule, &weights[options->rank_weight_count++]))
            return false;
    } while (take(&text, ","));
    return *text == '\0';
}

static bool parse(const char *text, const Rule *rule, Options *options, Arena *arena, Error *error)
{
    void *field = (char *)options + rule->offset;
    int choice = rule->choices ? find_word(text, rule->choices) : -1;
    switch (rule->kind) {
    case WHOLE:
        return take_whole(&text, rule, field) && *text == '\0';
    case REAL:
        return take_number(&text, rule, field) && *text == '\0';
    case CHOICE:
        memcpy(field, &choice, sizeof choice);
        return choice >= 0;
    case SWITCH:
        *(bool *)field = choice % 2 == 1;
        return choice >= 0;
    case SEED:
        return parse_seed(text, field);
    case GRID:
        return parse_grid(text, rule, field);
    case WEIGHTS:
        return parse_weights(text, rule, options, arena, error);
    }
    return false;
}

static bool refuse_value(Option option, const char *value, Place place, Error *error)
{
    const Rule *rule = &RULES[option];
    char range[WORD_CAPACITY];
    if (!rule->expected)
        snprintf(range, sizeof range, "a whole number from %.0f to %.0f", rule->lowest,
                 rule->highest);
    return RAISE_AT(error, place, "%s must be %s, not '%.60s'", rule->name,
                    rule->expected ? rule->expected : range, value);
}

static bool find_option(const char *name, Place place, Option *option, Error *error)
{
    const char *names[OPTION_COUNT + 1] = {0};
    for (int i = 0; i < OPTION_COUNT; i++)
        names[i] = RULES[i].name;
    int found = find_word(name, names);
    if (found >= 0) {
        *option = (Option)found;
        return true;
    }
    const char *closest = suggest_name(name, names, OPTION_COUNT);
    if (closest)
        return RAISE_AT(error, place, "unknown option '%.60s'; did you mean '%s'?", name, closest);
    return RAISE_AT(error, place, "unknown option '%.60s'; 'ddelm solve --help' lists them", name);
}

bool options_set(Options *options, const char *name, const char *value, Place place, Arena *arena,
                 Error *error)
{
    Option option;
    if (!find_option(name, place, &option, error))
        return false;
    Options changed = *options;
    if (!parse(value, &RULES[option], &changed, arena, error))
        return refuse_value(option, value, place, error);
    changed.given[option] = true;
    changed.place[option] = place;
    if (option == OPTION_SUBDOMAINS) {
        changed.given[OPTION_SIZE] = false;
        changed.size = 0;
    } else if (option == OPTION_SIZE) {
        changed.given[OPTION_SUBDOMAINS] = false;
        memset(changed.subdomains, 0, sizeof changed.subdomains);
    }
    *options = changed;
    return true;
}

static bool same_value(const Rule *rule, const Options *a, const Options *b)
{
    static const size_t SIZES[] = {
        [WHOLE] = sizeof(int),   [REAL] = sizeof(double),   [CHOICE] = sizeof(int),
        [SWITCH] = sizeof(bool), [SEED] = sizeof(uint64_t), [GRID] = sizeof(int[MAX_DIMENSION])};
    if (rule->kind != WEIGHTS)
        return memcmp((const char *)a + rule->offset, (const char *)b + rule->offset,
                      SIZES[rule->kind]) == 0;
    bool same = a->rank_weight_count == b->rank_weight_count;
    for (int rank = 0; same && rank < a->rank_weight_count; rank++)
        same = a->rank_weights[rank] == b->rank_weights[rank];
    return same;
}

Option options_difference(const Options *a, const Options *b)
{
    int option = 0;
    while (option < OPTION_COUNT && a->given[option] == b->given[option] &&
           same_value(&RULES[option], a, b))
        option++;
    return (Option)option;
}
