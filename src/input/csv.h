/* Rows and cells of delimited text, with quotes as spreadsheets write them. */
#ifndef DDELM_INPUT_CSV_H
#define DDELM_INPUT_CSV_H

#include <stdbool.h>

enum { CELL_CAPACITY = 128 };

typedef struct {
    const char *source;       /* where it begins in the text */
    char text[CELL_CAPACITY]; /* without its quotes, and without blanks at its ends */
    bool is_cut;              /* it is longer than `text` */
    bool is_unclosed;         /* its quote never ends */
    bool ends_row;
} Cell;

/* Reads the cell at `at`, and returns the start of the next, which may be on the next row. The
 * delimiter ' ' stands for any run of blanks. */
const char *csv_read_cell(const char *at, char delimiter, Cell *cell);

/* Only where they are beyond doubt: "1 250", "1'250", "1,250.5" or "1.250,5". */
void csv_drop_thousands_marks(Cell *cell);

/* Whether it starts like "Total" or "Mean". */
bool csv_is_summary(const Cell *cell);

/* "mm", "[m]" or "-", as in a row of units below the header. */
bool csv_is_unit(const Cell *cell);

#endif
