/* Two summaries side by side, for people. */
#include <math.h>

#include "trace/columns.h"
#include "trace/formats.h"
#include "trace/summary_parts.h"

typedef struct {
    FILE *stream;
    const Figures *a, *b;
    int width; /* of the labels */
} Table;

typedef void CellPrinter(FILE *stream, double value);

static void print_head(const Table *table, const char *label)
{
    fprintf(table->stream, "\n%-*s %8s    %8s    %7s\n", table->width, label, "A", "B", "B / A");
}

/* NaN is a figure that a run does not have. */
static void print_row(const Table *table, const char *label, CellPrinter *print, double a, double b)
{
    print_padded(table->stream, label, table->width);
    for (int side = 0; side < 2; side++)
        if (isnan(side == 0 ? a : b))
            fprintf(table->stream, " %8s   ", "-");
        else
            print(table->stream, side == 0 ? a : b);
    if (a > 0 && !isnan(b))
        fprintf(table->stream, " %7.2f\n", b / a);
    else
        fprintf(table->stream, " %7s\n", "-");
}

static double if_recorded(const Figures *figures, double value)
{
    return figures->index.trace->has_only_tasks ? NAN : value;
}

static void print_copies(const Table *table, const char *label, const CopyFigures *a,
                         const CopyFigures *b)
{
    if (a->count + b->count == 0)
        return;
    print_row(table, label, print_number, if_recorded(table->a, (double)a->count),
              if_recorded(table->b, (double)b->count));
    print_row(table, "  size", print_bytes, if_recorded(table->a, a->bytes),
              if_recorded(table->b, b->bytes));
    print_row(table, "  critical", print_time, if_recorded(table->a, a->critical_seconds),
              if_recorded(table->b, b->critical_seconds));
}

static double overlap_of(const Figures *figures)
{
    return figures->coarse_seconds > 0 ? figures->overlapped_seconds / figures->coarse_seconds
                                       : NAN;
}

static void print_shares(const Table *table)
{
    const Figures *a = table->a, *b = table->b;
    print_row(table, "idle", print_share, a->idle_fraction, b->idle_fraction);
    for (IdleCause cause = 0; cause < IDLE_CAUSES; cause++) {
        char label[TRACE_NAME_CAPACITY];
        snprintf(label, sizeof label, "  %s", idle_cause_name(cause));
        print_row(table, label, print_share, a->idle[cause], b->idle[cause]);
    }
    print_row(table, "coarse overlap", print_share, overlap_of(a), overlap_of(b));
}

static void print_stages(const Table *table)
{
    print_head(table, "phase");
    for (TraceStage stage = 0; stage < TRACE_STAGES; stage++)
        print_row(table, stage_name(stage), print_time,
                  if_recorded(table->a, figures_of_stage(table->a, stage).seconds),
                  if_recorded(table->b, figures_of_stage(table->b, stage).seconds));
}

static void print_codelets(const Table *table)
{
    const Figures *a = table->a, *b = table->b;
    print_head(table, "codelet");
    for (size_t c = 0; c < a->codelet_count; c++) {
        const char *name = a->index.trace->codelets[a->codelets[c].codelet].name;
        const CodeletFigures *other = figures_of_codelet(b, name);
        print_row(table, name, print_time, a->codelets[c].seconds, other ? other->seconds : NAN);
    }
    for (size_t c = 0; c < b->codelet_count; c++) {
        const char *name = b->index.trace->codelets[b->codelets[c].codelet].name;
        if (!figures_of_codelet(a, name))
            print_row(table, name, print_time, NAN, b->codelets[c].seconds);
    }
}

void comparison_print(FILE *stream, const Summary *a, const Summary *b)
{
    Table table = {stream, &a->figures, &b->figures, text_width("coarse overlap")};
    table.width = codelet_width(table.a, codelet_width(table.b, table.width));
    print_run(stream, &table.a->index, "A  ");
    print_run(stream, &table.b->index, "B  ");
    print_head(&table, "");
    print_row(&table, "makespan", print_time, table.a->makespan, table.b->makespan);
    if (a->workers > 0) {
        print_row(&table, "predicted", print_time, a->predicted, b->predicted);
        print_row(&table, "  at best", print_time, a->limit, b->limit);
    }
    print_row(&table, "critical path", print_time, table.a->critical_path, table.b->critical_path);
    print_shares(&table);
    print_copies(&table, "messages", &table.a->messages, &table.b->messages);
    print_copies(&table, "transfers", &table.a->transfers, &table.b->transfers);
    print_row(&table, "outliers", print_number, (double)table.a->outliers.count,
              (double)table.b->outliers.count);
    if (table.a->rounds + table.b->rounds > 0)
        print_stages(&table);
    print_codelets(&table);
}
