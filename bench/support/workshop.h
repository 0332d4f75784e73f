/* A temporary folder in which benchmarks build evaluators, and the loading of what they built. */
#ifndef SUPN_BENCH_WORKSHOP_H
#define SUPN_BENCH_WORKSHOP_H

#include "status.h"

#include <stdbool.h>
#include <stddef.h>

/* Ends the program with this message and status 1. */
_Noreturn void workshop_fail(const char *format, ...) SUPN_PRINTF(1, 2);
/* The same with the error's message, unless the status is SUPN_OK. */
void workshop_require(supn_status status, const supn_error *error);
/* Zeros from calloc; ends the program if there is no room. */
double *workshop_reals(size_t count);

/* Makes a new folder the current one until the program ends, when it is removed. Sets for commands
   $SUPN, the program; $BENCH, these sources; $CC, if it is not set; and $SUPN_PEERS likewise. */
void workshop_enter(void);

typedef struct workshop_folder {
    char path[16];
} workshop_folder;

/* In a new folder under the current one, runs `supn compile ../model.json` with the flags, unless
   they are NULL, and then the shell command. */
supn_status workshop_build(const char *flags, const char *command, workshop_folder *folder,
                           supn_error *error);

/* Commands that make model.so from --emit c and from --emit obj. */
#define WORKSHOP_LINK_OBJECT "$CC -shared model.o -o model.so"
#define WORKSHOP_LINK_C "$CC -O2 $GENERATED_CFLAGS -fPIC -c model.c && " WORKSHOP_LINK_OBJECT

/* The size of all the constants in the folder's model.o. */
size_t workshop_constant_bytes(const workshop_folder *folder);

/* Loads a shared object for the rest of the run. */
void *workshop_load(const char *folder, const char *file);
/* The same for a library from bench/peers/install; NULL if that has not been run. Later libraries
   see its symbols. */
void *workshop_load_peer(const char *file);

typedef void (*workshop_function)(void);
/* These end the program if there is no such name. */
void *workshop_find_data(void *library, const char *name);
workshop_function workshop_find(void *library, const char *name);

#endif
