/* Timing that stays fair on a busy machine. */
#ifndef SUPN_BENCH_TIMING_H
#define SUPN_BENCH_TIMING_H

#include <stddef.h>

typedef struct timing_job {
    void (*run)(void *context);
    void *context;
    size_t points;  /* that one call evaluates */
    size_t repeats; /* calls in one sample; set by timing_race */
    double seconds; /* for one point, in the best sample; set by timing_race */
} timing_job;

/* Samples the jobs in turn, `rounds` times over, so that a slow spell falls on all alike. The
   clock is the calling thread's CPU time. */
void timing_race(timing_job *jobs, size_t count, int rounds);
/* Reorders the jobs, of which there may be hundreds, so that the fastest is first. */
void timing_choose(timing_job *jobs, size_t count);

#endif
