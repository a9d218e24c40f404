/* The keys of a problem file, and where each belongs. */
#ifndef DDELM_INPUT_KEYS_H
#define DDELM_INPUT_KEYS_H

#include "input/section.h"
#include "problem/equation.h"

enum { TITLE, DEFINE, DOMAIN, EQUATION, MATERIALS, BOUNDARY, EXACT, PROBES, SOLVER, PART_COUNT };
enum {
    RECTANGLE,
    POLYGON,
    DISK,
    BOX,
    SHAPE_KEY_COUNT,
    MESH = BOX + 1,
    HOLES,
    REGIONS,
    DOMAIN_KEY_COUNT
};
enum { CENTER, RADIUS, DISK_KEY_COUNT };

extern const char *const PARTS[PART_COUNT];
extern const char *const DOMAIN_KEYS[DOMAIN_KEY_COUNT];
extern const char *const DISK_KEYS[DISK_KEY_COUNT];
extern const char DEFAULT_SIDE[];

/* Returns their count. */
size_t key_names(const Key *keys, int count, const char **names);

/* Whether it names a side of some shape. */
bool is_side_key(const char *key);
/* A Section's home_of, which knows every key of the file. */
const char *key_home(const char *key);

/* The values of the keys at the top. */
bool find_parts(const Node *root, const Node *parts[PART_COUNT], Error *error);

#endif
