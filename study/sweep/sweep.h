/* What the rest of the study may know of a sweep. */
#ifndef SUPN_STUDY_SWEEP_SWEEP_H
#define SUPN_STUDY_SWEEP_SWEEP_H

#include <supn/sweep.h>

/* The origin of the sweep's table, or NULL if it fits built-in targets. */
const char *supn_sweep_origin(const supn_sweep *sweep);

#endif
