#ifndef SUPN_STUDY_CPU_CLOCK_H
#define SUPN_STUDY_CPU_CLOCK_H

#include <time.h>

/* The seconds that the calling thread has run for, which other work on the machine leaves out. */
static inline double supn_cpu_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
