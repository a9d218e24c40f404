#include "trace/summary.h"

#include <locale.h>
#include <stdlib.h>

#include "trace/replay.h"
#include "trace/summary_parts.h"

static bool summarize(const Trace *trace, int workers, Summary *summary, Error *error)
{
    const TraceIndex *index = &summary->figures.index;
    summary->workers = workers;
    return figures_compute(trace, &summary->figures, error) &&
           (workers == 0 || (replay_makespan(index, (size_t)workers, &summary->predicted, error) &&
                             replay_makespan(index, index->node_count, &summary->limit, error)));
}

/* `other` may be NULL. */
static char *text_of(const Summary *summary, const Summary *other)
{
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return NULL;
    locale_t host_locale = uselocale(c_locale);
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (stream) {
        if (other)
            comparison_print(stream, summary, other);
        else
            summary_print(stream, summary);
        bool failed = ferror(stream);
        if (fclose(stream) != 0 || failed) {
            free(text);
            text = NULL;
        }
    }
    uselocale(host_locale);
    freelocale(c_locale);
    return text;
}

bool trace_summarize(const Trace *trace, const Trace *other, int workers, json_t **fields,
                     char **text, Error *error)
{
    Summary a = {0}, b = {0};
    bool measured =
        summarize(trace, workers, &a, error) && (!other || summarize(other, workers, &b, error));
    *fields = !measured ? NULL : other ? comparison_fields(&a, &b) : summary_fields(&a);
    *text = *fields ? text_of(&a, other ? &b : NULL) : NULL;
    figures_free(&a.figures);
    figures_free(&b.figures);
    if (*text)
        return true;
    json_decref(*fields);
    *fields = NULL;
    return measured && RAISE_NO_MEMORY(error);
}
