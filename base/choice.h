/* Picking by name among the rows of a table. */
#ifndef SUPN_BASE_CHOICE_H
#define SUPN_BASE_CHOICE_H

#include "status.h"

/* The position of `typed` among names[count]; NULL picks the first. `kind` is what the message
   calls them. */
supn_status supn_choose(const char *kind, const char *typed, const char *const *names, size_t count,
                        size_t *position, supn_error *error);

#endif
