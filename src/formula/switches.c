/* A node with branches below it equals, at each point, one of a few formulas without: its forms. A
 * test can switch only at a zero of one of its forms, or where a node below it jumps. */
#include "formula/switches.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "formula/algebra.h"
#include "formula/pool.h"

enum { MOST_FORMS = 64, UNKNOWN_FORMS = -1 };

typedef struct {
    bool is_tested;   /* a switch depends on it */
    bool is_shown;    /* a kink in it is one in the formula, and does not just feed a comparison */
    bool is_stepwise; /* it is constant between the planes */
    Formula *forms;
    int form_count;
} Study;

struct Outcome {
    Piece piece;
    bool is_constant;
    Formula formula;
};

typedef struct {
    const Stop *stops;
    Study *studies;
    Planes *planes;
    FormulaPool *pool;
} Search;

bool formula_has_branches(const FormulaPool *pool, Formula formula)
{
    return pool->nodes[formula].has_branches;
}

static bool is_comparison(Operation operation)
{
    return operation == OP_IS_POSITIVE || (operation >= OP_LESS && operation <= OP_NOT_EQUAL);
}

static bool is_kink(Operation operation)
{
    return operation == OP_ABS || operation == OP_MIN || operation == OP_MAX;
}

/* The first so many operands decide its branch. */
static int tested_count(Operation operation)
{
    if (operation == OP_IF)
        return 1;
    return is_comparison(operation) || is_kink(operation) ? operation_arity(operation) : 0;
}

static void find_roles(const Search *search, int count)
{
    search->studies[count - 1].is_shown = true;
    for (int i = count; i-- > 0;) {
        Operation operation = search->stops[i].operation;
        for (int o = 0; o < operation_arity(operation); o++) {
            Study *operand = &search->studies[search->stops[i].operands[o]];
            bool is_tested = o < tested_count(operation);
            operand->is_tested |= is_tested || search->studies[i].is_tested;
            operand->is_shown |= search->studies[i].is_shown && (!is_tested || is_kink(operation));
        }
    }
}

static const Study *operand_of(const Search *search, const Stop *stop, int operand)
{
    return &search->studies[stop->operands[operand]];
}

static bool are_stepwise(const Search *search, const Stop *stop, int first, int end)
{
    for (int o = first; o < end; o++)
        if (!operand_of(search, stop, o)->is_stepwise)
            return false;
    return true;
}

/* A test for equality without branches holds on no area, as in if(x == 0, 1, sin(x)/x). */
static bool guards_a_point(const Search *search, const Stop *stop)
{
    Operation operation = stop->operation;
    bool guards = operation == OP_IF || operation == OP_EQUAL || operation == OP_NOT_EQUAL;
    for (int o = 0; guards && o < tested_count(operation); o++)
        guards = !formula_has_branches(search->pool, search->stops[stop->operands[o]].formula);
    return guards;
}

/* False, and without any new plane, unless it switches on planes alone. */
static bool add_switch(const Search *search, const Stop *stop)
{
    int tested = tested_count(stop->operation), known = search->planes->count;
    if (are_stepwise(search, stop, 0, tested))
        return true;
    const Study zero = {.forms = (Formula[]){FORMULA_ZERO}, .form_count = 1};
    const Study *a = operand_of(search, stop, 0);
    const Study *b = tested == 2 ? operand_of(search, stop, 1) : &zero;
    bool is_straight = a->form_count > 0 && b->form_count > 0 &&
                       a->form_count * b->form_count <= 4 * MOST_FORMS &&
                       search->pool->count < MAX_NODES / 4 && !guards_a_point(search, stop);
    for (int i = 0; is_straight && i < a->form_count * b->form_count; i++)
        is_straight = planes_add_zeros(search->planes, search->pool,
                                       formula_subtract(search->pool, a->forms[i / b->form_count],
                                                        b->forms[i % b->form_count]));
    if (!is_straight)
        search->planes->count = known;
    return is_straight;
}

