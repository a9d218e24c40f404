/* The `boundary` of a problem file. */
#include <stdio.h>
#include <string.h>

#include "input/formula_reader.h"
#include "input/keys.h"
#include "input/problem_parts.h"
#include "input/user_text.h"

static void append(NameList *list, const char *text)
{
    size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s", text);
}

/* "'flux' and 'ambient'" */
static NameList list_keys(const Equation *equation, unsigned keys)
{
    NameList list = {{0}};
    for (int i = 0; i < equation->boundary_key_count; i++) {
        if (!(keys >> i & 1U))
            continue;
        append(&list, !list.text[0] ? "'" : keys >> (i + 1) ? ", '" : " and '");
        append(&list, equation->boundary_keys[i].name);
        append(&list, "'");
    }
    return list;
}

static NameList list_forms(const Equation *equation)
{
    NameList list = {{0}};
    for (int i = 0; i < equation->side_form_count; i++) {
        SideForm form = equation->side_forms[i];
        append(&list, i == 0 ? "" : i + 1 < equation->side_form_count ? "; " : "; or ");
        append(&list, list_keys(equation, form.required).text);
        if (form.optional) {
            append(&list, ", optionally with ");
            append(&list, list_keys(equation, form.optional).text);
        }
    }
    return list;
}

static bool check_form(const Equation *equation, const Side *side, const char *label, Place place,
                       Error *error)
{
    unsigned given = 0;
    for (int i = 0; i < equation->boundary_key_count; i++)
        given |= (unsigned)side->data[i].given << i;
    bool is_incomplete = false;
    for (int i = 0; i < equation->side_form_count; i++) {
        SideForm form = equation->side_forms[i];
        if (given & ~(form.required | form.optional))
            continue;
        if (!(form.required & ~given))
            return true;
        is_incomplete = true;
    }
    return RAISE_AT(error, place, "%s has %s%s%s, but a side of the %s equation takes %s", label,
                    given && is_incomplete ? "only " : "",
                    given ? list_keys(equation, given).text : "no keys",
                    is_incomplete ? "" : " together", equation->name, list_forms(equation).text);
}

/* Replaces those data of `side` that `map` has. */
static bool read_side(Problem *problem, const Node *map, Side *side, Error *error)
{
    const Equation *equation = problem->equation;
    const char *names[MAX_BOUNDARY_KEYS];
    size_t count = key_names(equation->boundary_keys, equation->boundary_key_count, names);
    char label[LABEL_CAPACITY];
    snprintf(label, sizeof label, "side '%s'", excerpt(side->name).text);
    const Section section = {label, "key", names, count, key_home};
    const Node *values[MAX_BOUNDARY_KEYS];
    if (!section_read(&section, map, values, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        unsigned freedom = equation->boundary_keys[i].is_right_hand_side ? MAY_BE_MANUFACTURED : 0;
        if (values[i] &&
            !read_datum(problem, values[i], names[i], ON_BOUNDARY | freedom, &side->data[i], error))
            return false;
    }
    return check_form(equation, side, label, key_place(map), error);
}

/* The side of another shape is an unknown side here, not a misplaced key. */
static const char *home_unless_side(const char *key)
{
    return is_side_key(key) ? NULL : key_home(key);
}

Section boundary_section(const char *const *sides, size_t count)
{
    return (Section){"'boundary'", "side", sides, count, home_unless_side};
}

static void inherit(Side *side, const Side *from)
{
    for (int i = 0; i < MAX_BOUNDARY_KEYS; i++) {
        side->data[i] = from->data[i];
        side->data[i].inherited = true;
    }
}

bool read_boundary(Problem *problem, const Node *map, Error *error)
{
    const Domain *domain = &problem->domain;
    int count = problem->side_count = domain->side_count;
    Side *sides = problem->sides = ARENA_NEW(&problem->arena, Side, count + 1);
    const char **names = ARENA_NEW(&problem->arena, const char *, count + 1);
    const Node **values = ARENA_NEW(&problem->arena, const Node *, count + 1);
    if (!sides || !names || !values)
        return RAISE_NO_MEMORY(error);
    for (int i = 0; i <= count; i++)
        sides[i].name = names[i] = i < count ? domain->side_names[i] : DEFAULT_SIDE;
    const Section section = boundary_section(names, (size_t)count + 1);
    if (!section_read(&section, map, values, error))
        return false;
    for (int i = 0; i <= count; i++)
        if (values[i] && !read_side(problem, values[i], &sides[i], error))
            return false;
    /* A mesh may have a side of that name, which then stands for the others too. */
    size_t fallback = word_index(DEFAULT_SIDE, names, (size_t)count + 1);
    for (int i = 0; i < count; i++) {
        if (values[i])
            continue;
        if (!values[fallback])
            return RAISE_AT(error, key_place(map),
                            "side '%s' has no condition; give it one, or add 'default' for all "
                            "sides not named",
                            excerpt(names[i]).text);
        inherit(&sides[i], &sides[fallback]);
    }
    return true;
}
