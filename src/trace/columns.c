#include "trace/columns.h"

#include "base/numbers.h"

void print_padded(FILE *stream, const char *text, int width)
{
    text_print(stream, text, SYNTAX_PLAIN);
    fprintf(stream, "%*s", max_int(0, width - text_width(text)), "");
}

void print_time(FILE *stream, double seconds)
{
    TimeUnit unit = time_unit_for(seconds);
    fprintf(stream, " %8.2f ", seconds / unit.seconds);
    print_padded(stream, unit.name, 2);
}

void print_share(FILE *stream, double share)
{
    fprintf(stream, " %8.1f %% ", 100 * share);
}

void print_number(FILE *stream, double number)
{
    fprintf(stream, " %8.0f   ", number);
}

void print_bytes(FILE *stream, double bytes)
{
    static const char *const units[] = {"B ", "kB", "MB", "GB", "TB"};
    size_t unit = 0;
    for (; bytes >= 1000 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1000;
    fprintf(stream, " %8.*f %s", unit > 0 ? 2 : 0, bytes, units[unit]);
}

void print_run(FILE *stream, const TraceIndex *index, const char *margin)
{
    const Trace *trace = index->trace;
    if (text_width(trace->title) > 0) {
        fputs(margin, stream);
        text_print(stream, trace->title, SYNTAX_PLAIN);
        fputc('\n', stream);
    }
    fputs(margin, stream);
    print_run_size(stream, index);
    fputc('\n', stream);
    if (trace->whole)
        fprintf(stream, "%sonly the window from %g to %g s\n", margin, index->start, index->end);
    if (trace->has_only_tasks)
        fprintf(stream,
                "%sof format 1: without messages, transfers, flops, phases or the submitting "
                "thread's work\n",
                margin);
}

int codelet_width(const Figures *figures, int least)
{
    const TraceCodelet *codelets = figures->index.trace->codelets;
    for (size_t c = 0; c < figures->codelet_count; c++)
        least = max_int(least, text_width(codelets[figures->codelets[c].codelet].name));
    return least;
}
