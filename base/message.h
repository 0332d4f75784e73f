/* Telling the caller of a fit what was chosen or left out. */
#ifndef SUPN_BASE_MESSAGE_H
#define SUPN_BASE_MESSAGE_H

#include "status.h"

#include <supn/fit.h>

void supn_message(const supn_fit_options *options, supn_fit_message kind, const char *format, ...)
    SUPN_PRINTF(3, 4);

#endif
