/* What the host tells the kernels. This file is compiled both as C and as OpenCL C. Offsets and
 * strides count doubles. */
#ifndef DDELM_CODELETS_OPENCL_TABLES_H
#define DDELM_CODELETS_OPENCL_TABLES_H

#ifdef __OPENCL_VERSION__
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
/* The kernels spell out each fused multiply-add, so that all devices round alike. */
#pragma OPENCL FP_CONTRACT OFF
typedef long Offset;
#else
#include <stdint.h>
typedef int64_t Offset;
#endif

enum {
    DEVICE_AXES = 3,
    DEVICE_NEURONS = 8, /* that a work-item takes at once */
    DEVICE_TILE =
        16, /* the side of a square in local memory; an item of `multiply` has one entry */
    DEVICE_LANES = 64 /* the items of the other work-groups */
};

/* Where a point's network and coefficients start. */
typedef struct {
    Offset network, coefficients;
} DevicePoint;

/* y = a x, of which each work-group makes one tile. */
typedef struct {
    Offset a, x, y;
    int rows, columns, inner;
    int is_transposed; /* a is stored as inner by rows */
    int x_stride, y_stride;
    int first_group, padding;
} DeviceProduct;

/* One term of an entry of a gathered vector. A negative source is no term. */
typedef struct {
    int source, index;
} DeviceTerm;

/* A matrix, which its steps may also transpose, reverse or repeat. */
typedef struct {
    Offset first;
    int rows, columns, row_step, column_step;
} DeviceView;

/* One operation on up to four matrices, each in the buffer of that name. Its kernel gives them
 * their meaning. */
typedef struct {
    DeviceView a, b, c, d;
    double alpha, beta;
    int mode, first_group;
} DeviceStep;

/* The modes of set_entries. */
enum {
    ENTRIES_COPY,   /* c = a */
    ENTRIES_TIMES,  /* c = c a, entry by entry */
    ENTRIES_AFFINE, /* c = alpha + beta c. With beta 0, c is not read. */
    ENTRIES_CHECK   /* c = 1 where a is not finite */
};

/* The modes of the Householder kernels: the QR of one matrix, or of a triangle with rows below. */
enum { REFLECTORS_PLAIN, REFLECTORS_FOLDED };

#endif
