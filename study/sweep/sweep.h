/* What the rest of the study may know of a sweep. */
#ifndef SUPN_STUDY_SWEEP_SWEEP_H
#define SUPN_STUDY_SWEEP_SWEEP_H

#include <supn/sweep.h>

/* Where its table came from, or NULL for targets. */
const char *supn_sweep_origin(const supn_sweep *sweep);

#endif
