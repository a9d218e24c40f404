/* Formulas as lines of text, and back. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formula/fault.h"
#include "formula/lexer.h"
#include "formula/names.h"
#include "formula/pool.h"

/* Far below the parser's limit, and it bounds the recursion here. */
enum { DEEPEST_LINE = 40 };

static const char *const INFIX[OP_COUNT] = {
    [OP_POWER] = "^",
    [OP_ADD] = " + ",
    [OP_MULTIPLY] = "*",
    [OP_DIVIDE] = "/",
    [OP_LESS] = " < ",
    [OP_LESS_EQUAL] = " <= ",
    [OP_EQUAL] = " == ",
    [OP_NOT_EQUAL] = " != ",
    /* Its second operand is FORMULA_ZERO. */
    [OP_IS_POSITIVE] = " > ",
};

typedef struct {
    int uses, depth;
    int name; /* from 1, or 0 if it is written out where it is used */
} Entry;

typedef struct {
    const FormulaPool *pool;
    FormulaList nodes;
    Entry *entries; /* by position in `nodes` */
    FILE *file;
} Printer;

static Entry *entry_of(const Printer *printer, Formula formula)
{
    return &printer->entries[list_position(&printer->nodes, formula)];
}

static void print_number(FILE *file, double value)
{
    if (!isfinite(value)) {
        (void)fputs(isnan(value) ? "(0/0)" : value > 0 ? "(1/0)" : "(-1/0)", file);
        return;
    }
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value)
        (void)snprintf(text, sizeof text, "%.17g", value);
    (void)fprintf(file, value < 0 ? "(%s)" : "%s", text);
}

static void print_node(const Printer *printer, Formula formula);

/* `parent` is OP_COUNT where no operator stands beside it. */
static void print_operand(const Printer *printer, Formula formula, Operation parent)
{
    Operation operation = printer->pool->nodes[formula].operation;
    int name = operation_arity(operation) > 0 ? entry_of(printer, formula)->name : 0;
    if (name > 0) {
        (void)fprintf(printer->file, "t%d", name);
        return;
    }
    bool is_bare =
        !INFIX[operation] || parent == OP_COUNT || (parent == OP_ADD && operation == OP_MULTIPLY);
    (void)fputs(is_bare ? "" : "(", printer->file);
    print_node(printer, formula);
    (void)fputs(is_bare ? "" : ")", printer->file);
}

static void print_node(const Printer *printer, Formula formula)
{
    const Node *node = &printer->pool->nodes[formula];
    Operation operation = node->operation;
    if (operation == OP_NUMBER) {
        print_number(printer->file, node->value);
    } else if (operation == OP_VARIABLE) {
        (void)fputs(names_of_variable((Variable)node->value), printer->file);
    } else if (INFIX[operation]) {
        print_operand(printer, node->operands[0], operation);
        (void)fputs(INFIX[operation], printer->file);
        print_operand(printer, node->operands[1], operation);
    } else {
        (void)fputs(names_of_function(operation), printer->file);
        for (int i = 0; i < operation_arity(operation); i++) {
            (void)fputs(i == 0 ? "(" : ", ", printer->file);
            print_operand(printer, node->operands[i], OP_COUNT);
        }
        (void)fputs(")", printer->file);
    }
}

static void print_lines(const Printer *printer, const Formula *formulas, int count)
{
    const FormulaList *nodes = &printer->nodes;
    for (int i = 0; i < count; i++)
        entry_of(printer, formulas[i])->uses++;
    for (int i = 0; i < nodes->count; i++) {
        const Node *node = &printer->pool->nodes[nodes->items[i]];
        for (int k = 0; k < operation_arity(node->operation); k++)
            entry_of(printer, node->operands[k])->uses++;
    }
    for (int i = 0, names = 0; i < nodes->count; i++) {
        const Node *node = &printer->pool->nodes[nodes->items[i]];
        Entry *entry = &printer->entries[i];
        for (int k = 0; k < operation_arity(node->operation); k++)
            entry->depth = max_int(entry->depth, entry_of(printer, node->operands[k])->depth + 1);
        if (entry->depth == 0 || (entry->uses == 1 && entry->depth < DEEPEST_LINE))
            continue;
        *entry = (Entry){.name = ++names};
        (void)fprintf(printer->file, "t%d: ", names);
        print_node(printer, nodes->items[i]);
        (void)fputs("\n", printer->file);
    }
    for (int i = 0; i < count; i++) {
        print_operand(printer, formulas[i], OP_COUNT);
        (void)fputs("\n", printer->file);
    }
}

char *formula_print(const FormulaPool *pool, const Formula *formulas, int count, Arena *arena)
{
    for (int i = 0; i < count; i++)
        if (formula_holds_callback(pool, formulas[i]))
            return NULL;
    Printer printer = {.pool = pool};
    char *buffer = NULL, *text = NULL;
    size_t size;
    if (pool_collect(pool, formulas, count, NULL, 0, &printer.nodes))
        printer.entries = calloc((size_t)printer.nodes.count + 1, sizeof *printer.entries);
    printer.file = printer.entries ? open_memstream(&buffer, &size) : NULL;
    if (printer.file) {
        locale_t before = uselocale(pool->c_locale);
        print_lines(&printer, formulas, count);
        uselocale(before);
        bool is_whole = !ferror(printer.file);
        if (fclose(printer.file) == 0 && is_whole && buffer)
            text = arena_copy_string(arena, buffer);
    }
    free(buffer);
    free(printer.entries);
    free(printer.nodes.items);
    return text;
}

/* Cuts `text` up. */
static bool read_lines(FormulaPool *pool, char *text, Formula *formulas, int count,
                       FormulaFault *fault)
{
    int found = 0;
    char *rest = text;
    for (char *line; (line = strsep(&rest, "\n")) && (*line || rest);) {
        size_t name_length = lexer_name_length(line);
        bool is_definition = line[name_length] == ':';
        char *body = is_definition ? line + name_length + 1 : line;
        Formula formula;
        if (!formula_parse(pool, body, &formula, fault)) {
            fault->offset += (size_t)(body - text);
            return false;
        }
        if (is_definition) {
            line[name_length] = '\0';
            if (!formula_define(pool, line, formula, fault)) {
                fault->offset = (size_t)(line - text);
                return false;
            }
        } else if (found++ < count) {
            formulas[found - 1] = formula;
        }
    }
    return found == count || FAULT(fault, 0, "the text holds %d formulas, not %d", found, count);
}

bool formula_read(FormulaPool *pool, const char *text, Formula *formulas, int count,
                  FormulaFault *fault)
{
    char *copy = strdup(text);
    if (!copy)
        return FAULT(fault, 0, "out of memory");
    Definitions outer = pool->definitions;
    pool->definitions = (Definitions){0};
    bool ok = read_lines(pool, copy, formulas, count, fault);
    definitions_free(&pool->definitions);
    pool->definitions = outer;
    free(copy);
    return ok;
}
