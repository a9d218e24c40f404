#include "input/csv.h"

#include <string.h>
#include <strings.h>

#include "base/minus.h"

static const char NO_BREAK_SPACE[] = "\u00A0";

static size_t blank_length(const char *at)
{
    if (*at == ' ' || *at == '\t')
        return 1;
    return strncmp(at, NO_BREAK_SPACE, 2) == 0 ? 2 : 0;
}

static const char *skip_blanks(const char *at, char delimiter)
{
    while (blank_length(at) && (*at != delimiter || delimiter == ' '))
        at += blank_length(at);
    return at;
}

static bool ends_cell(const char *at, char delimiter)
{
    return !*at || *at == '\n' || *at == delimiter || (delimiter == ' ' && blank_length(at));
}

/* Takes one character into the cell. `kept` is the length without trailing blanks. */
static const char *append(const char *at, Cell *cell, size_t *length, size_t *kept)
{
    size_t blank = blank_length(at);
    if (*length + 1 == CELL_CAPACITY) {
        cell->is_cut |= !blank;
    } else if (!blank) {
        cell->text[(*length)++] = *at;
        *kept = *length;
    } else if (*length > 0) {
        cell->text[(*length)++] = ' ';
    }
    return at + (blank ? blank : 1);
}

const char *csv_read_cell(const char *at, char delimiter, Cell *cell)
{
    cell->source = at = skip_blanks(at, delimiter);
    cell->is_cut = cell->is_unclosed = false;
    size_t length = 0, kept = 0;
    if (*at == '"') {
        at++;
        while (*at && (*at != '"' || at[1] == '"'))
            at = append(at + (*at == '"'), cell, &length, &kept);
        cell->is_unclosed = !*at;
        at += *at == '"';
    }
    while (!ends_cell(at, delimiter))
        at = append(at, cell, &length, &kept);
    cell->text[kept] = '\0';
    at = skip_blanks(at, delimiter);
    cell->ends_row = !*at || *at == '\n';
    return *at == '\n' || *at == delimiter ? at + 1 : at;
}

static size_t thousands_mark_length(const char *at)
{
    static const char *const MARKS[] = {",", ".", " ", NO_BREAK_SPACE, "\u202F", "'", "\u2019"};
    for (size_t i = 0; i < COUNT_OF(MARKS); i++)
        if (strncmp(at, MARKS[i], strlen(MARKS[i])) == 0)
            return strlen(MARKS[i]);
    return 0;
}

void csv_drop_thousands_marks(Cell *cell)
{
    static const char DIGITS[] = "0123456789";
    char *start = cell->text + minus_length(cell->text), *out = start;
    size_t leading = strspn(start, DIGITS), length = thousands_mark_length(start + leading);
    const char *mark = start + leading, *end = mark;
    if (leading == 0 || leading > 3 || *start == '0' || length == 0)
        return;
    while (strncmp(end, mark, length) == 0 && strspn(end + length, DIGITS) == 3)
        end += length + 3;
    if ((*mark == ',' && *end != '.') || (*mark == '.' && *end != ','))
        return;
    for (const char *in = start; *in; in++)
        if (in >= end || strchr(DIGITS, *in))
            *out++ = *in;
    *out = '\0';
}

bool csv_is_summary(const Cell *cell)
{
    static const char *const WORDS[] = {"total", "grand total", "sum", "mean", "average"};
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (strncasecmp(cell->text, WORDS[i], strlen(WORDS[i])) == 0)
            return true;
    return false;
}

bool csv_is_unit(const Cell *cell)
{
    static const char *const UNITS[] = {"-",  "nm", "um", "\u00B5m", "\u03BCm", "mm",
                                        "cm", "m",  "km", "in",      "ft"};
    for (size_t i = 0; i < COUNT_OF(UNITS); i++)
        if (strcmp(cell->text, UNITS[i]) == 0)
            return true;
    return (cell->text[0] == '[' || cell->text[0] == '(') && !strpbrk(cell->text, "0123456789");
}
