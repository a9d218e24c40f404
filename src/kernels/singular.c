#include "kernels/singular.h"

#include <complex.h>
#include <math.h>

typedef double complex Complex;

/* The analytic function whose real part the feature is. */
typedef struct {
    Complex integral, derivative[3];
    Complex power; /* the function without its log */
} Jet;

static Complex from_origin(const SingularFeature *feature, double x, double y)
{
    return CMPLX(x - feature->origin[0], y - feature->origin[1]);
}

static Jet jet_at(const SingularFeature *feature, Complex z)
{
    double square = creal(z) * creal(z) + cimag(z) * cimag(z), p = feature->exponent;
    if (square <= feature->snap * feature->snap)
        return (Jet){0};
    Complex w = z * CMPLX(feature->turn[0], feature->turn[1]), inverse = conj(z) / square;
    Complex logarithm = CMPLX(log(creal(w) * creal(w) + cimag(w) * cimag(w)) / 2, carg(w));
    Complex power = cexp(p * logarithm + I * feature->phase);
    Complex factor = feature->has_log ? logarithm : 1;
    double slope = feature->has_log;
    return (Jet){power * z * (factor - slope / (p + 1)) / (p + 1),
                 {power * factor, power * inverse * (p * factor + slope),
                  power * inverse * inverse * (p * (p - 1) * factor + (2 * p - 1) * slope)},
                 power};
}

static Complex corner_of(const SingularFeature *feature, const Patch *patch, int corner)
{
    const double *at = patch->corners[corner % patch->corner_count];
    return from_origin(feature, at[0], at[1]);
}

/* Along the face, the integral of each is the change of the one before it. */
static void shift_on_face(const SingularFeature *feature, const Patch *patch, Jet *jets)
{
    Complex from = corner_of(feature, patch, 0), to = corner_of(feature, patch, 1);
    if (fmin(cabs(from), cabs(to)) > feature->snap)
        return;
    Jet start = jet_at(feature, from), end = jet_at(feature, to);
    Complex missing[2] = {end.integral - start.integral, end.derivative[0] - start.derivative[0]};
    double length = 0, sense = 0;
    for (int i = 0; i < patch->count; i++)
        sense += patch->normal[0][i] * cimag(to - from) - patch->normal[1][i] * creal(to - from);
    Complex to_tangent = sense > 0 ? I : -I;
    for (int i = 0; i < patch->count; i++) {
        Complex step =
            patch->measure[i] * to_tangent * CMPLX(patch->normal[0][i], patch->normal[1][i]);
        length += patch->measure[i];
        for (int order = 0; order < 2; order++)
            missing[order] -= jets[i].derivative[order] * step;
    }
    for (int i = 0; i < patch->count; i++)
        for (int order = 0; order < 2; order++)
            jets[i].derivative[order] +=
                missing[order] / length *
                conj(to_tangent * CMPLX(patch->normal[0][i], patch->normal[1][i]));
}

/* On the triangles from the origin to each edge, in which the radial integral is known. */
static void shift_inside(const SingularFeature *feature, const Patch *patch, Jet *jets)
{
    const Rule *rule = &patch->rule;
    double growth = feature->exponent + 2, measure = 0;
    Complex missing = 0;
    for (int edge = 0; edge < patch->corner_count; edge++) {
        Complex from = corner_of(feature, patch, edge), to = corner_of(feature, patch, edge + 1);
        for (int i = 0; i < rule->count; i++) {
            Jet jet = jet_at(feature, from + rule->node[i] * (to - from));
            missing += cimag(conj(from) * to) * rule->weight[i] / rule->count *
                       (jet.derivative[0] - feature->has_log * jet.power / growth) / growth;
        }
    }
    for (int i = 0; i < patch->count; i++) {
        measure += patch->measure[i];
        missing -= patch->measure[i] * jets[i].derivative[0];
    }
    for (int i = 0; i < patch->count; i++)
        jets[i].derivative[0] += missing / measure;
}

/* A derivative along y is i times that along x. */
static double real_derivative(const Jet *jet, Derivative derivative)
{
    Complex along_x = jet->derivative[derivative_order(derivative)];
    return derivative.along[1] == 0   ? creal(along_x)
           : derivative.along[1] == 1 ? -cimag(along_x)
                                      : -creal(along_x);
}

bool singular_derivatives(const SingularFeature *feature, const Patch *patch,
                          const Derivative *derivatives, Matrix results, Arena *arena)
{
    Jet *jets = arena_reserve(arena, (size_t)patch->count, sizeof *jets);
    if (!jets)
        return false;
    for (int i = 0; i < patch->count; i++)
        jets[i] = jet_at(feature, from_origin(feature, patch->offset[0][i], patch->offset[1][i]));
    if (patch->corner_count > 0)
        (patch->normal[0] ? shift_on_face : shift_inside)(feature, patch, jets);
    for (int d = 0; d < results.columns; d++)
        for (int i = 0; i < patch->count; i++)
            matrix_column(results, d)[i] = real_derivative(&jets[i], derivatives[d]);
    return true;
}

void singular_add_at_point(const SingularFeature *feature, double factor, const double *offset,
                           double *value_and_gradient)
{
    Jet jet = jet_at(feature, from_origin(feature, offset[0], offset[1]));
    value_and_gradient[0] += factor * creal(jet.derivative[0]);
    value_and_gradient[1] += factor * creal(jet.derivative[1]);
    value_and_gradient[2] -= factor * cimag(jet.derivative[1]);
}
