/* What a search is asked for. */
#ifndef SUPN_TRAINER_SEARCH_REQUEST_H
#define SUPN_TRAINER_SEARCH_REQUEST_H

#include "families/size.h"
#include "message.h"

#include <stdint.h>

typedef struct supn_request {
    supn_size size;
    bool constructive; /* a polynomial is to be saved as a SUPN */
    double tolerance, seconds;
    uint64_t seed;
    size_t threads;
    supn_reporter reporter;
} supn_request;

#endif
