#include "coarse/normal_equations.h"

#include <cholmod.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double FIRST_SHIFT = 1e-14, SHIFT_GROWTH = 100, LAST_SHIFT = 1e-5;

struct NormalEquations {
    const CoarseMap *map;
    cholmod_common common;
    cholmod_sparse *gram, *flux; /* H and D */
    cholmod_factor *factor;
    cholmod_dense *load, *move, *work[2];
    double shift;
};

NormalEquations *normal_equations_create(const CoarseMap *map)
{
    NormalEquations *problem = calloc(1, sizeof *problem);
    if (!problem)
        return NULL;
    problem->map = map;
    cholmod_start(&problem->common);
    problem->common.print = 0;
    /* LDLᵀ would go on past a negative pivot. */
    problem->common.final_ll = true;
    return problem;
}

void normal_equations_destroy(NormalEquations *problem)
{
    if (!problem)
        return;
    cholmod_common *common = &problem->common;
    cholmod_free_sparse(&problem->gram, common);
    cholmod_free_sparse(&problem->flux, common);
    cholmod_free_factor(&problem->factor, common);
    cholmod_free_dense(&problem->load, common);
    cholmod_free_dense(&problem->move, common);
    cholmod_free_dense(&problem->work[0], common);
    cholmod_free_dense(&problem->work[1], common);
    cholmod_finish(common);
    free(problem);
}

static void add_entry(cholmod_triplet *triplet, int row, int column, double value)
{
    ((int *)triplet->i)[triplet->nnz] = row;
    ((int *)triplet->j)[triplet->nnz] = column;
    ((double *)triplet->x)[triplet->nnz++] = value;
}

static void list_entries(const CoarseMap *map, const Piece *piece, cholmod_triplet *gram,
                         cholmod_triplet *flux)
{
    const int *index = map->index;
    size_t used = 0;
    for (const CoarseCell *cell = map->cells; cell < map->cells + map->cell_count; cell++) {
        int entries = cell->values + cell->fluxes;
        for (int j = 0; j < cell->values; j++) {
            for (; used == piece->length; used = 0)
                piece++;
            const double *column = piece->data + used;
            for (int i = 0; i < cell->values; i++)
                add_entry(gram, index[i], index[j], column[i]);
            for (int i = cell->values; i < entries; i++)
                add_entry(flux, index[i] - map->unknowns, index[j], column[i]);
            used += (size_t)entries;
        }
        index += entries;
    }
}

static bool assemble(NormalEquations *problem, const Piece *pieces)
{
    const CoarseMap *map = problem->map;
    cholmod_common *common = &problem->common;
    size_t gram_entries = 0, flux_entries = 0, unknowns = (size_t)map->unknowns;
    for (int i = 0; i < map->cell_count; i++) {
        gram_entries += area(map->cells[i].values, map->cells[i].values);
        flux_entries += area(map->cells[i].fluxes, map->cells[i].values);
    }
    cholmod_triplet *gram =
        cholmod_allocate_triplet(unknowns, unknowns, gram_entries, 0, CHOLMOD_REAL, common);
    cholmod_triplet *flux = cholmod_allocate_triplet((size_t)map->flux_rows, unknowns, flux_entries,
                                                     0, CHOLMOD_REAL, common);
    if (gram && flux) {
        list_entries(map, pieces, gram, flux);
        problem->gram = cholmod_triplet_to_sparse(gram, 0, common);
        problem->flux = cholmod_triplet_to_sparse(flux, 0, common);
    }
    cholmod_free_triplet(&gram, common);
    cholmod_free_triplet(&flux, common);
    return problem->gram && problem->flux;
}

static cholmod_sparse *schur_complement(NormalEquations *problem)
{
    cholmod_common *common = &problem->common;
    double one[2] = {1, 0};
    cholmod_sparse *transpose = cholmod_transpose(problem->flux, 1, common);
    cholmod_sparse *square = transpose ? cholmod_aat(transpose, NULL, 0, 1, common) : NULL;
    cholmod_sparse *sum =
        square ? cholmod_add(problem->gram, square, one, one, true, false, common) : NULL;
    cholmod_free_sparse(&transpose, common);
    cholmod_free_sparse(&square, common);
    if (sum)
        sum->stype = 1;
    return sum;
}

static bool refuse_size(const NormalEquations *problem, Error *error)
{
    return RAISE(
        error, DDELM_BAD_INPUT,
        "the coarse problem of %d unknowns does not fit in memory: use fewer subdomains or "
        "a lower --coarse-degree",
        problem->map->unknowns);
}

static void scale_diagonal(cholmod_sparse *schur, double factor)
{
    const int *start = schur->p, *row = schur->i;
    for (int j = 0; j < (int)schur->ncol; j++)
        for (int at = start[j]; at < start[j + 1]; at++)
            if (row[at] == j)
                ((double *)schur->x)[at] *= factor;
}

