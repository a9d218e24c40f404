#include "input/keys.h"

#include "input/user_text.h"

const char *const PARTS[PART_COUNT] = {"title",    "define", "domain", "equation", "materials",
                                       "boundary", "exact",  "probes", "solver"};
const char *const DOMAIN_KEYS[DOMAIN_KEY_COUNT] = {"rectangle", "polygon", "disk",   "box",
                                                   "mesh",      "holes",   "regions"};
const char *const DISK_KEYS[DISK_KEY_COUNT] = {"center", "radius"};
const char DEFAULT_SIDE[] = "default";

size_t key_names(const Key *keys, int count, const char **names)
{
    for (int i = 0; i < count; i++)
        names[i] = keys[i].name;
    return (size_t)count;
}

bool is_side_key(const char *key)
{
    static const char *const COMMON[] = {"left", "right", "bottom", "top",       "rim",
                                         "xmin", "xmax",  "ymin",   "ymax",      "zmin",
                                         "zmax", "side1", "hole1",  DEFAULT_SIDE};
    return word_index(key, COMMON, COUNT_OF(COMMON)) < COUNT_OF(COMMON);
}

static bool is_among(const char *word, const Key *keys, int count)
{
    for (int i = 0; i < count; i++)
        if (text_same_word(word, keys[i].name))
            return true;
    return false;
}

const char *key_home(const char *key)
{
    if (word_index(key, PARTS, PART_COUNT) < PART_COUNT)
        return "at the top of the file, not indented";
    if (word_index(key, DOMAIN_KEYS, DOMAIN_KEY_COUNT) < DOMAIN_KEY_COUNT)
        return "directly under 'domain'";
    if (word_index(key, DISK_KEYS, DISK_KEY_COUNT) < DISK_KEY_COUNT)
        return "indented under 'disk'";
    if (is_side_key(key))
        return "indented under 'boundary'";
    for (size_t i = 0; equation_at(i); i++) {
        const Equation *equation = equation_at(i);
        if (is_among(key, equation->keys, equation->key_count))
            return "indented under an 'equation' whose type has it";
        if (is_among(key, equation->boundary_keys, equation->boundary_key_count))
            return "indented under a side of 'boundary', if the equation's type has it";
    }
    for (int option = 0; option < OPTION_COUNT; option++)
        if (text_same_word(key, option_name((Option)option)))
            return "indented under 'solver'";
    return NULL;
}

bool find_parts(const Node *root, const Node *parts[PART_COUNT], Error *error)
{
    const Section section = {"the problem file", "key", PARTS, PART_COUNT, key_home};
    return section_read(&section, root, parts, error);
}
