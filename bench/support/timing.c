#include "timing.h"

#include "clock.h"

#include <math.h>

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
            job->seconds = fmin(job->seconds, sample(job) / (double)job->repeats);
}

size_t timing_fastest(const timing_job *jobs, size_t count) {
    size_t best = 0;
    for (size_t j = 1; j < count; j++)
        if (jobs[j].seconds < jobs[best].seconds)
            best = j;
    return best;
}
