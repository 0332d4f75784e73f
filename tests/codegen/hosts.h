/* The conditions that host programs put generated code under. */
#ifndef SUPN_TESTS_CODEGEN_HOSTS_H
#define SUPN_TESTS_CODEGEN_HOSTS_H

#include "harness.h"

/* The language, with these flags last on the command line of each compiler. */
language with_flags(const char *name, const char *flags);
/* Skips the test where there is no Flang. */
void require_flang(void);
/* Runs the language on a thread with a 128 KB stack and floating-point traps, at finite points of
   which some are huge or tiny, and judges it. Leaves the build in the scratch folder. */
void run_confined(const supn_model *model, supn_compile_options options, size_t count, language l);
/* Runs the language at the usual points, and judges it. */
void run_plain(const supn_model *model, supn_compile_options options, language l);

/* A model of inputs on [-1, 1] and outputs of offset 0 and scale 1. `parts` is JSON text. */
supn_model *model_of_parts(size_t inputs, size_t outputs, const char *parts);
#define PART(outputs, indices, inner, outer)                                                       \
    "{\"family\": \"supn\", \"outputs\": " outputs ", \"indices\": " indices ", \"inner\": " inner \
    ", \"outer\": " outer "}"

#endif
