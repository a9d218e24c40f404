#include "input/point_list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/minus.h"
#include "input/csv.h"
#include "input/phrases.h"
#include "input/user_text.h"

enum { MAX_FILE_BYTES = 1 << 30, MAX_LINES_ABOVE_HEADER = 200, FIRST_CAPACITY = 256, NONE = -1 };

/* The comma comes late, because it may be a decimal mark. */
static const char DELIMITERS[] = ";\t|, ";
static const char *const AXES[MAX_DIMENSION] = {"x", "y", "z"};
static const char DIGITS[] = "0123456789";

typedef struct {
    const char *name, *text;
    Extent extent;
    Error *error;
    char delimiter;
    int columns[MAX_DIMENSION], width;
    /* The first coordinate with each mark, and whether any comma cannot be a thousands mark. */
    const char *with_point, *with_comma;
    bool comma_is_decimal;
    size_t capacity;
    double sums[MAX_DIMENSION]; /* of the points so far */
} Table;

typedef struct {
    Cell coordinates[MAX_DIMENSION];
    bool is_filled, is_called_summary;
} Row;

/* What one row would be under one delimiter. */
typedef struct {
    int columns[MAX_DIMENSION];        /* that are headed x, y and z */
    const char *repeated;              /* a second cell with such a heading */
    int cells, width, filled, numbers; /* `width` ends at the last filled cell */
    const char *next;
} Survey;

static Place place_of(const Table *table, const char *at)
{
    return text_place(table->name, table->text, at);
}

static const char *axis_names(const Table *table)
{
    return table->extent.dimension == 3 ? "x, y and z" : "x and y";
}

static const char *plain_header(const Table *table)
{
    return table->extent.dimension == 3 ? "x,y,z" : "x,y";
}

static bool parse_number(const Cell *cell, double *number)
{
    char digits[CELL_CAPACITY], *out = digits, *end;
    for (const char *in = cell->text; *in;) {
        size_t minus = minus_length(in);
        *out++ = (char)(minus ? '-' : *in == ',' ? '.' : *in == 'D' || *in == 'd' ? 'e' : *in);
        in += minus ? minus : 1;
    }
    *out = '\0';
    *number = strtod(digits, &end);
    return !cell->is_cut && end != digits && end == out && isfinite(*number) &&
           !digits[strspn(digits, "0123456789+-.eE")];
}

/* "x", "X [m]", or the "# x" that NumPy writes. */
static bool is_heading(const char *text, const char *axis)
{
    text += strspn(text, "#% ");
    if (*text != *axis && *text != *axis - 'a' + 'A')
        return false;
    text += 1 + strspn(text + 1, " ");
    return !*text || *text == '(' || *text == '[';
}

/* In a header that blanks divide, a comment mark or a unit is no column of its own. */
static bool is_aside(const Cell *cell, char delimiter)
{
    return delimiter == ' ' && cell->text[0] &&
           (!cell->text[strspn(cell->text, "#%")] || strchr("([", cell->text[0]));
}

static Survey survey_row(const char *at, char delimiter, int dimension)
{
    Survey row = {.columns = {NONE, NONE, NONE}};
    Cell cell = {0};
    for (int column = 0; !cell.ends_row; column++) {
        at = csv_read_cell(at, delimiter, &cell);
        double number;
        row.filled += cell.text[0] != '\0';
        row.numbers += parse_number(&cell, &number);
        column -= is_aside(&cell, delimiter);
        row.cells = column + 1;
        if (cell.text[0])
            row.width = row.cells;
        for (int axis = 0; axis < dimension && axis < MAX_DIMENSION; axis++) {
            if (!is_heading(cell.text, AXES[axis]))
                continue;
            if (row.columns[axis] != NONE)
                row.repeated = cell.source;
            row.columns[axis] = column;
        }
    }
    row.next = at;
    return row;
}

static bool is_header(const Survey *row, int dimension)
{
    for (int axis = 0; axis < dimension; axis++)
        if (row->columns[axis] == NONE)
            return false;
    return true;
}

static const char *next_line(const char *at)
{
    at += strcspn(at, "\n");
    return *at ? at + 1 : at;
}

static bool is_comment(const char *line)
{
    return (line[0] == '#' && strchr(" \t\n#", line[1])) || strncmp(line, "```", 3) == 0;
}

/* Above bare numbers, a line that might be a header or a broken point must not be passed over. */
static bool is_title(const char *line, char delimiter)
{
    Survey row = survey_row(line, delimiter, 0);
    return row.filled == 0 || is_comment(line) ||
           (row.filled == 1 && row.numbers == 0 &&
            !strchr("0123456789+-.", line[strspn(line, " \t\"")]));
}

static bool refuse_no_header(const Table *table, const char *at)
{
    return RAISE_AT(table->error, place_of(table, at),
                    "no columns are headed %s; make '%s' the header above the points",
                    axis_names(table), plain_header(table));
}