/* The pinned unknown's equation becomes: its move is its load, which is 0. */
static void detach_pinned(cholmod_sparse *schur, int pin)
{
    const int *start = schur->p, *row = schur->i;
    for (int j = 0; j < (int)schur->ncol; j++)
        for (int at = start[j]; at < start[j + 1]; at++)
            if (row[at] == pin || j == pin)
                ((double *)schur->x)[at] = row[at] == j;
}

/* False if there is no memory. */
static bool factor_with_shifts(NormalEquations *problem, cholmod_sparse *schur)
{
    cholmod_common *common = &problem->common;
    while (cholmod_factorize(schur, problem->factor, common) && common->status >= CHOLMOD_OK) {
        double shift = fmax(FIRST_SHIFT, SHIFT_GROWTH * problem->shift);
        if (problem->factor->minor == problem->factor->n || shift > LAST_SHIFT)
            return true;
        scale_diagonal(schur, (1 + shift) / (1 + problem->shift));
        problem->shift = shift;
    }
    return false;
}

bool normal_equations_factor(NormalEquations *problem, const Piece *pieces, Error *error)
{
    cholmod_common *common = &problem->common;
    cholmod_sparse *schur = assemble(problem, pieces) ? schur_complement(problem) : NULL;
    for (int a = 0; schur && a < problem->map->pin_count; a++)
        detach_pinned(schur, problem->map->pinned[a]);
    problem->factor = schur ? cholmod_analyze(schur, common) : NULL;
    bool factored = problem->factor && factor_with_shifts(problem, schur);
    cholmod_free_sparse(&schur, common);
    problem->load = cholmod_zeros((size_t)problem->map->unknowns, 1, CHOLMOD_REAL, common);
    if (!factored || !problem->load)
        return refuse_size(problem, error);
    if (problem->factor->minor < problem->factor->n)
        return RAISE(error, DDELM_FAILURE,
                     "the coarse problem is singular to working precision: the problem may have no "
                     "unique solution; otherwise use fewer subdomains, with more neurons each");
    return true;
}

/* y += a x */
static void add_product(const cholmod_sparse *a, const double *x, double *y)
{
    const int *start = a->p, *row = a->i;
    const double *value = a->x;
    for (size_t j = 0; j < a->ncol; j++)
        for (int at = start[j]; at < start[j + 1]; at++)
            y[row[at]] += value[at] * x[j];
}

/* The load is minus the gradient: -(gradient + Dᵀ flux). */
static void set_load(NormalEquations *problem, const double *gradient, const double *flux)
{
    const int *start = problem->flux->p, *row = problem->flux->i;
    const double *value = problem->flux->x;
    double *load = problem->load->x;
    for (int j = 0; j < problem->map->unknowns; j++) {
        double sum = gradient[j];
        for (int at = start[j]; at < start[j + 1]; at++)
            sum += value[at] * flux[row[at]];
        load[j] = -sum;
    }
    for (int a = 0; a < problem->map->pin_count; a++)
        load[problem->map->pinned[a]] = 0;
}

CoarseCost normal_equations_cost(const NormalEquations *problem)
{
    return problem->factor ? (CoarseCost){problem->common.fl, problem->common.lnz * sizeof(double)}
                           : (CoarseCost){0};
}

CoarseOutcome normal_equations_outcome(const NormalEquations *problem, const double *state)
{
    const CoarseMap *map = problem->map;
    const double *load = problem->load->x;
    CoarseOutcome outcome = {.shift = problem->shift,
                             .move_square = coarse_move_square(map, state)};
    for (int j = 0; j < map->unknowns; j++)
        outcome.load_sum += fabs(load[j]);
    return outcome;
}

bool normal_equations_solve(NormalEquations *problem, bool start, const Piece *loads, int count,
                            double *state, const Piece *results, Error *error)
{
    /* The state is [gradient; flux; move], so the map's index finds an entry of the first two. */
    const CoarseMap *map = problem->map;
    double *flux = state + map->unknowns, *moved = flux + map->flux_rows;
    if (start)
        memset(state, 0, coarse_state_length(map) * sizeof *state);
    const int *index = map->index;
    for (int p = 0; p < count; p++)
        for (size_t i = 0; i < loads[p].length; i++)
            state[*index++] += loads[p].data[i];

    set_load(problem, state, flux);
    if (!cholmod_solve2(CHOLMOD_A, problem->factor, problem->load, NULL, &problem->move, NULL,
                        &problem->work[0], &problem->work[1], &problem->common))
        return refuse_size(problem, error);
    const double *move = problem->move->x;
    for (int j = 0; j < map->unknowns; j++)
        moved[j] += move[j];
    add_product(problem->flux, move, flux);
    /* Only the first of a pair of solves has a successor to read the gradient. */
    if (start)
        add_product(problem->gram, move, state);

    index = map->index;
    for (int p = 0; p < count; p++)
        for (size_t i = 0; i < results[p].length; i++, index++)
            results[p].data[i] = *index < map->unknowns ? moved[*index] : state[*index];
    return true;
}
