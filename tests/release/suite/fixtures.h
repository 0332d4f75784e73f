/* The fixtures of release 0.1.0, which tests/release/record made with that release. */
#ifndef SUPN_TESTS_RELEASE_FIXTURES_H
#define SUPN_TESTS_RELEASE_FIXTURES_H

#include "support.h"

#include <jansson.h>

/* The stems of the files in models/, ending with NULL. */
extern const char *const fixtures_models[];

/* As .init of a suite: enters a scratch folder that holds a copy of the fixtures, and makes the
   command `supn` run this build. */
void fixtures_enter(void);

/* The caller owns the result. */
json_t *fixtures_parse_json(const char *text);
/* Expects CSV text to have the header of a file, and its numbers to within rounding. */
void fixtures_expect_predictions(const char *text, const char *path);

#endif
