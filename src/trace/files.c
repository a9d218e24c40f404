#include "trace/files.h"

#include "base/output_file.h"
#include "trace/formats.h"

typedef struct {
    TraceWriter *writer;
    TraceIndex *index;
} Content;

static bool write_content(FILE *stream, const void *pointer, Error *error)
{
    const Content *content = pointer;
    return content->writer(stream, content->index, error);
}

static bool write_with(TraceWriter *writer, const Trace *trace, const char *path, Error *error)
{
    TraceIndex index;
    bool ok = trace_index(trace, path, &index, error) &&
              output_file_write(path, write_content, &(Content){writer, &index}, error);
    arena_free(&index.arena);
    return ok;
}

bool trace_write(const Trace *trace, const char *path, Error *error)
{
    if (path_has_extension(path, ".json"))
        return write_with(chrome_write, trace, path, error);
    if (path_has_extension(path, ".paje"))
        return write_with(paje_write, trace, path, error);
    if (path_has_extension(path, ".dot"))
        return write_with(dot_write, trace, path, error);
    return RAISE_AT(error, (Place){.source = path},
                    "unknown kind of trace file; end its name in .json (Chrome, Perfetto), "
                    ".paje (ViTE) or .dot (the task graph)");
}