static void add_form(Study *study, Formula form)
{
    for (int i = 0; i < study->form_count; i++)
        if (study->forms[i] == form)
            return;
    if (study->form_count == MOST_FORMS || study->form_count == UNKNOWN_FORMS)
        study->form_count = UNKNOWN_FORMS;
    else
        study->forms[study->form_count++] = form;
}

static void add_forms(Study *study, FormulaPool *pool, double factor, const Study *operand)
{
    if (operand->form_count == UNKNOWN_FORMS)
        study->form_count = UNKNOWN_FORMS;
    for (int i = 0; i < operand->form_count; i++)
        add_form(study, formula_scale(pool, factor, operand->forms[i]));
}

static void combine_forms(Study *study, const Search *search, const Stop *stop)
{
    const Study *a = operand_of(search, stop, 0);
    const Study *b = operation_arity(stop->operation) == 2 ? operand_of(search, stop, 1) : NULL;
    int others = b ? b->form_count : 1;
    if (a->form_count == UNKNOWN_FORMS || others == UNKNOWN_FORMS ||
        search->pool->count > MAX_NODES / 4)
        study->form_count = UNKNOWN_FORMS;
    /* The two factors of a square take the same branches. */
    for (int i = 0; study->form_count != UNKNOWN_FORMS && i < a->form_count * others; i++)
        if (a != b || i / others == i % others)
            add_form(study, stop_rebuild(stop, search->pool,
                                         (Formula[MAX_OPERANDS]){a->forms[i / others],
                                                                 b ? b->forms[i % others] : 0}));
}

static void find_forms(Study *study, const Search *search, const Stop *stop, bool is_straight)
{
    Operation operation = stop->operation;
    if (!formula_has_branches(search->pool, stop->formula)) {
        add_form(study, stop->formula);
    } else if (operation == OP_ABS) {
        add_forms(study, search->pool, 1, operand_of(search, stop, 0));
        add_forms(study, search->pool, -1, operand_of(search, stop, 0));
    } else if (is_kink(operation) || (operation == OP_IF && is_straight)) {
        for (int o = operation == OP_IF; o < operation_arity(operation); o++)
            add_forms(study, search->pool, 1, operand_of(search, stop, o));
    } else if (is_straight) {
        add_form(study, FORMULA_ZERO);
        add_form(study, FORMULA_ONE);
    } else if (tested_count(operation) > 0) {
        study->form_count = UNKNOWN_FORMS;
    } else {
        combine_forms(study, search, stop);
    }
}

static bool is_stepwise(const Search *search, const Stop *stop, bool is_straight)
{
    int arity = operation_arity(stop->operation);
    if (arity == 0)
        return stop->operation == OP_NUMBER;
    return (is_straight && is_comparison(stop->operation)) ||
           are_stepwise(search, stop, is_straight && stop->operation == OP_IF, arity);
}

bool switches_find(Switches *switches, Planes *planes, FormulaPool *pool, Formula formula,
                   Arena *arena)
{
    if (!walk_create(&switches->walk, pool, formula, arena))
        return false;
    int count = switches->walk.count;
    Arena scratch = {0};
    Search search = {switches->walk.stops, ARENA_NEW(&scratch, Study, count), planes, pool};
    switches->is_straight = ARENA_NEW(arena, bool, count);
    switches->outcomes = ARENA_NEW(arena, Outcome, count);
    bool sound = search.studies && switches->is_straight && switches->outcomes;
    if (sound)
        find_roles(&search, count);
    for (int i = 0; sound && i < count; i++) {
        const Stop *stop = &search.stops[i];
        Study *study = &search.studies[i];
        bool is_straight = tested_count(stop->operation) > 0 &&
                           (study->is_shown || !is_kink(stop->operation)) &&
                           add_switch(&search, stop);
        switches->is_straight[i] = is_straight;
        study->is_stepwise = is_stepwise(&search, stop, is_straight);
        if (!study->is_tested)
            continue;
        study->forms = ARENA_NEW(&scratch, Formula,
                                 formula_has_branches(pool, stop->formula) ? MOST_FORMS : 1);
        sound = study->forms != NULL;
        if (sound)
            find_forms(study, &search, stop, is_straight);
    }
    arena_free(&scratch);
    return sound;
}

