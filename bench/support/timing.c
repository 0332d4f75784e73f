#include "timing.h"

#include <math.h>
#include <time.h>

/* Long beside the clock's own cost, and short enough to fit between two interruptions. */
static const double sample_seconds = 2e-3;

double timing_thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double sample(const timing_job *job) {
    job->run(job->context); /* warms the caches and the vector units */
    const double start = timing_thread_seconds();
    for (size_t k = 0; k < job->repeats; k++)
        job->run(job->context);
    return timing_thread_seconds() - start;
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
