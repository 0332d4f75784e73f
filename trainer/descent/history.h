/* The course of a run in bounded memory: every early iteration, ever fewer later, and the last. */
#ifndef SUPN_TRAINER_DESCENT_HISTORY_H
#define SUPN_TRAINER_DESCENT_HISTORY_H

#include "metadata.h"

enum { SUPN_HISTORY_CAPACITY = 512 }; /* enough for 10^11 iterations */

/* Starts as {0}. */
typedef struct supn_history {
    size_t count;
    supn_record records[SUPN_HISTORY_CAPACITY];
} supn_history;

void supn_history_add(supn_history *history, supn_record record);

#endif
