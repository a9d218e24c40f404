/* Problem files in any encoding, up to the report of `ddelm check`. After a form feed come lines of
 * KEY=VALUE, or a bare KEY, for the setters. */
#include <stdlib.h>
#include <string.h>

#include "input/statement.h"
#include "input/user_text.h"
#include "problem/likeness.h"
#include "report/report.h"
#include "tests/fuzz/fuzz.h"

/* A mesh has an entry of its own, and its name could be any file of this machine, or a program. */
static bool may_name_a_mesh(const char *text)
{
    for (const char *escape = text; (escape = strchr(escape, '\\')); escape++)
        if (!strchr("\"t.", escape[1]))
            return true;
    return strcasestr(text, "mesh") != NULL;
}

static void describe(const Problem *problem)
{
    Error error = {0};
    ddelm_report *report =
        report_of_check(problem, &(Sizes){.plan.space.method = problem->options.method}, &error);
    if (!report)
        abort();
    report_destroy(report);
}

static void edit(Statement *statement, char *lines)
{
    Problem *before = problem_share(statement_problem(statement, &(Error){0}));
    for (char *value; (value = strsep(&lines, "\n"));) {
        Error error = {0};
        const char *key = strsep(&value, "=");
        fuzz_check_outcome(statement_set(statement, key, value, &error), &error);
    }
    Error error = {0};
    const Problem *after = statement_problem(statement, &error);
    if (after)
        describe(after);
    fuzz_check_outcome(after && only_data_differ(before, after, &error), &error);
    problem_destroy(before);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error error = {0};
    char *text = text_decode("fuzz", (const char *)data, size, &error), *edits = text;
    fuzz_check_outcome(text != NULL, &error);
    if (text && !may_name_a_mesh(text)) {
        Statement *statement = statement_create("fuzz", strdup(strsep(&edits, "\f")), NULL, &error);
        bool is_read = statement && statement_read(statement, NULL, 0, &error);
        fuzz_check_outcome(is_read, &error);
        if (is_read)
            describe(statement_problem(statement, &error));
        if (is_read && edits)
            edit(statement, edits);
        statement_destroy(statement);
    }
    free(text);
    return 0;
}
