/* Builds the contenders for one workload, checks them, and times them side by side. */
#ifndef SUPN_BENCH_RACE_H
#define SUPN_BENCH_RACE_H

#include "contenders.h"

enum { RACE_ROUNDS = 30 };

/* Figures are for one point, and NaN where there is none. */
typedef struct outcome {
    bool entered;
    double nanoseconds, error;
    double multiplies, additions; /* executed; an FMA is one multiply */
    char settings[64];            /* those that a peer ran best with */
} outcome;

typedef struct race {
    const char *name;
    size_t weights;
    outcome of[CONTENDER_COUNT];
} race;

/* Races those whose `entered` is set. False, after a message, if one of them could not be built or
   was wrong. */
bool race_run(workload *work, race *result);

#endif
