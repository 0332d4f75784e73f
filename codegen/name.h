/* The prefix of a model's files and symbols. */
#ifndef SUPN_CODEGEN_NAME_H
#define SUPN_CODEGEN_NAME_H

#include "arena.h"

/* Fails, with a suggestion, unless the name is valid in C and Fortran. */
void name_check(arena *a, const char *name);

#endif
