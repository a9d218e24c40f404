/* An equation is a set of rows: it says which derivatives of u make its interior, boundary,
 * continuity and flux conditions. Nothing else in the library asks which equation it has. */
#ifndef DDELM_PROBLEM_EQUATION_H
#define DDELM_PROBLEM_EQUATION_H

#include "problem/problem.h"

enum { MAX_ORDER = 4, MAX_TERMS = 16, MAX_FIELDS = 2, MAX_CONDITIONS = 2, MAX_SIDE_FORMS = 8 };

/* One of the unknown fields, and how often it is differentiated along each axis. */
typedef struct {
    uint8_t along[MAX_DIMENSION];
    uint8_t field;
} Derivative;

/* The sum over terms of coefficient * derivative(u) equals `datum` plus `addend`. */
typedef struct {
    int term_count;
    Derivative derivative[MAX_TERMS];
    Formula coefficient[MAX_TERMS];
    /* The row's size on a subdomain of width h is the sum of size[n] / h^n. The balanced scheme
     * divides by it. A flux row needs none. */
    Formula size[MAX_ORDER + 1];
    const Datum *datum; /* NULL on an interface */
    Formula addend;     /* to the datum, unless that is manufactured */
} Row;

/* A key of the problem file. */
typedef struct {
    const char *name;
    bool is_vector;
    bool is_convection;
    bool is_right_hand_side; /* so it may be `manufactured` */
    bool is_positive;
    bool resonates_if_negative;
    double default_value; /* of an equation key */
} Key;

/* Boundary keys that make a condition together, with a bit for each key. */
typedef struct {
    unsigned required, optional;
} SideForm;

/* What every row maps to 0 if none of them has a term in u itself. */
typedef enum { NULL_SPACE_NONE, NULL_SPACE_CONSTANTS } NullSpace;

/* What the solver may rely on. It infers none of this, and zero claims nothing. */
typedef struct {
    int order;
    NullSpace null_space;
    /* Unless a key is convection: the operator is self-adjoint and in divergence form, so what the
     * sources put in must leave through the sides. */
    bool is_symmetric;
    /* Unless a key that can resonate is negative: every part of the domain has one solution for
     * given values on its boundary. */
    bool is_coercive;
    /* Unless a term in u itself is negative: raising any right-hand side lowers u nowhere. */
    bool has_maximum_principle;
} Properties;

struct Equation {
    const char *name;     /* `type` in the problem file */
    const char *notation; /* for people */
    Key keys[MAX_EQUATION_KEYS];
    int key_count;
    int derived_key_count; /* the last keys, which `derive` fills in and no file gives */
    Key boundary_keys[MAX_BOUNDARY_KEYS];
    int boundary_key_count;
    SideForm side_forms[MAX_SIDE_FORMS]; /* every side has one of them */
    int side_form_count;

    Properties properties;
    bool is_planar; /* it is refused in three dimensions */

    /* Unknown functions, which share their features. Each has an interior row. */
    int field_count;
    /* Rows on each side, and pairs of continuity and flux rows on each interface. */
    int condition_count;
    /* The paper scheme draws weights within sqrt(neurons) times this, per subdomain width. */
    double paper_weight_range;

    /* Optional. It completes the materials once they are read. */
    bool (*derive)(Problem *problem, Error *error);
    void (*interior)(const Problem *problem, const Material *material, Row *rows);
    void (*boundary)(const Problem *problem, const Material *material, const Side *side,
                     int condition, Row *row);
    void (*continuity)(const Problem *problem, const Material *material, int condition, Row *row);
    /* Along the outward normal, so that two neighbours' fluxes add up to 0. */
    void (*flux)(const Problem *problem, const Material *material, int condition, Row *row);
    /* The material factor of the flux rows, by which neighbours are weighed against each other. */
    Formula (*stiffness)(const Problem *problem, const Material *material);
};

extern const Equation second_order_equation, biharmonic_equation;

/* Every built-in equation, the default first; NULL past the last. */
const Equation *equation_at(size_t index);

/* Its one field has a balance of fluxes, source, reaction and flow. */
static inline bool equation_has_divergence_form(const Equation *equation)
{
    return equation->properties.is_symmetric && equation->properties.order == 2 &&
           equation->field_count == 1;
}

static inline int stated_key_count(const Equation *equation)
{
    return equation->key_count - equation->derived_key_count;
}

/* The derivative along the listed axes: DERIVATIVE(0, 0, 1) is u_xxy. */
#define DERIVATIVE(...)                                                                            \
    derivative_along((const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__})))
#define NO_DERIVATIVE ((Derivative){.field = 0})
Derivative derivative_along(const int *axes, size_t count);

/* Those two are of field 0. */
static inline Derivative of_field(int field, Derivative derivative)
{
    derivative.field = (uint8_t)field;
    return derivative;
}

int derivative_order(Derivative derivative);

/* Adds coefficient * derivative(u) to the row. */
void row_add(Row *row, FormulaPool *pool, Derivative derivative, Formula coefficient);

#endif
