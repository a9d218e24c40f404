#include "solver/discretization.h"

#include <math.h>

#include "layout/anchors.h"
#include "layout/classes.h"

/* Cells in a batch: enough that a product with one of their blocks outweighs the runtime's cost for
 * a task. A block that must be fetched from memory costs several times one that the cells share. */
static int choose_batch_size(const Collocation *collocation, const Operators *operators,
                             const Options *options, int ranks)
{
    enum { MOST_BATCHES = 128 };
    const double entries_per_task = 8e5, shared_entry = 0.3;
    const Decomposition *decomposition = collocation->decomposition;
    double cells = decomposition_cells(decomposition);
    double classes = count_classes(decomposition, operators, options->basis);
    double rows = 2.0 * operators->dimension * operators->condition_count *
                  collocation_face_rows(options, operators->dimension);
    double entries = rows * rows * fmin(1, shared_entry + classes / cells);
    return (int)ceil(fmax(entries_per_task / entries, cells / ranks / MOST_BATCHES));
}

bool discretize(Layout *layout, const Operators *operators, const Sizes *sizes, int rank, int ranks,
                const double *weights, Arena *arena, Error *error)
{
    const Options *options = &sizes->options;
    const Collocation *collocation =
        (options->scheme == SCHEME_PAPER ? collocation_paper : collocation_balanced)(
            sizes->decomposition, options, arena);
    if (!collocation)
        return RAISE_NO_MEMORY(error);
    LayoutRequest request = {.collocation = collocation,
                             .operators = operators,
                             .options = options,
                             .rank = rank,
                             .ranks = ranks,
                             .rank_weights = weights,
                             .batch_size =
                                 choose_batch_size(collocation, operators, options, ranks),
                             .order_all = rank == 0 && collocation->has_coarse_space};
    return (layout_create(layout, &request, arena) && anchors_choose(layout, arena)) ||
           RAISE_NO_MEMORY(error);
}

void tally_layout(const Layout *layout, double tallies[TALLY_COUNT])
{
    tallies[TALLY_FACTORIZATIONS] = layout->class_count;
    tallies[TALLY_UNKNOWNS] = tallies[TALLY_COARSE_UNKNOWNS] = 0;
    for (int position = 0; position < layout->count; position++) {
        Port ports[MAX_PORTS];
        int count = collocation_ports(layout->collocation, layout->cells[position], ports);
        for (const Port *port = ports; port < ports + count; port++) {
            /* The first of its cells counts a port. */
            if (port->kind > FINE_VALUES || port->joint.cells[0] != layout->cells[position])
                continue;
            int rows = port->rows * layout->operators->condition_count;
            tallies[TALLY_UNKNOWNS] += rows;
            tallies[TALLY_COARSE_UNKNOWNS] += port->kind == COARSE_VALUES ? rows : 0;
        }
    }
}

void set_counts(Sizes *sizes, const Layout *layout, const double tallies[TALLY_COUNT])
{
    sizes->subdomains = layout->rank_first[layout->ranks];
    const Forest *forest = decomposition_forest(sizes->decomposition);
    sizes->levels = 0;
    for (int leaf = 0; leaf < forest->leaf_count; leaf++)
        sizes->levels = max_int(sizes->levels, forest->leaves[leaf].level);
    sizes->neurons = sizes->subdomains * sizes->options.neurons;
    sizes->factorizations = (int64_t)tallies[TALLY_FACTORIZATIONS];
    sizes->interface_unknowns = (int64_t)tallies[TALLY_UNKNOWNS];
    sizes->coarse_unknowns = (int64_t)tallies[TALLY_COARSE_UNKNOWNS];
}

double iteration_bytes(const Layout *layout)
{
    double entries = 0;
    for (const CellClass *class = layout->classes; class < layout->classes + layout->class_count;
         class ++) {
        double fine = class->rows[FINE_VALUES], fine_fluxes = class->rows[FINE_FLUXES];
        double d = class_fluxes(class) * fine + fine_fluxes * class->rows[COARSE_VALUES];
        double p = layout->options->method == METHOD_NN ? fine_fluxes * fine : 0;
        entries += class_values(class) * fine + 2 * (d + p);
    }
    return entries * sizeof(double);
}
