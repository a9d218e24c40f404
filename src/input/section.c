#include "input/section.h"

#include <stdio.h>
#include <string.h>

#include "base/numbers.h"
#include "base/suggest.h"
#include "input/user_text.h"

/* Spellings that are taken for the first of each pair. */
static const char *const SYNONYMS[][2] = {
    {"center", "centre"}, {"disk", "disc"}, {"disk", "circle"}};

NameList list_names(const char *const *names, size_t count)
{
    NameList list = {{0}};
    size_t reserve = 4 * sizeof(Excerpt);
    for (size_t i = 0; i < count; i++) {
        size_t used = strlen(list.text);
        const char *separator = i == 0 ? "" : i + 1 == count ? " or " : ", ";
        if (i + 2 < count && used + reserve > sizeof list.text) {
            separator = ", ..., ";
            i = count - 2;
        }
        snprintf(list.text + used, sizeof list.text - used, "%s%s", separator,
                 excerpt(names[i]).text);
    }
    return list;
}

size_t word_index(const char *word, const char *const *names, size_t count)
{
    size_t found = count;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(word, names[i]) == 0)
            return i;
        if (found == count && text_same_word(word, names[i]))
            found = i;
    }
    for (size_t pair = 0; found == count && pair < COUNT_OF(SYNONYMS); pair++)
        for (size_t i = 0; text_same_word(word, SYNONYMS[pair][1]) && i < count; i++)
            if (strcmp(names[i], SYNONYMS[pair][0]) == 0)
                found = i;
    return found;
}

bool is_same_key(const char *a, const char *b)
{
    return word_index(a, &b, 1) == 0 || word_index(b, &a, 1) == 0;
}

Place key_place(const Node *value)
{
    return value->key ? value->key->place : value->place;
}

bool section_refuse_duplicate(const Node *first, const Node *second, Error *error)
{
    return RAISE_AT(error, key_place(second), "'%s' is already given on line %d; remove one",
                    excerpt(second->key->text).text, key_place(first).line);
}

/* Slips of typing or pasting that make YAML read a key as something else. */
static const char *slip_in(const char *text)
{
    if (strstr(text, "\u00A0"))
        return "replace its no-break spaces with plain ones";
    if (strchr(text, ':'))
        return "put a space after the colon";
    if (strchr(text, '='))
        return "write 'key: value', with a colon";
    if (strcmp(text, "<<") == 0)
        return "YAML merge keys are not supported, so write the keys out";
    if (*text >= '0' && *text <= '9')
        return "if it is part of a number, write a decimal point";
    return NULL;
}

static bool refuse_key(const Section *section, const Node *key, Error *error)
{
    NameList known = list_names(section->keys, section->key_count);
    Excerpt word = excerpt(key->text);
    const char *home = section->home_of(key->text);
    if (home)
        return RAISE_AT(error, key->place, "'%s' does not belong in %s, which takes %s; it goes %s",
                        word.text, section->name, known.text, home);
    const char *slip = slip_in(key->text);
    if (slip)
        return RAISE_AT(error, key->place, "unknown %s '%s' in %s; %s", section->noun, word.text,
                        section->name, slip);
    const char *closest = suggest_name(word.text, section->keys, section->key_count);
    if (closest)
        return RAISE_AT(error, key->place,
                        "unknown %s '%s' in %s, which takes %s; did you mean '%s'?", section->noun,
                        word.text, section->name, known.text, excerpt(closest).text);
    return RAISE_AT(error, key->place, "unknown %s '%s' in %s; use %s", section->noun, word.text,
                    section->name, known.text);
}

static bool refuse_shape(const Section *section, const Node *node, Error *error)
{
    NameList known = list_names(section->keys, section->key_count);
    if (node_is_empty(node))
        return RAISE_AT(error, key_place(node), "%s is empty; indent %s below it", section->name,
                        known.text);
    const char *slip = strpbrk(node->text, ":=") ? slip_in(node->text) : NULL;
    return RAISE_AT(error, node->place, "%s takes lines of 'key: value' (%s), not %s; %s",
                    section->name, known.text, node->kind == NODE_LIST ? "a list" : "a bare value",
                    slip                      ? slip
                    : node->kind == NODE_LIST ? "remove the dashes or brackets"
                                              : "put its key before it, on a line of its own");
}

bool section_read(const Section *section, const Node *map, const Node **values, Error *error)
{
    for (size_t i = 0; i < section->key_count; i++)
        values[i] = NULL;
    if (map->kind != NODE_MAP)
        return refuse_shape(section, map, error);
    for (const Node *value = map->first; value; value = value->next) {
        size_t i = word_index(value->key->text, section->keys, section->key_count);
        if (i == section->key_count)
            return refuse_key(section, value->key, error);
        if (values[i])
            return section_refuse_duplicate(values[i], value, error);
        values[i] = value;
    }
    return true;
}
