/* The Gantt chart of a run, or of two. */
#ifndef DDELM_TRACE_GANTT_H
#define DDELM_TRACE_GANTT_H

#include "trace/sketch.h"

/* `other` is drawn on the same scale, or is NULL. The sketch refers to the traces; free it, also
 * after a failure. Numbers are printed in the calling thread's locale, which must be C. */
bool gantt_sketch(const Trace *trace, const Trace *other, Sketch *sketch, Error *error);

#endif
