#include "adapt/corners.h"

#include <math.h>

#include "problem/sites.h"

/* A corner cell of width h and M neurons leaves this times h³ M^-1.5 for each unit of excess. */
static const double MISFIT_FACTOR = 0.06;
enum { CORNERS = 4, DEEPEST = 6 };

typedef struct {
    int blocks[CORNERS], depths[CORNERS];
} Grading;

bool is_dirichlet_rectangle(const Domain *domain, const Traits *traits)
{
    return traits->is_dirichlet_box && domain->dimension == 2;
}

static bool is_domain_corner(const Block *block, int corner)
{
    return block->side[corner & 1] != NO_SIDE && block->side[2 + corner / 2] != NO_SIDE;
}

/* Each side gives the derivatives along itself. */
static Formula term_from_sides(const Region *region, const Data *data, const Block *block,
                               int corner, int term)
{
    Derivative derivative = region->interior->derivative[term];
    int axis = derivative.along[1] > 0, facet = axis == 1 ? corner & 1 : 2 + corner / 2;
    Formula formula = data_of(data, &region->boundary[block->side[facet]][0])->formula;
    for (int n = 0; n < derivative.along[axis]; n++)
        formula = formula_derivative(data->problem->formulas, formula, axis);
    return formula;
}

/* The equation's residual over its stiffness. NaN if that cannot be had. */
static double excess_at(const Region *region, const Data *data, const Mesh *mesh, int block,
                        int corner, Arena *arena)
{
    const Operator *rows = region->interior;
    Formula formulas[MAX_TERMS + 1];
    for (int term = 0; term < rows->term_count; term++)
        formulas[term] = term_from_sides(region, data, &mesh->blocks[block], corner, term);
    formulas[rows->term_count] = data_of(data, rows)->formula;
    const double *point = block_corner(mesh, block, corner);
    Sites sites = {1, {point, point + 1}};
    Error ignored = {0};
    const Program *program =
        program_compile(data->problem->formulas, formulas, rows->term_count + 1, arena);
    const double *values =
        program ? sites_evaluate(&sites, program, rows->term_count + 1, arena, &ignored) : NULL;
    const double *coefficients = operator_coefficients(rows, &sites, arena, &ignored);
    const double *stiffness = region_stiffness(region, &sites, arena, &ignored);
    if (!values || !coefficients || !stiffness)
        return NAN;
    double residual = values[rows->term_count];
    for (int term = 0; term < rows->term_count; term++)
        residual -= coefficients[term] * values[term];
    return fabs(residual) / *stiffness;
}

static bool is_split(const Leaf *leaf, int origin, const void *argument)
{
    (void)origin;
    const Grading *grading = argument;
    int64_t last = ((int64_t)1 << leaf->level) - 1;
    for (int corner = 0; corner < CORNERS; corner++)
        if (leaf->block == grading->blocks[corner] && leaf->level < grading->depths[corner] &&
            leaf->index[0] == (corner & 1) * last && leaf->index[1] == corner / 2 * last)
            return true;
    return false;
}

bool corners_grade(Plan *plan, const Operators *operators, const Data *data, double goal,
                   Arena *arena, Error *error)
{
    const Mesh *mesh = decomposition_forest(plan->decomposition)->mesh;
    double width = cell_frame(plan->decomposition, 0).width;
    double misfit = MISFIT_FACTOR * pow(width, 3) * pow(plan->space.neurons, -1.5);
    Grading grading = {0};
    Arena scratch = {0};
    bool is_wanted = false;
    for (int block = 0; block < mesh->block_count; block++)
        for (int corner = 0; corner < CORNERS; corner++) {
            if (!is_domain_corner(&mesh->blocks[block], corner))
                continue;
            double excess = excess_at(&operators->regions[0], data, mesh, block, corner, &scratch);
            double levels = ceil(log2(excess * misfit / goal) / 3);
            grading.blocks[corner] = block;
            grading.depths[corner] = isfinite(levels) ? (int)fmin(levels, DEEPEST) : 0;
            is_wanted |= grading.depths[corner] > 0;
        }
    arena_free(&scratch);
    if (is_wanted)
        plan->decomposition = decomposition_split(plan->decomposition, is_split, &grading, arena);
    return plan->decomposition || RAISE_NO_MEMORY(error);
}

bool corners_alone_are_graded(const Forest *forest)
{
    for (const Leaf *leaf = forest->leaves; leaf < forest->leaves + forest->leaf_count; leaf++) {
        bool is_in_corner = false;
        for (int corner = 0; corner < CORNERS; corner++)
            is_in_corner |= is_domain_corner(&forest->mesh->blocks[leaf->block], corner);
        if (leaf->level > (is_in_corner ? DEEPEST : 0))
            return false;
    }
    return true;
}
