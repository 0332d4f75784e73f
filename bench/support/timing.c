#include "timing.h"

#include "clock.h"

#include <math.h>
#include <stdlib.h>

/* Long beside the clock's own cost, and short enough to fit between two interruptions. */
static const double sample_seconds = 2e-3;

static double sample(const timing_job *job) {
    job->run(job->context); /* warms the caches and the vector units */
    const double start = supn_cpu_clock();
    for (size_t k = 0; k < job->repeats; k++)
        job->run(job->context);
    return supn_cpu_clock() - start;
}

void timing_race(timing_job *jobs, size_t count, int rounds) {
    for (timing_job *job = jobs; job < jobs + count; job++) {
        job->seconds = INFINITY;
        job->repeats = 1;
        while (sample(job) < sample_seconds)
            job->repeats *= 2;
    }
    for (int round = 0; round < rounds; round++)
        for (timing_job *job = jobs; job < jobs + count; job++)
            job->seconds = fmin(job->seconds, sample(job) / (double)(job->repeats * job->points));
}

static int faster_first(const void *a, const void *b) {
    const double x = ((const timing_job *)a)->seconds, y = ((const timing_job *)b)->seconds;
    return (x > y) - (x < y);
}

/* Among many, the winner of a short race is partly luck, so the best few race again. */
void timing_choose(timing_job *jobs, size_t count) {
    enum { HEAT_ROUNDS = 2, FINALISTS = 12, FINAL_ROUNDS = 12 };
    timing_race(jobs, count, HEAT_ROUNDS);
    qsort(jobs, count, sizeof *jobs, faster_first);
    count = count < FINALISTS ? count : FINALISTS;
    timing_race(jobs, count, FINAL_ROUNDS);
    qsort(jobs, count, sizeof *jobs, faster_first);
}
