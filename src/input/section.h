/* The maps of a problem file: which keys each takes, and what to say about any other. */
#ifndef DDELM_INPUT_SECTION_H
#define DDELM_INPUT_SECTION_H

#include "input/document.h"

typedef struct {
    const char *name; /* in messages: "'equation'" */
    const char *noun; /* "key", "side", ... */
    const char *const *keys;
    size_t key_count;
    /* Where else in a problem file `key` is at home, as the end of a sentence, or NULL. */
    const char *(*home_of)(const char *key);
} Section;

/* Where `word` is among `names`, whatever its case unless that tells two apart; else `count`. */
size_t word_index(const char *word, const char *const *names, size_t count);

/* Whether either could be taken for the other. */
bool is_same_key(const char *a, const char *b);

/* Sets values[i] to the value of keys[i], or to NULL if the map lacks it. */
bool section_read(const Section *section, const Node *map, const Node **values, Error *error);

/* Refuses the second of two values with the same key. Always false. */
bool section_refuse_duplicate(const Node *first, const Node *second, Error *error);

/* The place of a value's key, or of the value if it has none. */
Place key_place(const Node *value);

typedef struct {
    char text[600];
} NameList;

/* "a, b or c", without the middle of a long list. */
NameList list_names(const char *const *names, size_t count);

#endif
