/* A problem that can be changed: a text and edits to it. It is read anew when it is next needed, so
 * edits may come in any order, and a solution keeps the problem that it solved. */
#ifndef DDELM_INPUT_STATEMENT_H
#define DDELM_INPUT_STATEMENT_H

#include "input/problem_file.h"

typedef struct Statement Statement;

/* Takes over `text`, which is decoded, or NULL. `types` must outlive the statement and its
 * problems. NULL on an error. */
Statement *statement_create(const char *name, char *text, const CustomEquations *types,
                            Error *error);
/* Reads it now, with a ProblemSource's overrides, which it keeps. */
bool statement_read(Statement *statement, const char *const *overrides, size_t override_count,
                    Error *error);
void statement_destroy(Statement *statement);

/* A value that is YAML must be well-formed. Its meaning is checked by statement_problem. */
bool statement_set(Statement *statement, const char *key, const char *value, Error *error);
bool statement_set_function(Statement *statement, const char *key, FormulaCallback function,
                            Error *error);
bool statement_set_option(Statement *statement, const char *name, const char *value, Error *error);

/* It lasts until the next change, unless it is shared. NULL on an error. */
Problem *statement_problem(Statement *statement, Error *error);

/* The time spent on reading since the last call. */
double statement_take_seconds(Statement *statement);

#endif
