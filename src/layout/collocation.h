/* What a scheme decides: a cell's points, and how those on its faces become interface rows. */
#ifndef DDELM_LAYOUT_COLLOCATION_H
#define DDELM_LAYOUT_COLLOCATION_H

#include "layout/decomposition.h"

/* The interface rows of a cell, in the order in which they are stored. Coarse is the paper's Π,
 * and fine its Δ. Each value row has an interface unknown. */
typedef enum { COARSE_VALUES, FINE_VALUES, COARSE_FLUXES, FINE_FLUXES, ROW_KINDS } RowKind;

enum { MAX_PORTS = 4 * MAX_FACES };

/* Interface rows of one kind that a cell shares with the other cells of a joint. */
typedef struct {
    Joint joint;
    RowKind kind;
    int part; /* tells the ports of one kind at one joint apart */
    int face;
    int rows;             /* for each of the equation's conditions */
    const double *mixing; /* rows x the face's points; NULL if the face has its own: see `mix` */
    double factor;
} Port;

enum { PORT_PARTS = 3 };

/* The same in all cells of the joint, and below PORT_PARTS * decomposition_joints. */
static inline int64_t port_key(const Port *port)
{
    return port->joint.id * PORT_PARTS + port->part;
}

typedef struct {
    int cell;
    Frame frame;
    Patch inside;
    int face_count;
    Face faces[MAX_FACES];
    Patch face_points[MAX_FACES];
} Stencil;

typedef struct {
    const double *values[2], *fluxes[2];
} FaceMixing;

typedef struct Collocation Collocation;
struct Collocation {
    const Decomposition *decomposition;
    Rule inside_rule, face_rule;
    bool projects_formulas;
    bool has_coarse_space;
    bool is_all_coarse; /* the direct method is a coarse solve on every interface row */
    bool rows_without_units;
    bool weighs_regions;
    double interior_weight;
    /* The paper's faces include their ends, which two sides of the domain would both list. */
    bool faces_share_ends;
    int (*ports)(const Collocation *collocation, int cell, Port *ports);
    /* NULL unless the cells are joined. It gives a face's mixing for each part of its ports. */
    bool (*mix)(const Collocation *collocation, int cell, int face, const Patch *patch,
                FaceMixing *mixing, Arena *arena);
    /* Likewise: by cell, its points inside and on the boundary; by joint, those of a face. */
    const Binning *binnings;
    const int *boundary_points, *face_points;
    const void *tables; /* the scheme's own */
};

/* With 0 neurons, the balanced scheme keeps every moment. With a coarse degree below 0, it has a
 * fine row for each point, and no mixing. These return NULL if there is no memory. */
Collocation *collocation_balanced(const Decomposition *decomposition, const SpacePlan *plan,
                                  Arena *arena);
Collocation *collocation_paper(const Decomposition *decomposition, const SpacePlan *plan,
                               Arena *arena);

/* Its ports have a row for each of a face's moments, as layout/moments.h has them. */
Collocation collocation_of_moments(const Collocation *collocation);

/* These are doubles, since the sizes may be absurd. */
double moments_up_to(int degree, int face_dimension);
/* The value rows of a face, for each of the equation's conditions. */
double collocation_face_rows(const SpacePlan *plan, int dimension);

/* Returns how many there are. Without a coarse space all are fine. */
int collocation_ports(const Collocation *collocation, int cell, Port ports[MAX_PORTS]);
/* It leaves the points of the inner faces to the next function. */
bool collocation_stencil(const Collocation *collocation, int cell, Arena *arena, Stencil *stencil);
/* The inner ones, or those on the boundary. */
bool collocation_sample_faces(const Collocation *collocation, Stencil *stencil, bool inner,
                              Arena *arena);

/* Sets the counts of joined cells' points from the rules. False if there is no memory. */
bool collocation_count_points(Collocation *collocation, Arena *arena);
/* How many of a cell's points lie inside it, on an inner face, and on the boundary of the domain.
 */
int collocation_inside_points(const Collocation *collocation, int cell);
int collocation_face_points(const Collocation *collocation, const Face *face);
int collocation_boundary_points(const Collocation *collocation, int cell);

#endif
