/* The tasks that build and apply the interface operator. */
#ifndef DDELM_CODELETS_INTERFACE_TASKS_H
#define DDELM_CODELETS_INTERFACE_TASKS_H

#include "codelets/coarse_tasks.h"

/* Makes the batch's blocks from its classes' responses, and its cells' coarse matrices unless that
 * is NULL. */
void insert_pack_operator(Graph *graph, const Batch *batch, Buffer *coarse_matrices);

/* Each multiplies all cells of a batch by one of their blocks, a run at a time. */
typedef enum {
    COARSE_LOAD,       /* BLOCK_LOAD */
    COARSE_EXTEND,     /* BLOCK_EXTEND */
    COARSE_RESTRICT,   /* BLOCK_EXTEND, transposed */
    COARSE_CORRECT,    /* BLOCK_LOAD, transposed */
    DELTA_FLUX,        /* BLOCK_FLUX */
    DELTA_TRANSPOSE,   /* BLOCK_FLUX, transposed */
    DELTA_GRAM,        /* BLOCK_GRAM */
    NEUMANN_APPLY,     /* BLOCK_NEUMANN */
    NEUMANN_TRANSPOSE, /* BLOCK_NEUMANN, transposed */
    PRODUCT_COUNT
} ProductKind;

/* output = alpha block input + beta output */
typedef struct {
    double alpha, beta;
    Buffer *input;
    const SharedVector *shared_input; /* in place of `input`: it is added up first */
    Buffer *output;
    Buffer *after; /* or NULL: the task also waits for this */
} Product;

void insert_product(Graph *graph, ProductKind kind, const Batch *batch, Product product);

/* What the products with the fine values and the coarse load would give for the whole of the
 * unknowns and the data, but through W itself: its square has lost half the digits. */
typedef struct {
    Buffer *coarse_load, *flux, *gradient;
} Residual;

void insert_true_residual(Graph *graph, const Batch *batch, Unknowns unknowns, Residual residual);

/* Turns the slice's projected data into its coefficients. */
void insert_recover(Graph *graph, const Batch *batch, const Slice *slice, Unknowns unknowns,
                    Buffer *coefficients);

/* Messages: collects what a peer needs of a vector; joins pieces; and splits them again. */
void insert_halo_pack(Graph *graph, const SharedVector *vector, int peer);
void insert_relay_join(Graph *graph, Pieces pieces, Buffer *whole);
void insert_relay_split(Graph *graph, Buffer *whole, Pieces pieces);

#endif
