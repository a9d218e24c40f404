/* The words and numbers of a .msh file. After the first fault, every number reads as 0. */
#ifndef DDELM_MESH_MSH_SCANNER_H
#define DDELM_MESH_MSH_SCANNER_H

#include <locale.h>

#include "base/error.h"
#include "base/numbers.h"

enum { WORD_CAPACITY = 64 };
typedef struct {
    char text[WORD_CAPACITY]; /* cut short, and with ? for all but printable ASCII */
    bool is_whole;
} Word;

typedef struct {
    const char *name, *start, *at, *end;
    Word section;
    bool is_binary; /* the file */
    bool in_binary; /* the numbers at hand */
    bool is_swapped;
    size_t size_bytes; /* of a binary count or tag */
    locale_t c_locale;
    bool failed;
    Error *error;
} Scanner;

/* Raises an error at the line that it has reached. Returns false. */
PRINTF_LIKE(2) bool scan_fail(Scanner *scanner, const char *format, ...);
bool scan_truncated(Scanner *scanner);

/* Empty at the end of the file. */
Word scan_word(Scanner *scanner);
/* Passes the end of this line, after which the numbers are binary if the file is. */
void scan_begin_data(Scanner *scanner);
/* Expects the section's last line, or skips to it. */
bool scan_end_section(Scanner *scanner);
bool scan_skip_section(Scanner *scanner);

int scan_int(Scanner *scanner);
int64_t scan_size(Scanner *scanner);
double scan_double(Scanner *scanner);
/* A number of items to come, which both `limit` and the rest of the file allow. */
int scan_count(Scanner *scanner, int limit, const char *items);
/* The rest of the line, without its quotes. Returns its length. */
size_t scan_quoted(Scanner *scanner, const char **text);

#endif
