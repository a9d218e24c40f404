/* The task graph, for Graphviz. */
#include <inttypes.h>

#include "trace/formats.h"
#include "trace/palette.h"
#include "trace/text.h"

static int rank_of(const Trace *trace, int64_t task)
{
    return trace->workers[trace->tasks[task].worker].rank;
}

static void write_node(FILE *stream, const Trace *trace, size_t id)
{
    const TraceTask *task = &trace->tasks[id];
    fprintf(stream, "t%zu [label=\"", id);
    text_print(stream, trace->codelets[task->codelet].name, SYNTAX_DOT);
    fputs("\\n", stream);
    if (task->iteration != TRACE_NONE)
        fprintf(stream, "iteration %" PRId32 ", ", task->iteration);
    if (task->batch != TRACE_NONE)
        fprintf(stream, "batch %" PRId32 ", ", task->batch);
    Colour colour = codelet_colour(&trace->codelets[task->codelet]);
    fprintf(stream, "rank %d\", fillcolor=\"#%06x\"%s];\n", trace->workers[task->worker].rank,
            colour, colour_is_dark(colour) ? ", fontcolor=white" : "");
}

bool dot_write(FILE *stream, TraceIndex *index, Error *error)
{
    const Trace *trace = index->trace;
    (void)error;
    fputs("digraph tasks {\ngraph [label=\"", stream);
    text_print(stream, trace->title, SYNTAX_DOT);
    fputs("\", labelloc=t, fontname=Helvetica];\n"
          "node [shape=box, style=\"filled,rounded\", fontname=Helvetica, fontsize=10];\n"
          "edge [color=gray40, arrowsize=0.6];\n",
          stream);
    for (size_t t = 0; t < trace->task_count; t++)
        write_node(stream, trace, t);
    for (size_t e = 0; e < trace->edge_count; e++) {
        TraceEdge edge = trace->edges[e];
        if (!is_task(trace, (size_t)edge.from) || !is_task(trace, (size_t)edge.to))
            continue;
        bool crosses_ranks = rank_of(trace, edge.from) != rank_of(trace, edge.to);
        fprintf(stream, "t%" PRId64 " -> t%" PRId64 "%s;\n", edge.from, edge.to,
                crosses_ranks ? " [style=dashed]" : "");
    }
    fputs("}\n", stream);
    return true;
}
