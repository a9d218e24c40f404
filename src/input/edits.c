#include "input/edits.h"

#include <stdlib.h>
#include <string.h>

#include "input/section.h"
#include "input/user_text.h"

/* At dots, but for those after a backslash. */
static bool split_key(Edit *edit, char *out, Error *error)
{
    for (const char *in = edit->key; edit->depth < MAX_KEY_DEPTH; in++) {
        const char *name = edit->names[edit->depth++] = out;
        for (; *in && *in != '.'; in++) {
            in += in[0] == '\\' && in[1];
            *out++ = *in;
        }
        *out++ = '\0';
        if (!*name)
            break;
        if (!*in)
            return true;
    }
    return RAISE(error, DDELM_BAD_INPUT,
                 "'%s' is no key; join the problem file's keys with dots, as in 'equation.source'",
                 excerpt(edit->key).text);
}

Edit *edit_create(const char *key, const char *text, Error *error)
{
    size_t size = strlen(key) + 1;
    Edit *edit = calloc(1, sizeof *edit + 2 * size);
    if (!edit) {
        (void)RAISE_NO_MEMORY(error);
        return NULL;
    }
    edit->key = memcpy(edit->strings, key, size);
    if (split_key(edit, edit->strings + size, error) &&
        (!text || (edit->text = problem_text(key, text, error))))
        return edit;
    free(edit);
    return NULL;
}

void edits_destroy(Edit *edits)
{
    while (edits) {
        Edit *next = edits->next;
        free(edits->text);
        free(edits);
        edits = next;
    }
}

bool edit_is_under(const Edit *edit, const char *section)
{
    return text_same_word(edit->names[0], section);
}

/* Names that may differ only in their case count as different: the later edit wins anyway. */
static bool overrules(const Edit *later, const Edit *earlier)
{
    bool covers = (earlier->is_option || !later->is_option) && later->depth <= earlier->depth &&
                  edit_is_under(later, earlier->names[0]);
    for (int i = 1; covers && i < later->depth; i++)
        covers = edit_is_under(later, "solver") ? text_same_word(later->names[i], earlier->names[i])
                                                : strcmp(later->names[i], earlier->names[i]) == 0;
    return covers;
}

void edits_add(Edit **edits, Edit *edit)
{
    /* A definition keeps its place, since later ones may use it. */
    bool stays = edit->depth == 2 && edit_is_under(edit, "define");
    Edit **at = edits;
    while (*at) {
        Edit *earlier = *at;
        if (!overrules(edit, earlier)) {
            at = &earlier->next;
            continue;
        }
        *at = earlier->next;
        earlier->next = NULL;
        edits_destroy(earlier);
        if (stays)
            break;
    }
    edit->next = *at;
    *at = edit;
}

typedef struct {
    const Edit *edit;
    Place place;
    Arena *scratch;
    Error *error;
} Editor;

static Node *copy_node(const Editor *editor, Node node)
{
    Node *copy = ARENA_NEW(editor->scratch, Node, 1);
    if (copy)
        *copy = node;
    else
        (void)RAISE_NO_MEMORY(editor->error);
    return copy;
}

static Node scalar(const char *text, Place place)
{
    return (Node){
        NODE_SCALAR, place, text, text, place, YAML_PLAIN_SCALAR_STYLE, .weight = strlen(text) + 1};
}

/* No formula has a bracket, a brace or a colon, so a text with one is YAML. */
static bool value_of(const Editor *editor, Node *value)
{
    const Edit *edit = editor->edit;
    if (!edit->text) {
        *value = scalar("a C function", editor->place);
        value->function = &edit->function;
        return true;
    }
    bool is_plain_text =
        edit_is_under(edit, "title") || (edit->depth == 2 && edit_is_under(edit, "domain") &&
                                         text_same_word(edit->names[1], "mesh"));
    *value = scalar(edit->text, (Place){editor->place.source, 1, 1});
    if (is_plain_text)
        value->style = YAML_SINGLE_QUOTED_SCALAR_STYLE;
    if (is_plain_text || !strpbrk(edit->text, "[{:"))
        return true;
    const Node *parsed =
        document_parse(editor->place.source, edit->text, editor->scratch, editor->error);
    if (parsed)
        *value = *parsed;
    return parsed != NULL;
}

