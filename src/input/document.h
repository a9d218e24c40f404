/* A YAML document as a tree that remembers where each part was written. */
#ifndef DDELM_INPUT_DOCUMENT_H
#define DDELM_INPUT_DOCUMENT_H

#include <yaml.h>

#include "base/arena.h"
#include "base/error.h"
#include "formula/formula.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAP } NodeKind;

typedef struct Node Node;
struct Node {
    NodeKind kind;
    Place place;
    const char *text;   /* of a scalar; "" otherwise */
    const char *source; /* where the node begins in the file's text */
    Place source_place; /* differs from `place` in an alias */
    yaml_scalar_style_t style;
    const Node *first; /* a list's first item, or a map's first value */
    size_t count;
    const Node *next;
    const Node *key;                 /* of a map's value; always a scalar */
    size_t weight;                   /* bytes and nodes, with aliases expanded */
    const FormulaCallback *function; /* for which a scalar stands, or NULL */
    bool owns_children;              /* they are copies, which an edit may change */
};

/* The one document of a UTF-8 text. `name` must outlive the tree. */
const Node *document_parse(const char *name, const char *written, Arena *arena, Error *error);

/* Nothing but blanks, or YAML's null. */
bool node_is_empty(const Node *node);

/* Where byte `offset` of a scalar's text was written, through quotes, escapes and folding. */
Place node_place_at(const Node *node, size_t offset);

#endif
