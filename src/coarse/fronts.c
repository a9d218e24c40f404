#include "coarse/fronts.h"

#include <string.h>

#include "base/pages.h"
#include "kernels/cholesky.h"

bool fronts_create(Fronts *fronts, const CoarseMap *map, const Layout *layout, Arena *arena)
{
    *fronts = (Fronts){.map = map};
    const Dissection *dissection = &fronts->dissection;
    if (!dissection_create(&fronts->dissection, map, layout, arena))
        return false;
    for (int f = 0; f < dissection->front_count; f++)
        fronts->entries += area(front_rows(&dissection->fronts[f]), dissection->fronts[f].pivots);
    fronts->factors = ARENA_NEW(arena, double *, dissection->front_count);
    fronts->contributions = ARENA_NEW(arena, double *, dissection->front_count);
    fronts->is_singular = ARENA_NEW(arena, bool, dissection->front_count);
    fronts->matrix_start = ARENA_NEW(arena, size_t, map->cell_count + 1);
    double *storage = ARENA_DOUBLES(arena, fronts->entries);
    if (!fronts->factors || !fronts->contributions || !fronts->is_singular ||
        !fronts->matrix_start || !storage)
        return false;
    for (int f = 0; f < dissection->front_count; f++) {
        fronts->factors[f] = storage;
        storage += area(front_rows(&dissection->fronts[f]), dissection->fronts[f].pivots);
    }
    for (int c = 0; c < map->cell_count; c++)
        fronts->matrix_start[c + 1] =
            fronts->matrix_start[c] +
            area(map->cells[c].values + map->cells[c].fluxes, map->cells[c].values);
    return true;
}

static size_t contribution_bytes(const Front *front)
{
    return area(front->contribution_size, front->contribution_size) * sizeof(double);
}

static void drop_contribution(const Fronts *fronts, int f)
{
    pages_return(fronts->contributions[f], contribution_bytes(&fronts->dissection.fronts[f]));
    fronts->contributions[f] = NULL;
}

void fronts_free(Fronts *fronts)
{
    for (int f = 0; fronts->contributions && f < fronts->dissection.front_count; f++)
        drop_contribution(fronts, f);
}

/* A front's lower triangle while it is assembled. */
typedef struct {
    const Front *front;
    Matrix factor, contribution;
} Assembly;

/* Its entry in row i is at [i], from the diagonal down. */
static double *column_of(const Assembly *assembly, int j)
{
    int pivots = assembly->front->pivots;
    return j < pivots ? matrix_column(assembly->factor, j)
                      : matrix_column(assembly->contribution, j - pivots) - pivots;
}

static int row_of(const Front *front, int number)
{
    if (number < front->first_pivot + front->pivots)
        return number - front->first_pivot;
    int low = 0;
    for (int size = front->contribution_size; size > 1; size -= size / 2)
        low += front->contribution[low + size / 2] <= number ? size / 2 : 0;
    return front->pivots + low;
}

static const double *cell_matrix(const Fronts *fronts, int cell, const Piece *piece)
{
    size_t start = fronts->matrix_start[cell];
    for (; start >= piece->length; piece++)
        start -= piece->length;
    return piece->data + start;
}

static void add_cell(const Fronts *fronts, const Assembly *assembly, int cell, const Piece *pieces,
                     int *rows)
{
    const CoarseMap *map = fronts->map;
    const int *index = map->index + fronts->dissection.first_entry[cell];
    int values = map->cells[cell].values, entries = values + map->cells[cell].fluxes;
    if (values == 0)
        return;
    for (int i = 0; i < entries; i++)
        rows[i] = coarse_is_pinned(map, index[i])
                      ? -1
                      : row_of(assembly->front, fronts->dissection.number[index[i]]);
    const double *column = cell_matrix(fronts, cell, pieces);
    for (int j = 0; j < values; j++, column += entries) {
        double *own = rows[j] < 0 ? NULL : column_of(assembly, rows[j]);
        for (int i = 0; own && i < entries; i++)
            if (rows[i] >= rows[j])
                own[rows[i]] += column[i];
            else if (i >= values)
                column_of(assembly, rows[i])[rows[j]] += column[i];
    }
}