/* Moves *line up to any broken point above it, so that its fault is named. */
static bool use_bare_numbers(Table *table, const char **line, const Survey *row)
{
    const char *first = table->text;
    while (first < *line && is_title(first, table->delimiter))
        first = next_line(first);
    if (first < *line &&
        (table->delimiter == ' ' || survey_row(first, table->delimiter, 0).numbers == 0))
        return refuse_no_header(table, first);
    table->width = table->extent.dimension;
    if (row->width != table->width)
        return RAISE_AT(table->error, place_of(table, *line),
                        "there are %d columns and no header; add one that says which are %s",
                        row->width, axis_names(table));
    for (int axis = 0; axis < table->width; axis++)
        table->columns[axis] = axis;
    *line = first;
    return true;
}

static bool use_header(Table *table, const Survey *row)
{
    memcpy(table->columns, row->columns, sizeof table->columns);
    table->width = row->cells;
    return !row->repeated || RAISE_AT(table->error, place_of(table, row->repeated),
                                      "a second column has this heading; rename one of them");
}

static bool starts_with_number(const char *line, char delimiter)
{
    Cell cell;
    double number;
    csv_read_cell(line, delimiter, &cell);
    return parse_number(&cell, &number);
}

/* Finds the delimiter and the columns, and returns where the points begin, or NULL. A header that
 * blanks divide is a last resort, since a title such as "x and y of the sensors" looks like one. */
static const char *find_points(Table *table)
{
    int dimension = table->extent.dimension;
    Survey spaced = {0};
    const char *line = table->text;
    for (int count = 0; *line && count < MAX_LINES_ABOVE_HEADER; count++, line = next_line(line)) {
        for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
            Survey row = survey_row(line, *delimiter, dimension);
            bool is_spaced = *delimiter == ' ';
            table->delimiter = *delimiter;
            if (is_header(&row, dimension) && is_spaced)
                spaced = row;
            else if (is_header(&row, dimension))
                return use_header(table, &row) ? row.next : NULL;
            else if (is_spaced && spaced.next && row.numbers >= dimension && !is_comment(line))
                return use_header(table, &spaced) ? spaced.next : NULL;
            else if (row.numbers >= dimension && row.numbers == row.filled &&
                     starts_with_number(line, *delimiter) && !(spaced.next && *delimiter == '\t'))
                return use_bare_numbers(table, &line, &row) ? line : NULL;
        }
    }
    refuse_no_header(table, table->text);
    return NULL;
}

/* "1,234" is a thousand times larger in English than in German. */
static bool may_be_thousands(const char *text)
{
    text += strcspn(text, DIGITS);
    size_t leading = strspn(text, DIGITS);
    return *text != '0' && leading <= 3 && text[leading] == ',' &&
           strspn(text + leading + 1, DIGITS) == 3 && !text[leading + 4];
}

static bool read_coordinate(Table *table, Cell *cell, int axis, double *coordinate)
{
    csv_drop_thousands_marks(cell);
    if (!cell->text[0])
        return RAISE_AT(table->error, place_of(table, cell->source),
                        "%s is missing; fill it in, or remove the row", AXES[axis]);
    if (!parse_number(cell, coordinate))
        return RAISE_AT(table->error, place_of(table, cell->source),
                        "%s is '%s', which is not a finite number; write it like 1234.5 or 1e-3",
                        AXES[axis], excerpt(cell->text).text);
    if (strchr(cell->text, '.') && !table->with_point)
        table->with_point = cell->source;
    if (strchr(cell->text, ',')) {
        table->with_comma = table->with_comma ? table->with_comma : cell->source;
        table->comma_is_decimal |= table->delimiter == ';' || !may_be_thousands(cell->text);
    }
    if (table->with_point && table->with_comma)
        return RAISE_AT(table->error, place_of(table, cell->source),
                        "'%s' has another decimal mark than an earlier coordinate; use only points "
                        "or only commas, and no thousands marks",
                        cell->text);
    return true;
}

static bool append_point(Table *table, const double *point, PointList *list)
{
    size_t size = (size_t)list->dimension * sizeof *point;
    if (list->count == table->capacity) {
        table->capacity = table->capacity ? 2 * table->capacity : FIRST_CAPACITY;
        double *larger = reallocarray(list->coordinates, table->capacity, size);
        if (!larger)
            return RAISE_NO_MEMORY(table->error);
        list->coordinates = larger;
    }
    for (int axis = 0; axis < min_int(list->dimension, MAX_DIMENSION); axis++)
        table->sums[axis] += point[axis];
    memcpy(list->coordinates + list->count++ * (size_t)list->dimension, point, size);
    return true;
}

