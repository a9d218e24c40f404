/* Changes to a problem, as a host program's setters make them. */
#ifndef DDELM_INPUT_EDITS_H
#define DDELM_INPUT_EDITS_H

#include "input/document.h"

enum { MAX_KEY_DEPTH = 8 };

typedef struct Edit Edit;
struct Edit {
    Edit *next;
    const char *key; /* as the host wrote it: "boundary.left.value" */
    const char *names[MAX_KEY_DEPTH];
    int depth;
    char *text;               /* NULL to remove the key, unless there is a function */
    FormulaCallback function; /* without its dimension and length */
    bool is_option;           /* it acts on the finished problem, like the command line */
    char strings[];
};

/* `text` may be NULL. NULL on an error. */
Edit *edit_create(const char *key, const char *text, Error *error);
/* With all that follow it. */
void edits_destroy(Edit *edits);

/* Whether the edit is in that section of the file. */
bool edit_is_under(const Edit *edit, const char *section);

/* Takes over `edit`, and drops those that it overrules. */
void edits_add(Edit **edits, Edit *edit);

/* A map with the edits that are no options. `root` is NULL for an empty one, and stays as it is.
 * The places' names go to `lasting`. */
const Node *edits_apply(const Edit *edits, const Node *root, const char *name, Arena *scratch,
                        Arena *lasting, Error *error);

#endif