/* The child's contribution block falls into runs of neighbouring rows. `ends` gets where each row's
 * run ends. */
VECTORIZED static void add_child(const Assembly *assembly, const Front *child,
                                 const double *contribution, int *rows, int *ends)
{
    int size = child->contribution_size;
    for (int i = size - 1; i >= 0; i--) {
        rows[i] = row_of(assembly->front, child->contribution[i]);
        ends[i] = i + 1 < size && rows[i + 1] == rows[i] + 1 ? ends[i + 1] : i + 1;
    }
    for (int j = 0; j < size; j++, contribution += size) {
        double *column = column_of(assembly, rows[j]);
        for (int first = j; first < size; first = ends[first]) {
            double *restrict run = column + rows[first];
            for (int i = 0; i < ends[first] - first; i++)
                run[i] += contribution[first + i];
        }
    }
}

/* The fluxes' pivots are negative, so their columns are negated first. */
static bool eliminate(const Fronts *fronts, const Assembly *assembly)
{
    const Front *front = assembly->front;
    int rows = front_rows(front), values = front->pivots - front->fluxes;
    Matrix of_fluxes = matrix_columns(assembly->factor, 0, front->fluxes);
    Matrix of_values = matrix_rows(matrix_columns(assembly->factor, front->fluxes, values),
                                   front->fluxes, rows - front->fluxes);
    for (int j = 0; j < front->fluxes; j++) {
        double *column = matrix_column(of_fluxes, j);
        for (int i = j; i < rows; i++)
            column[i] = -column[i];
        column[j] += 1;
    }
    for (int a = 0; a < fronts->map->pin_count; a++) {
        int pin = fronts->dissection.number[fronts->map->pinned[a]] - front->first_pivot;
        if (pin >= 0 && pin < front->pivots)
            column_of(assembly, pin)[pin] = 1;
    }
    bool is_definite = cholesky_factor(of_fluxes);
    add_lower_square(1, matrix_rows(of_fluxes, front->fluxes, of_values.rows), of_values);
    is_definite &= cholesky_factor(of_values);
    add_lower_square(1, matrix_rows(of_fluxes, front->pivots, front->contribution_size),
                     assembly->contribution);
    add_lower_square(-1, matrix_rows(of_values, values, front->contribution_size),
                     assembly->contribution);
    return is_definite;
}

bool fronts_factor(const Fronts *fronts, Range range, const Piece *pieces, Arena *scratch)
{
    const Dissection *dissection = &fronts->dissection;
    int *rows = arena_reserve(scratch, 2 * (size_t)dissection->widest, sizeof(int));
    for (int f = range.first; f < range.end; f++) {
        const Front *front = &dissection->fronts[f];
        fronts->contributions[f] = pages_take(contribution_bytes(front));
        if (!rows || !fronts->contributions[f])
            return false;
        Assembly assembly = {front, matrix_at(fronts->factors[f], front_rows(front), front->pivots),
                             matrix_at(fronts->contributions[f], front->contribution_size,
                                       front->contribution_size)};
        memset(assembly.factor.data, 0, area(front_rows(front), front->pivots) * sizeof(double));
        memset(assembly.contribution.data, 0, contribution_bytes(front));
        for (int place = front->cells.first;
             front->children[0] == NO_FRONT && place < front->cells.end; place++)
            add_cell(fronts, &assembly, dissection->cells[place], pieces, rows);
        for (int c = 0; c < 2 && front->children[c] != NO_FRONT; c++) {
            int child = front->children[c];
            add_child(&assembly, &dissection->fronts[child], fronts->contributions[child], rows,
                      rows + dissection->widest);
            drop_contribution(fronts, child);
        }
        fronts->is_singular[f] = !eliminate(fronts, &assembly);
    }
    return true;
}
