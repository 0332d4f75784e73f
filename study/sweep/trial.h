/* One fit of a sweep: its rows, its training and its measurement. */
#ifndef SUPN_STUDY_SWEEP_TRIAL_H
#define SUPN_STUDY_SWEEP_TRIAL_H

#include "sweep/split.h"

/* `split` is NULL for a built-in target. Of `hooks`, only `progress` and `context` count. */
supn_status supn_trial_run(const supn_sweep_fit *fit, const supn_split *split,
                           const supn_fit_options *hooks, supn_sweep_outcome *outcome,
                           supn_error *error);

#endif
