#include "input/document.h"

#include <string.h>

#include "input/pasted.h"
#include "input/user_text.h"

enum { MAX_DEPTH = 32, MAX_KEYS = 10000, MAX_ANCHORS = 1000, MAX_WEIGHT = 1 << 25 };
enum { MAX_NODES = 1 << 20 };

typedef struct {
    const char *name;
    const Node *node;
} Anchor;

/* A list or map whose end has not come yet. */
typedef struct {
    Node *node, *last;
    const Node *key; /* that waits for its value */
    const char *anchor;
    bool is_flow;
} Open;

typedef struct {
    const char *name, *text;
    Arena *arena;
    Error *error;
    const char *cursor; /* libyaml counts characters: this is where number `cursor_index` is */
    size_t cursor_index;
    Open open[MAX_DEPTH];
    int depth;
    Anchor anchors[MAX_ANCHORS];
    int anchor_count, node_count;
    const Node *root;
} Builder;

static Place place_of(const Builder *builder, yaml_mark_t mark)
{
    return (Place){builder->name, (int)mark.line + 1, (int)mark.column + 1};
}

static const char *source_of(Builder *builder, yaml_mark_t mark)
{
    for (; builder->cursor_index > mark.index; builder->cursor_index--)
        while (((unsigned char)*--builder->cursor & 0xC0U) == 0x80U)
            ;
    for (; builder->cursor_index < mark.index && *builder->cursor; builder->cursor_index++)
        builder->cursor = text_next(builder->cursor);
    return builder->cursor;
}

static const char *tab_in_indentation(const char *text, const char *at)
{
    while (at > text && at[-1] != '\n')
        at--;
    return memchr(at, '\t', strspn(at, " \t"));
}

static const char *syntax_advice(const char *problem)
{
    if (strstr(problem, "mapping values"))
        return "check the indentation and the colon of the line above, or quote a text with ': '";
    if (strstr(problem, "expected ':'"))
        return "write 'key: value', and indent a line that continues a formula";
    if (strstr(problem, "expected key"))
        return "indent the keys of one section alike, and quote a value whole or not at all";
    if (strstr(problem, "',' or") || strstr(problem, "end of stream"))
        return "close each bracket and quote, and put commas between items";
    if (strstr(problem, "escape"))
        return "use single quotes around a text with a backslash";
    return "check the brackets, or put the value in quotes";
}

static bool refuse_syntax(Builder *builder, const yaml_parser_t *parser)
{
    Error *error = builder->error;
    if (parser->error == YAML_MEMORY_ERROR)
        return RAISE_NO_MEMORY(error);
    const char *name = builder->name, *text = builder->text;
    if (parser->error == YAML_READER_ERROR)
        return RAISE_AT(error, text_place(name, text, text + parser->problem_offset),
                        "%s; remove this character", parser->problem);
    const char *at = source_of(builder, parser->problem_mark);
    const char *tab = *at == '\t' ? at : tab_in_indentation(text, at);
    bool in_flow = builder->depth > 0 && builder->open[builder->depth - 1].is_flow;
    if (tab && !in_flow)
        return RAISE_AT(error, text_place(name, text, tab),
                        "YAML allows no tab here; indent with spaces");
    Place place = place_of(builder, parser->problem_mark);
    if (parser->context && parser->context_mark.line != parser->problem_mark.line)
        return RAISE_AT(error, place, "invalid YAML: %s %s from line %zu; %s", parser->problem,
                        parser->context, parser->context_mark.line + 1,
                        syntax_advice(parser->problem));
    return RAISE_AT(error, place, "invalid YAML: %s; %s", parser->problem,
                    syntax_advice(parser->problem));
}

