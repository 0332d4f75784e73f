#ifndef SUPN_BASE_CLOCK_H
#define SUPN_BASE_CLOCK_H

#include <time.h>

static inline double supn_clock_read(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Wall-clock seconds since some fixed moment. */
static inline double supn_clock(void) {
    return supn_clock_read(CLOCK_MONOTONIC);
}

/* The processor time that the calling thread has used, in seconds. Other work on the machine does
   not add to it. */
static inline double supn_cpu_clock(void) {
    return supn_clock_read(CLOCK_THREAD_CPUTIME_ID);
}

#endif
