/* Quoting and folding change only blanks and escapes, so the nth visible character of a scalar is
 * the nth one written. */
#include <stdlib.h>
#include <string.h>

#include "input/document.h"
#include "input/user_text.h"

static const char BLANKS[] = " \t\r\n";

static bool is_blank(long character)
{
    return character == ' ' || character == '\t' || character == '\r' || character == '\n';
}

/* Past the anchor, the tag, and the opening quote or the block's header line. */
static const char *content_of(const Node *node)
{
    const char *at = node->source;
    while (*at == '&' || *at == '!' || *at == '#') {
        at += strcspn(at, *at == '#' ? "\n" : BLANKS);
        at += strspn(at, BLANKS);
    }
    if (node->style == YAML_LITERAL_SCALAR_STYLE || node->style == YAML_FOLDED_SCALAR_STYLE)
        return at + strcspn(at, "\n");
    return node->style == YAML_PLAIN_SCALAR_STYLE || !*at ? at : at + 1;
}

/* Steps over what was written for one character. libyaml has already checked the escapes. */
static const char *step(const Node *node, const char *at, bool *visible)
{
    *visible = !is_blank(*at);
    if (node->style == YAML_SINGLE_QUOTED_SCALAR_STYLE && at[0] == '\'' && at[1] == '\'')
        return at + 2;
    if (node->style != YAML_DOUBLE_QUOTED_SCALAR_STYLE || at[0] != '\\' || !at[1])
        return text_next(at);
    size_t digits = at[1] == 'x' ? 2 : at[1] == 'u' ? 4 : at[1] == 'U' ? 8 : 0;
    char code[sizeof "0010FFFF"] = {0};
    digits = strnlen(at + 2, digits);
    memcpy(code, at + 2, digits);
    *visible = digits ? !is_blank(strtol(code, NULL, 16)) : !strchr("ntr \t\n", at[1]);
    return at + 2 + digits;
}

Place node_place_at(const Node *node, size_t offset)
{
    size_t before = 0;
    const char *c = node->text;
    for (; *c && c < node->text + offset; c = text_next(c))
        before += !is_blank(*c);
    /* A fault at the end stands just after the last character, not on a later line. */
    bool at_end = c[strspn(c, BLANKS)] == '\0';

    const char *at = content_of(node);
    while (*at && (before > 0 || !at_end)) {
        bool visible;
        const char *next = step(node, at, &visible);
        if (visible && before-- == 0)
            break;
        at = next;
    }
    Place start = node->source_place, within = text_place(start.source, node->source, at);
    return (Place){start.source, start.line + within.line - 1,
                   within.line == 1 ? start.column + within.column - 1 : within.column};
}