static Node *new_node(Builder *builder, const yaml_event_t *event, NodeKind kind,
                      const yaml_char_t *tag)
{
    static const char STANDARD_TAG[] = "tag:yaml.org,2002:";
    Place place = place_of(builder, event->start_mark);
    if (tag && strncmp((const char *)tag, STANDARD_TAG, sizeof STANDARD_TAG - 1) != 0) {
        error_set_at(builder->error, place, "'!' starts a YAML tag; remove it, or quote the text");
        return NULL;
    }
    if (++builder->node_count > MAX_NODES) {
        error_set_at(builder->error, place,
                     "the file has more than %d values; give many points with --at", MAX_NODES);
        return NULL;
    }
    Node *node = ARENA_NEW(builder->arena, Node, 1);
    if (!node) {
        (void)RAISE_NO_MEMORY(builder->error);
        return NULL;
    }
    *node = (Node){.kind = kind, .place = place, .source_place = place, .text = "", .weight = 1};
    node->source = source_of(builder, event->start_mark);
    return node;
}

static bool copy_text(Builder *builder, const yaml_char_t *text, const char **copy)
{
    *copy = text ? arena_copy_string(builder->arena, (const char *)text) : NULL;
    return !text || *copy || RAISE_NO_MEMORY(builder->error);
}

static bool add_to_parent(Builder *builder, Node *node)
{
    Open *parent = &builder->open[builder->depth - 1];
    parent->node->weight += node->weight;
    if (parent->node->weight > MAX_WEIGHT)
        return RAISE_AT(builder->error, node->place,
                        "aliases expand to more than %d MiB; name repeated formulas in 'define'",
                        MAX_WEIGHT >> 20);
    if (parent->node->kind == NODE_MAP && !parent->key) {
        if (node->kind != NODE_SCALAR)
            return RAISE_AT(builder->error, node->place, "a key must be a name, not a list or map");
        if (parent->node->count == MAX_KEYS)
            return RAISE_AT(builder->error, node->place, "a section may have at most %d keys",
                            MAX_KEYS);
        parent->key = node;
        return true;
    }
    node->key = parent->key;
    parent->key = NULL;
    *(parent->last ? &parent->last->next : &parent->node->first) = node;
    parent->last = node;
    parent->node->count++;
    return true;
}

/* An anchor counts only once its node is whole, so no alias can form a cycle. */
static bool finish_node(Builder *builder, Node *node, const char *anchor)
{
    if (anchor && builder->anchor_count == MAX_ANCHORS)
        return RAISE_AT(builder->error, node->place,
                        "more than %d anchors; name repeated formulas in 'define'", MAX_ANCHORS);
    if (anchor)
        builder->anchors[builder->anchor_count++] = (Anchor){anchor, node};
    if (builder->depth > 0)
        return add_to_parent(builder, node);
    builder->root = node;
    return true;
}

/* YAML reads {value: atan2(y, x)} as the value "atan2(y" and a key "x)". */
static bool is_cut_by_comma(Builder *builder, const yaml_event_t *event, const Node *node)
{
    if (node->style != YAML_PLAIN_SCALAR_STYLE || builder->depth == 0 ||
        !builder->open[builder->depth - 1].is_flow)
        return false;
    int unclosed = 0;
    for (const char *c = node->text; *c; c++)
        unclosed += (*c == '(') - (*c == ')');
    const char *end = source_of(builder, event->end_mark);
    return unclosed > 0 && end[strspn(end, " \t\n")] == ',';
}

static bool add_scalar(Builder *builder, const yaml_event_t *event)
{
    Node *node = new_node(builder, event, NODE_SCALAR, event->data.scalar.tag);
    const char *anchor;
    if (!node || !copy_text(builder, event->data.scalar.value, &node->text) ||
        !copy_text(builder, event->data.scalar.anchor, &anchor))
        return false;
    node->style = event->data.scalar.style;
    node->weight += event->data.scalar.length;
    if (memchr(event->data.scalar.value, '\0', event->data.scalar.length))
        return RAISE_AT(builder->error, node->place, "this text holds a NUL character; remove it");
    if (is_cut_by_comma(builder, event, node))
        return RAISE_AT(builder->error, place_of(builder, event->end_mark),
                        "inside {} or [], this comma ends the value at '%s'; put the whole formula "
                        "in quotes, or close its parenthesis%s",
                        excerpt(node->text).text,
                        node->text[0] == '(' ? "; a point is written [x, y]" : "");
    return finish_node(builder, node, anchor);
}

