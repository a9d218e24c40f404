/* CG's coefficients are those of a Lanczos matrix, whose eigenvalues approach the operator's. */
#ifndef DDELM_LINEAR_SPECTRUM_H
#define DDELM_LINEAR_SPECTRUM_H

typedef struct {
    double alpha, beta;
} CgStep;

typedef struct {
    double smallest, largest;
} Spectrum;

/* From the inside: the true range is at least as wide. NaN without steps or memory. */
Spectrum spectrum_estimate(const CgStep *steps, int count);

#endif
