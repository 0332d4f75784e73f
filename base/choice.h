/* Choosing by name among a list of names, such as those of a method table. */
#ifndef SUPN_BASE_CHOICE_H
#define SUPN_BASE_CHOICE_H

#include "status.h"

/* Finds the position of `typed` among names[count]; NULL picks the first. An unknown name is an
   error, in whose message `kind` says what the names stand for. */
supn_status supn_choose(const char *kind, const char *typed, const char *const *names, size_t count,
                        size_t *position, supn_error *error);

#endif
