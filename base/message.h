/* Telling the caller of a long job what it chose, and how far it has come. */
#ifndef SUPN_BASE_MESSAGE_H
#define SUPN_BASE_MESSAGE_H

#include "status.h"

#include <stdbool.h>
#include <supn/fit.h>

/* The caller's callbacks, as supn_fit_options describes them. With {0}, nothing is told. */
typedef struct supn_reporter {
    void (*message)(supn_fit_message kind, const char *line, void *context);
    int (*progress)(const supn_fit_progress *progress, void *context);
    void *context;
    bool trace; /* whether messages of the kind SUPN_FIT_TRACE are wanted */
} supn_reporter;

void supn_message(const supn_reporter *reporter, supn_fit_message kind, const char *format, ...)
    SUPN_PRINTF(3, 4);

#endif
