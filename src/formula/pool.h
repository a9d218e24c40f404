/* The inside of a pool: its nodes, and how they are made and walked. */
#ifndef DDELM_FORMULA_POOL_H
#define DDELM_FORMULA_POOL_H

#include <locale.h>

#include "base/numbers.h"
#include "formula/callback.h"
#include "formula/definitions.h"
#include "formula/formula.h"
#include "formula/operation.h"

enum { MAX_NODES = 1 << 22, FORMULA_ONE = 1, NOT_DERIVED = -1 };

/* A node's operands come before it in the pool, so a loop in pool order replaces recursion. */
typedef struct {
    double value; /* of a number, the Variable, or the index of the Call */
    Operation operation;
    Formula operands[MAX_OPERANDS]; /* unused ones are FORMULA_ZERO */
    Formula derivatives[MAX_DIMENSION];
    uint8_t variables;
    bool has_branches;
    bool has_callback;
    bool has_bad_constant; /* such as 1/0, which no simplification may drop */
    bool is_sum_of_squares;
} Node;

typedef enum { POOL_SOUND, POOL_NO_MEMORY, POOL_FULL } PoolState;

struct FormulaPool {
    Node *nodes;
    int count, capacity;
    Formula *slots; /* a hash table of the nodes, of twice their capacity */
    PoolState state;
    Definitions definitions;
    Call *calls;
    int call_count;
    locale_t c_locale;
};

/* The node as given, not simplified. This may move the pool's nodes. */
Formula pool_intern(FormulaPool *pool, Operation operation, Formula a, Formula b, Formula c);
Formula pool_intern_node(FormulaPool *pool, Node node);

/* Whether the pool is sound; if not, says why at `offset`. */
bool pool_check_text(const FormulaPool *pool, size_t offset, FormulaFault *fault);

typedef struct {
    Formula *items;
    int count, capacity;
} FormulaList;

typedef bool NodeFilter(const Node *node, int argument);

/* The nodes under `roots`, each once and in pool order, without entering those that `filter` (if
 * any) rejects. The time does not depend on the pool's size. False if there is no memory. The
 * caller frees `list->items` either way. */
bool pool_collect(const FormulaPool *pool, const Formula *roots, int count, NodeFilter *filter,
                  int argument, FormulaList *list);

/* Of a formula that is in such a list. */
int list_position(const FormulaList *list, Formula formula);

#endif