/* An alias may share them. */
static bool take_children(const Editor *editor, Node *parent)
{
    for (const Node **link = &parent->first; *link && !parent->owns_children;) {
        Node *copy = copy_node(editor, **link);
        if (!copy)
            return false;
        *link = copy;
        link = &copy->next;
    }
    parent->owns_children = true;
    return true;
}

/* The link to the child of that name or index, or else the empty one at the end. */
static const Node **find_child(Node *parent, const char *name, bool minds_case)
{
    const Node **link = &parent->first, **similar = NULL;
    size_t index = name[strspn(name, "0123456789")] ? SIZE_MAX : strtoul(name, NULL, 10);
    for (; *link; link = &((Node *)*link)->next, index--) {
        if (parent->kind == NODE_LIST ? index == 0 : strcmp((*link)->key->text, name) == 0)
            return link;
        if (parent->kind == NODE_MAP && !minds_case && is_same_key((*link)->key->text, name))
            similar = link;
    }
    return similar ? similar : link;
}

static bool apply(const Editor *editor, Node *parent, int level)
{
    const Edit *edit = editor->edit;
    const char *name = edit->names[level];
    bool is_last = level + 1 == edit->depth, removes = !edit->text && !edit->function.values;
    if (parent->kind == NODE_SCALAR && removes)
        return true;
    if (parent->kind == NODE_SCALAR && !node_is_empty(parent))
        return RAISE_AT(editor->error, editor->place,
                        "'%s' is a single value, with no '%s' in it; set it as a whole",
                        excerpt(edit->names[level - 1]).text, excerpt(name).text);
    if (parent->kind == NODE_SCALAR)
        *parent = (Node){NODE_MAP, editor->place, "", .next = parent->next, .key = parent->key};
    if (!take_children(editor, parent))
        return false;
    const Node **link = find_child(parent, name, level == 1 && edit_is_under(edit, "define"));
    if (!*link && removes)
        return true;
    if (!*link && parent->kind == NODE_LIST)
        return RAISE_AT(editor->error, editor->place,
                        "'%s' is a list of %zu items, counted from 0, and has no item '%s'",
                        excerpt(edit->names[level - 1]).text, parent->count, excerpt(name).text);
    if (!*link) {
        Node fresh = scalar("", editor->place);
        fresh.key = copy_node(editor, scalar(name, editor->place));
        if (!fresh.key || !(*link = copy_node(editor, fresh)))
            return false;
        parent->count++;
    }
    Node *child = (Node *)*link, value;
    parent->weight += edit->text ? strlen(edit->text) + 1 : 0;
    if (!is_last)
        return apply(editor, child, level + 1);
    if (removes && parent->kind == NODE_LIST)
        return RAISE_AT(editor->error, editor->place,
                        "an item cannot be removed from a list; set the list as a whole");
    if (removes) {
        *link = child->next;
        parent->count--;
        return true;
    }
    if (!value_of(editor, &value))
        return false;
    value.next = child->next;
    value.key = child->key ? copy_node(editor, scalar(child->key->text, editor->place)) : NULL;
    *child = value;
    return editor->error->status == DDELM_OK;
}

const Node *edits_apply(const Edit *edits, const Node *root, const char *name, Arena *scratch,
                        Arena *lasting, Error *error)
{
    Editor editor = {.scratch = scratch, .error = error};
    if (root && root->kind != NODE_MAP)
        return root;
    Node *edited =
        copy_node(&editor, root ? *root : (Node){NODE_MAP, {.source = name}, .text = ""});
    for (editor.edit = edits; edited && editor.edit; editor.edit = editor.edit->next) {
        if (editor.edit->is_option)
            continue;
        editor.place.source = arena_copy_string(lasting, excerpt(editor.edit->key).text);
        if (editor.place.source ? !apply(&editor, edited, 0) : !RAISE_NO_MEMORY(error))
            return NULL;
    }
    return edited;
}
