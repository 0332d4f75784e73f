/* The evaluators that race, and how each is built and called. */
#ifndef SUPN_BENCH_CONTENDERS_H
#define SUPN_BENCH_CONTENDERS_H

#include "workload.h"

enum { MOST_CONTENDERS = 64 };

typedef void (*entry_point)(void);

typedef enum role {
    ROLE_BATCH, /* its ratio is to the fastest batch baseline */
    ROLE_POINT, /* its ratio is to the fastest one-point baseline */
    ROLE_BATCH_BASELINE,
    ROLE_POINT_BASELINE,
    ROLE_VARIANT, /* its ratio is to the contender named in `versus` */
    ROLE_PEAK     /* computes nothing: its answers are not checked */
} role;

typedef struct contender {
    const char *label;
    role role;
    const char *flags; /* for supn compile, which runs first; NULL for a baseline */
    const char *build; /* a shell command that makes model.so; $CC and $BASELINES are set */
    const char *entry;
    void (*call)(entry_point entry, workload *work); /* evaluates every point into work->y */
    double tolerance;                                /* of the output's range */
    const char *versus;
    bool constructive; /* races on the constructive shapes, and not the others */
} contender;

extern const contender contenders[];
extern const size_t contender_count;

/* Builds in a new folder under the current one, which holds the workload's files, and loads the
   result. The caller passes *library to dlclose if it is not NULL. */
supn_status contender_load(const contender *who, void **library, entry_point *entry,
                           supn_error *error);

#endif
