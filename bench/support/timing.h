/* Timing that stays fair on a busy machine. */
#ifndef SUPN_BENCH_TIMING_H
#define SUPN_BENCH_TIMING_H

#include <stddef.h>

/* Processor time that the calling thread has used. */
double timing_thread_seconds(void);

typedef struct timing_job {
    void (*run)(void *context);
    void *context;
    size_t repeats; /* calls in one sample; set by timing_race */
    double seconds; /* for one call, in the best sample; set by timing_race */
} timing_job;

/* Samples the jobs in turn, `rounds` times over, so that a slow spell falls on all alike. */
void timing_race(timing_job *jobs, size_t count, int rounds);

#endif