/* At the walk's point, a straight switch is factor * operand, or without one the factor itself. */
typedef struct {
    const Outcome *operand;
    double factor;
} Branch;

static Branch branch_taken(const Switches *switches, int index)
{
    const Stop *stop = &switches->walk.stops[index];
    const double *values = switches->walk.values;
    double first = values[stop->operands[0]];
    if (is_comparison(stop->operation))
        return (Branch){NULL, values[index]};
    if (stop->operation == OP_ABS)
        return (Branch){&switches->outcomes[stop->operands[0]], first < 0 ? -1 : 1};
    int taken = stop->operation == OP_IF ? 1 + (first == 0) : values[index] != first;
    return (Branch){&switches->outcomes[stop->operands[taken]], 1};
}

static Outcome constant_outcome(double value)
{
    Outcome outcome = {.piece.value = value == 0 ? 0 : value, .is_constant = true};
    memcpy(&outcome.piece.name, &outcome.piece.value, sizeof(double));
    return outcome;
}

static bool is_zero(const Outcome *outcome)
{
    return outcome->is_constant && outcome->piece.value == 0;
}

static Outcome branch_outcome(Branch branch)
{
    if (!branch.operand || branch.operand->is_constant)
        return constant_outcome(branch.factor * (branch.operand ? branch.operand->piece.value : 1));
    Piece piece = branch.operand->piece;
    return (Outcome){.piece = branch.factor < 0 ? (Piece){hash_mix(piece.name, 1), -piece.value}
                                                : piece};
}

static Outcome plain_outcome(const Stop *stop, const Outcome *outcomes, const double *at)
{
    const Outcome *a = &outcomes[stop->operands[0]], *b = &outcomes[stop->operands[1]];
    if ((stop->operation == OP_MULTIPLY && (is_zero(a) || is_zero(b))) ||
        (stop->operation == OP_DIVIDE && is_zero(a)))
        return constant_outcome(0);
    int arity = operation_arity(stop->operation);
    bool is_constant = arity > 0 || stop->operation == OP_NUMBER;
    uint64_t name = hash_mix(0, (uint64_t)stop->formula);
    double operands[MAX_OPERANDS] = {0};
    for (int o = 0; o < arity; o++) {
        const Outcome *operand = &outcomes[stop->operands[o]];
        is_constant &= operand->is_constant;
        name = hash_mix(name, operand->piece.name);
        operands[o] = operand->piece.value;
    }
    double value = stop_value(stop, operands, at);
    return is_constant ? constant_outcome(value) : (Outcome){.piece = {name, value}};
}

Piece switches_piece(const Switches *switches, const double *point, const double *at)
{
    const Walk *walk = &switches->walk;
    walk_evaluate(walk, point);
    for (int i = 0; i < walk->count; i++)
        switches->outcomes[i] = switches->is_straight[i]
                                    ? branch_outcome(branch_taken(switches, i))
                                    : plain_outcome(&walk->stops[i], switches->outcomes, at);
    return switches->outcomes[walk->count - 1].piece;
}

Formula switches_piece_formula(const Switches *switches, FormulaPool *pool, const double *point)
{
    const Walk *walk = &switches->walk;
    Outcome *outcomes = switches->outcomes;
    switches_piece(switches, point, point);
    for (int i = 0; i < walk->count; i++) {
        const int *at = walk->stops[i].operands;
        if (outcomes[i].is_constant) {
            outcomes[i].formula = formula_number(pool, outcomes[i].piece.value);
        } else if (switches->is_straight[i]) {
            Branch branch = branch_taken(switches, i);
            outcomes[i].formula = formula_scale(
                pool, branch.factor, branch.operand ? branch.operand->formula : FORMULA_ONE);
        } else {
            outcomes[i].formula =
                stop_rebuild(&walk->stops[i], pool,
                             (Formula[]){outcomes[at[0]].formula, outcomes[at[1]].formula,
                                         outcomes[at[2]].formula});
        }
    }
    return outcomes[walk->count - 1].formula;
}
