#include <string.h>

#include "io/phrases.h"
#include "io/report_draft.h"
#include "io/user_text.h"
#include "problem/equation.h"

enum { PATH_CAPACITY = 256 };

static void add_domain(Draft *draft, const Domain *domain)
{
    draft_set(draft, "domain.rectangle",
              json_pack("[oo]", numbers_field(draft, domain->lower, domain->dimension),
                        numbers_field(draft, domain->upper, domain->dimension)));
    draft_line(draft, "domain", "rectangle %s", domain_text(domain).text);
}

/* Prints "key = formula", with the value of a constant that does not show it. */
static void add_datum(Draft *draft, const Problem *problem, const char *section, const Key *key,
                      const Datum *data)
{
    char path[PATH_CAPACITY];
    snprintf(path, sizeof path, "%s.%s", section, key->name);
    draft_print(draft, "%s = ", key->name);
    if (key->is_vector) {
        json_t *components = json_array();
        for (int axis = 0; axis < problem->domain.dimension; axis++) {
            draft_append(draft, components, text_field(data[axis].text));
            draft_print(draft, "%s%s", axis == 0 ? "[" : ", ", excerpt(data[axis].text).text);
        }
        draft_print(draft, "]");
        draft_set(draft, path, components);
    } else {
        draft_print(draft, "%s", excerpt(data->text).text);
        draft_set(draft, path, text_field(data->text));
    }
    double value;
    if (!data->given)
        draft_print(draft, " (default)");
    else if (data->manufactured)
        draft_print(draft, " from the exact solution");
    else if (!key->is_vector && formula_is_constant(problem->formulas, data->formula, &value) &&
             data->text[strspn(data->text, "0123456789+-.eE")])
        draft_print(draft, " = %.12g", value);
}

static void add_equation(Draft *draft, const Problem *problem)
{
    const Equation *equation = problem->equation;
    draft_set(draft, "equation.type", json_string(equation->name));
    draft_line(draft, "equation", "%s: %s", equation->name, equation->notation);
    for (int i = 0; i < equation->key_count; i++) {
        draft_line(draft, "", "%s", "");
        add_datum(draft, problem, "equation", &equation->keys[i], problem->materials[0].data[i]);
    }
}

static void add_side(Draft *draft, const Problem *problem, const Side *side)
{
    char section[PATH_CAPACITY / 2];
    snprintf(section, sizeof section, "boundary.%s", side->name);
    const char *label = side->name;
    for (int i = 0; i < problem->equation->boundary_key_count; i++) {
        if (!side->data[i].given)
            continue;
        draft_line(draft, label, "%s", "");
        label = "";
        add_datum(draft, problem, section, &problem->equation->boundary_keys[i], &side->data[i]);
    }
}

static void add_probes(Draft *draft, const Problem *problem)
{
    json_t *list = json_array();
    int dimension = problem->domain.dimension;
    for (size_t i = 0; i < problem->probe_count; i++) {
        const double *at = problem->probes + i * (size_t)dimension;
        draft_append(draft, list, json_pack("{so}", "at", numbers_field(draft, at, dimension)));
    }
    draft_set(draft, "probes", list);
    if (problem->probe_count > 0)
        draft_line(draft, "probes", "%s", point_text(dimension, problem->probes).text);
    if (problem->probe_count > 1)
        draft_print(draft, " and %zu more", problem->probe_count - 1);
}

ddelm_report *report_of_check(const Problem *problem, const Sizes *sizes, Error *error)
{
    Draft draft;
    draft_start(&draft);
    draft_title(&draft, problem);
    draft_print(&draft, " is valid");
    add_domain(&draft, &problem->domain);
    add_equation(&draft, problem);
    for (int i = 0; i < problem->side_count; i++)
        add_side(&draft, problem, &problem->sides[i]);
    draft_set(&draft, "exact", text_field(problem->exact.text));
    if (problem->exact.given)
        draft_line(&draft, "exact", "u = %s", excerpt(problem->exact.text).text);
    add_probes(&draft, problem);
    draft_sizes(&draft, problem, sizes);
    draft_set(&draft, "automatic", json_boolean(sizes->automatic));
    if (sizes->automatic)
        draft_line(&draft, "", "at first: subdomains are added until the accuracy is met");
    draft_set(&draft, "memory_bytes", number_field(sizes->memory_bytes));
    draft_line(&draft, "memory", "about %s on one rank", bytes_text(sizes->memory_bytes).text);
    return draft_finish(&draft, error);
}
