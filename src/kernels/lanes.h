/* Four doubles at any address, which the compiler maps to the vector registers of each CPU level.
 */
#ifndef DDELM_KERNELS_LANES_H
#define DDELM_KERNELS_LANES_H

enum { LANES = 4 };

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
#define LANES_AT(address) (*(Lanes *)(address))

#endif