/* Picks the coordinates' cells out of the row at *at, and moves on. */
static bool read_cells(const Table *table, const char **at, Row *row)
{
    Cell cell = {0};
    for (int column = 0; !cell.ends_row; column++) {
        *at = csv_read_cell(*at, table->delimiter, &cell);
        if (cell.is_unclosed)
            return RAISE_AT(table->error, place_of(table, cell.source),
                            "this quote is never closed; close it or remove it");
        if (cell.text[0] && column >= table->width)
            return RAISE_AT(table->error, place_of(table, cell.source),
                            "this row has more than the %d columns of the first; name them all in "
                            "the header, and use semicolons between numbers with decimal commas",
                            table->width);
        row->is_filled |= cell.text[0] != '\0';
        row->is_called_summary |= csv_is_summary(&cell);
        for (int axis = 0; axis < table->extent.dimension; axis++)
            if (column == table->columns[axis])
                row->coordinates[axis] = cell;
    }
    return true;
}

/* Whether the point is the sum of those above over `divisor`, as a spreadsheet might round it. */
static bool is_share_of_sum(const Table *table, const double *point, double divisor)
{
    double distance = 0, length = 0;
    for (int axis = 0; axis < min_int(table->extent.dimension, MAX_DIMENSION); axis++) {
        distance = hypot(distance, point[axis] - table->sums[axis] / divisor);
        length = hypot(length, point[axis]);
    }
    return distance <= 0.01 * length;
}

/* Only the last row can be a total, and a name such as "summit" alone does not make it one. */
static bool is_summary(const Table *table, const Row *row, const double *point, size_t count,
                       const char *rest)
{
    return row->is_called_summary && count > 1 && !rest[strspn(rest, ";\t|, \n`")] &&
           (is_share_of_sum(table, point, 1) || is_share_of_sum(table, point, (double)count));
}

static bool read_row(Table *table, const char **at, PointList *list)
{
    const char *start = *at;
    const Extent *extent = &table->extent;
    Row row = {.coordinates = {{.source = start}, {.source = start}, {.source = start}}};
    if (!read_cells(table, at, &row))
        return false;
    if (!row.is_filled)
        return true;
    bool gives_units = list->count == 0;
    for (int axis = 0; axis < min_int(extent->dimension, MAX_DIMENSION); axis++)
        gives_units &= csv_is_unit(&row.coordinates[axis]);
    if (gives_units)
        return true;
    double point[MAX_DIMENSION] = {0};
    for (int axis = 0; axis < min_int(extent->dimension, MAX_DIMENSION); axis++)
        if (!read_coordinate(table, &row.coordinates[axis], axis, &point[axis]))
            return false;
    if (is_summary(table, &row, point, list->count, *at))
        return RAISE_AT(table->error, place_of(table, start),
                        "this row looks like the total or the mean of those above; remove it, or "
                        "rename it if it is a point");
    if (!extent->contains(extent->subject, point))
        return RAISE_AT(table->error, place_of(table, start),
                        "the point %s is outside the domain%s; remove it, or check its units",
                        point_text(extent->dimension, point).text,
                        outside_text(extent->dimension, extent->lower, extent->upper, point).text);
    return append_point(table, point, list);
}

static bool read_table(Table *table, PointList *list)
{
    const char *at = table->text + strspn(table->text, " \t\n");
    if (*at && !(at = find_points(table)))
        return false;
    while (*at)
        if (is_comment(at))
            at = next_line(at);
        else if (!read_row(table, &at, list))
            return false;
    if (table->with_comma && !table->comma_is_decimal)
        return RAISE_AT(table->error, place_of(table, table->with_comma),
                        "this comma may mark decimals or thousands; write the coordinates with "
                        "decimal points and no thousands marks");
    return list->count > 0 ||
           RAISE_AT(table->error, place_of(table, at),
                    "there are no points; add rows below a header '%s'", plain_header(table));
}

bool point_list_parse(const char *name, const char *text, Extent extent, PointList *list,
                      Error *error)
{
    *list = (PointList){.dimension = extent.dimension};
    Table table = {.name = name, .text = text, .extent = extent, .error = error};
    if (read_table(&table, list))
        return true;
    free(list->coordinates);
    *list = (PointList){0};
    return false;
}

bool point_list_read_within(const char *path, Extent extent, PointList *list, Error *error)
{
    *list = (PointList){0};
    char *text = text_read(path, MAX_FILE_BYTES, error);
    bool done = text && point_list_parse(path, text, extent, list, error);
    free(text);
    return done;
}

static bool is_in_domain(const void *domain, const double *point)
{
    return domain_contains(domain, point);
}

Extent extent_of_domain(const Domain *domain)
{
    return (Extent){domain->dimension, domain->lower, domain->upper, is_in_domain, domain};
}

bool point_list_read(const char *path, const Domain *domain, PointList *list, Error *error)
{
    return point_list_read_within(path, extent_of_domain(domain), list, error);
}
