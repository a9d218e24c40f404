/* The steps for what kernels/matrix.h does on a CPU. Any dimension may be 0. */
#ifndef DDELM_CODELETS_OPENCL_DENSE_H
#define DDELM_CODELETS_OPENCL_DENSE_H

#include "codelets/opencl/steps.h"

void steps_fill(Steps *steps, double value, View a);
/* Adds `shift` times 1 plus itself to each entry. */
void steps_shift(Steps *steps, double shift, View a);
/* `to` may be larger. */
void steps_copy(Steps *steps, View from, View to);
View steps_duplicate(Steps *steps, View a);
/* `scales` is a column, which may be longer. */
void steps_scale_rows(Steps *steps, View scales, View a);
/* Raises the alarm unless all entries are finite. */
void steps_check_finite(Steps *steps, View a);

/* c = alpha a b + beta c. With beta 0, c is not read. */
void steps_multiply(Steps *steps, double alpha, View a, View b, double beta, View c);

/* b = r⁻¹ b, and b = b r⁻¹, with the upper triangle of r. */
void steps_divide_left(Steps *steps, View r, View b);
void steps_divide_right(Steps *steps, View r, View b);

/* Replaces a square's lower triangle by its Cholesky factor, which is not finite unless the square
 * is definite. What lies above the diagonal may be overwritten. */
void steps_cholesky(Steps *steps, View a);

#endif
