#ifndef SUPN_TRAINER_CLOCK_H
#define SUPN_TRAINER_CLOCK_H

#include <time.h>

/* Wall-clock seconds since some fixed moment. */
static inline double supn_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
