#include "layout/cells.h"

#include <float.h>
#include <math.h>

/* Equal blocks come in runs, or as the few sizes of a tensor grid. */
enum { REMEMBERED_FORMS = 256 };
static const double LARGEST_DISTORTION = 1e-10;

static double corner_offset(const Mesh *mesh, const Block *block, int corner, int axis)
{
    const double *along = mesh->vertices + axis;
    return along[area(block->corner[corner], mesh->dimension)] -
           along[area(block->corner[0], mesh->dimension)];
}

static bool has_form(const Mesh *mesh, const Block *block, const Form *form, const double *slack)
{
    for (int corner = 1; corner < 1 << mesh->dimension; corner++)
        for (int axis = 0; axis < mesh->dimension; axis++) {
            double rest = corner_offset(mesh, block, corner, axis);
            for (int edge = 0; edge < mesh->dimension; edge++)
                rest -= corner >> edge & 1 ? form->edges[axis][edge] : 0;
            if (fabs(rest) > slack[axis])
                return false;
        }
    return true;
}

static bool is_shifted_copy(const Mesh *mesh, const Block *block, const Block *original,
                            const double *slack)
{
    int dimension = mesh->dimension;
    if (block->degree != original->degree)
        return false;
    for (int corner = 1; corner < 1 << dimension; corner++)
        for (int axis = 0; axis < dimension; axis++)
            if (fabs(corner_offset(mesh, block, corner, axis) -
                     corner_offset(mesh, original, corner, axis)) > slack[axis])
                return false;
    int count = block->nodes ? curve_node_count(dimension, block->degree) * dimension : 0;
    for (int i = 0; i < count; i++)
        if (fabs(block->nodes[i] - original->nodes[i]) > slack[i % dimension])
            return false;
    return true;
}

/* The block's own form, and by how much its corners may miss one. */
static Form own_form(const Mesh *mesh, int index, double noise, double *slack)
{
    const Block *block = &mesh->blocks[index];
    Form form = {.original = index};
    for (int axis = 0; axis < mesh->dimension; axis++) {
        double size = 0, lower = mesh->lower[axis], upper = mesh->upper[axis];
        for (int edge = 0; edge < mesh->dimension; edge++) {
            form.edges[axis][edge] = corner_offset(mesh, block, 1 << edge, axis);
            size += fabs(form.edges[axis][edge]);
        }
        slack[axis] =
            fmin(fmax(4 * DBL_EPSILON * fmax(fabs(lower), fabs(upper)), noise * (upper - lower)),
                 LARGEST_DISTORTION * size);
    }
    form.is_affine = block->degree == 1 && has_form(mesh, block, &form, slack);
    return form;
}

const Form **forms_find(const Mesh *mesh, double noise, Arena *arena)
{
    const Form **forms = ARENA_NEW(arena, const Form *, mesh->block_count);
    /* Those that are not affine, and those that are. */
    const Form *recent[2][REMEMBERED_FORMS];
    int counts[2] = {0};
    for (int b = 0; forms && b < mesh->block_count; b++) {
        const Block *block = &mesh->blocks[b];
        double slack[MAX_DIMENSION] = {0};
        Form own = own_form(mesh, b, noise, slack);
        const Form **known = recent[own.is_affine];
        for (int i = 0; i < min_int(counts[own.is_affine], REMEMBERED_FORMS) && !forms[b]; i++)
            if (own.is_affine
                    ? has_form(mesh, block, known[i], slack)
                    : is_shifted_copy(mesh, block, &mesh->blocks[known[i]->original], slack))
                forms[b] = known[i];
        if (forms[b])
            continue;
        Form *form = ARENA_NEW(arena, Form, 1);
        if (!form)
            return NULL;
        *form = own;
        forms[b] = known[counts[own.is_affine]++ % REMEMBERED_FORMS] = form;
    }
    return forms;
}
