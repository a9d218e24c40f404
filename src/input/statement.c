#include "input/statement.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "input/keys.h"
#include "input/user_text.h"

struct Statement {
    char *name, *text;
    Edit *edits;
    const CustomEquations *types;
    Problem *problem; /* as last read, or NULL */
    bool is_stale;
    double seconds;
};

static bool read_anew(Statement *statement, const char *const *overrides, size_t override_count,
                      Error *error)
{
    ProblemSource source = {statement->name,  statement->text,  overrides,         override_count,
                            statement->edits, statement->types, statement->problem};
    double began = clock_seconds();
    Problem *problem = problem_build(&source, error);
    statement->seconds += clock_seconds() - began;
    if (!problem)
        return false;
    problem_destroy(statement->problem);
    statement->problem = problem;
    statement->is_stale = false;
    return true;
}

Problem *statement_problem(Statement *statement, Error *error)
{
    return !statement->is_stale || read_anew(statement, NULL, 0, error) ? statement->problem : NULL;
}

double statement_take_seconds(Statement *statement)
{
    double seconds = statement->seconds;
    statement->seconds = 0;
    return seconds;
}

static Edit *edit_in(const char *section, const char *name, size_t length, const char *text,
                     Error *error)
{
    char *key;
    if (asprintf(&key, "%s.%.*s", section, (int)length, name) < 0) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    Edit *edit = edit_create(key, text, error);
    free(key);
    return edit;
}

/* It has been read once, and so is sound. */
static bool keep_override(Statement *statement, const char *override, Error *error)
{
    override += strspn(override, " ");
    Edit *edit =
        edit_in("define", override, strcspn(override, " ="), strchr(override, '=') + 1, error);
    if (edit)
        edits_add(&statement->edits, edit);
    return edit != NULL;
}

Statement *statement_create(const char *name, char *text, const CustomEquations *types,
                            Error *error)
{
    Statement *statement = malloc(sizeof *statement);
    char *own_name = strdup(name);
    if (statement && own_name) {
        *statement = (Statement){own_name, text, .types = types, .is_stale = true};
        return statement;
    }
    free(own_name);
    free(statement);
    free(text);
    (void)RAISE_NO_MEMORY(error);
    return NULL;
}

bool statement_read(Statement *statement, const char *const *overrides, size_t override_count,
                    Error *error)
{
    bool sound = read_anew(statement, overrides, override_count, error);
    for (size_t i = 0; sound && i < override_count; i++)
        sound = keep_override(statement, overrides[i], error);
    return sound;
}

void statement_destroy(Statement *statement)
{
    if (!statement)
        return;
    problem_destroy(statement->problem);
    edits_destroy(statement->edits);
    free(statement->text);
    free(statement->name);
    free(statement);
}

/* A fault that no later edit could mend is refused now. */
static bool check_alone(const Edit *edit, Error *error)
{
    Arena arena = {0};
    Node key = {.text = edit->names[0], .place = {.source = edit->key}}, value = {.key = &key};
    const Node *parts[PART_COUNT];
    bool sound = find_parts(&(Node){NODE_MAP, .first = &value}, parts, error) &&
                 edits_apply(edit, NULL, "", &arena, &arena, error);
    arena_free(&arena);
    return sound;
}

/* Takes over `edit`, which is NULL after an error. */
static bool add(Statement *statement, Edit *edit, Error *error)
{
    if (!edit || error->status != DDELM_OK || !check_alone(edit, error)) {
        edits_destroy(edit);
        return false;
    }
    /* The mesh file may have been written anew. */
    if (edit_is_under(edit, "domain")) {
        problem_destroy(statement->problem);
        statement->problem = NULL;
    }
    edits_add(&statement->edits, edit);
    return statement->is_stale = true;
}

bool statement_set(Statement *statement, const char *key, const char *value, Error *error)
{
    return add(statement, edit_create(key, value, error), error);
}

bool statement_set_function(Statement *statement, const char *key, FormulaCallback function,
                            Error *error)
{
    static const char *const TAKERS[] = {"define", "equation", "materials", "boundary", "exact"};
    Edit *edit = edit_create(key, NULL, error);
    if (!edit)
        return false;
    edit->function = function;
    edit->function.takes_normals = edit_is_under(edit, "boundary");
    if (check_alone(edit, error) &&
        word_index(edit->names[0], TAKERS, COUNT_OF(TAKERS)) == COUNT_OF(TAKERS))
        error_set_at(error, (Place){.source = key}, "a C function can stand only under %s",
                     list_names(TAKERS, COUNT_OF(TAKERS)).text);
    return add(statement, edit, error);
}

bool statement_set_option(Statement *statement, const char *name, const char *value, Error *error)
{
    /* A problem that no solution holds takes the option as it is, and a long file is read once. */
    bool is_direct = !statement->is_stale && statement->problem->users == 1;
    Problem trial = {0};
    bool is_set = problem_set_option(is_direct ? statement->problem : &trial, name, value, error);
    arena_free(&trial.arena);
    Edit *edit = is_set ? edit_in("solver", name, strlen(name), value, error) : NULL;
    if (!edit)
        return false;
    edit->is_option = true;
    edits_add(&statement->edits, edit);
    statement->is_stale = !is_direct;
    return true;
}
