/* How much memory this process may take, and has taken, in bytes. */
#ifndef DDELM_RUNTIME_MEMORY_H
#define DDELM_RUNTIME_MEMORY_H

/* Its share among `ranks` on the host, within the limits of its control group and its own. */
double memory_available(int ranks);
double memory_peak(void);

#endif
