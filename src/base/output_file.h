/* Files that appear whole or not at all. */
#ifndef DDELM_BASE_OUTPUT_FILE_H
#define DDELM_BASE_OUTPUT_FILE_H

#include <stdio.h>

#include "base/error.h"

/* Prints a file's content. The caller checks the stream, so a writer need not. */
typedef bool FileWriter(FILE *stream, const void *content, Error *error);

/* Runs `writer` in the C locale, and replaces `path` only if all of it was written. */
bool output_file_write(const char *path, FileWriter *writer, const void *content, Error *error);

/* Bad input, with the cause, if output_file_write could not create `path`. Leaves nothing. */
bool output_file_check(const char *path, Error *error);

/* Whether `path` ends in `extension` (".csv"), in any letter case. */
bool path_has_extension(const char *path, const char *extension);

#endif
