/* Elementary functions over arrays, with the widest vector instructions that vector_level allows. A
 * result depends on its argument alone, not on its position or the array's length. `out` may be
 * `in`. */
#ifndef DDELM_FORMULA_VECTOR_MATH_H
#define DDELM_FORMULA_VECTOR_MATH_H

#include <stddef.h>

/* Such as "AVX2". */
const char *vector_instructions(void);

void vector_tanh(size_t count, const double *in, double *out);

#endif
