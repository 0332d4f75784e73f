/* The paths of the variables in a file of arrays, such as "O2/Array/rho". */
#ifndef SUPN_TABLE_PATH_H
#define SUPN_TABLE_PATH_H

#include <stdbool.h>
#include <stddef.h>

/* How well a user's word names a path, from the worst to the best. */
typedef enum supn_path_match {
    SUPN_PATH_UNLIKE,
    SUPN_PATH_ANY_CASE,
    SUPN_PATH_TAIL, /* "Array/rho" or "rho" */
    SUPN_PATH_WHOLE
} supn_path_match;

/* A "." in the word may stand for a "/", as MATLAB writes it. The word "z" names both "z.real" and
   "z.imag". */
supn_path_match supn_path_compare(const char *path, const char *word, size_t length);
/* What follows the last "/". */
const char *supn_path_name(const char *path);
bool supn_path_same_group(const char *a, const char *b);
/* How near `path` is to `home`, for choosing among several of one name or length. The nearest are
   home's own attributes; then come those that share the most groups with it. */
size_t supn_path_nearness(const char *path, const char *home);

#endif