static bool add_alias(Builder *builder, const yaml_event_t *event)
{
    Node *node = new_node(builder, event, NODE_SCALAR, NULL);
    if (!node)
        return false;
    const char *name = (const char *)event->data.alias.anchor;
    Place place = node->place;
    for (int i = builder->anchor_count; i-- > 0;)
        if (strcmp(builder->anchors[i].name, name) == 0) {
            *node = *builder->anchors[i].node;
            node->next = node->key = NULL;
            node->place = place;
            return finish_node(builder, node, NULL);
        }
    return RAISE_AT(builder->error, place,
                    "'*%s' is a YAML alias, but no such anchor is complete above; remove the '*'",
                    excerpt(name).text);
}

static bool open_node(Builder *builder, Node *node, const yaml_char_t *anchor, bool is_flow)
{
    if (!node)
        return false;
    if (builder->depth == MAX_DEPTH)
        return RAISE_AT(builder->error, node->place,
                        "lists and maps are nested more than %d deep; check the brackets",
                        MAX_DEPTH);
    Open *open = &builder->open[builder->depth++];
    *open = (Open){.node = node, .is_flow = is_flow};
    return copy_text(builder, anchor, &open->anchor);
}

static bool add_event(Builder *builder, const yaml_event_t *event)
{
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(builder, event);
    case YAML_ALIAS_EVENT:
        return add_alias(builder, event);
    case YAML_SEQUENCE_START_EVENT:
        return open_node(builder,
                         new_node(builder, event, NODE_LIST, event->data.sequence_start.tag),
                         event->data.sequence_start.anchor,
                         event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE);
    case YAML_MAPPING_START_EVENT:
        return open_node(builder, new_node(builder, event, NODE_MAP, event->data.mapping_start.tag),
                         event->data.mapping_start.anchor,
                         event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT: {
        const Open *open = &builder->open[--builder->depth];
        return finish_node(builder, open->node, open->anchor);
    }
    case YAML_DOCUMENT_START_EVENT:
        return !builder->root ||
               RAISE_AT(builder->error, place_of(builder, event->start_mark),
                        "a second YAML document starts here; keep one problem in a file");
    default:
        return true;
    }
}

static bool build(Builder *builder, yaml_parser_t *parser)
{
    for (bool more = true; more;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event))
            return refuse_syntax(builder, parser);
        bool added = add_event(builder, &event);
        more = event.type != YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
        if (!added)
            return false;
    }
    return (builder->root && !node_is_empty(builder->root)) ||
           RAISE_AT(builder->error, (Place){builder->name, 1, 1},
                    "the file is empty; a problem needs at least 'domain' and 'boundary'");
}

const Node *document_parse(const char *name, const char *written, Arena *arena, Error *error)
{
    yaml_parser_t parser;
    char *text = arena_copy_string(arena, written);
    if (!text || !yaml_parser_initialize(&parser)) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    repair_pasted(text);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    yaml_parser_set_encoding(&parser, YAML_UTF8_ENCODING);
    Builder builder = {.name = name, .text = text, .cursor = text, .arena = arena, .error = error};
    bool built = build(&builder, &parser);
    yaml_parser_delete(&parser);
    return built ? builder.root : NULL;
}

bool node_is_empty(const Node *node)
{
    const char *text = node->text;
    if (node->kind != NODE_SCALAR)
        return false;
    return text[strspn(text, " \t\n")] == '\0' ||
           (node->style == YAML_PLAIN_SCALAR_STYLE &&
            (strcmp(text, "~") == 0 || text_same_word(text, "null")));
}
