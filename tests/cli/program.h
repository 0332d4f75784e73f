/* Running the program, and a small model to run it on. */
#ifndef SUPN_TESTS_CLI_PROGRAM_H
#define SUPN_TESTS_CLI_PROGRAM_H

#include "support.h"

#include <string.h>

#define SUPN "'" SUPN_PROGRAM "' "

/* Expects the status, and the message somewhere on stderr. */
static inline void expect_outcome(command_result result, int status, const char *message) {
    cr_expect(result.status == status && strstr(result.err, message),
              "wanted status %d and \"%s\", got %d and: %s", status, message, result.status,
              result.err);
}

/* m.json: 2 tanh(a / 2 + b / 4) on [-1, 1]^2. The names and `more` keys are JSON text. */
static inline void write_small_model(const char *a, const char *b, const char *y,
                                     const char *more) {
    write_file(
        "m.json",
        format("{\"format\": \"supn-model\", \"version\": 1, %s\"inputs\": ["
               "{\"name\": \"%s\", \"min\": -1, \"max\": 1, \"transform\": \"none\"},"
               "{\"name\": \"%s\", \"min\": -1, \"max\": 1, \"transform\": \"none\"}],"
               "\"outputs\": [{\"name\": \"%s\", \"transform\": \"none\", \"offset\": 0,"
               "\"scale\": 1}], \"parts\": [{\"family\": \"supn\", \"outputs\": [0],"
               "\"indices\": [[1, 0], [0, 1]], \"inner\": [[0.5, 0.25]], \"outer\": [[2]]}]}",
               more, a, b, y));
}

#endif
