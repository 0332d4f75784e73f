/* The large libraries are optional when supn is built, and are loaded only for a file that needs
   one. None of them may be called from two threads at once, so they are used under one lock. */
#ifndef SUPN_TABLE_ARRAYS_FORMATS_LIBRARY_H
#define SUPN_TABLE_ARRAYS_FORMATS_LIBRARY_H

#include "status.h"

typedef struct supn_library {
    const char *format;   /* "an HDF5 file" */
    const char *name;     /* "libhdf5" */
    const char *variable; /* of the environment, that may give its path */
    const char *path;     /* where the build found it */
    void *handle;
    const char *lacks; /* the first symbol that was not found */
} supn_library;

/* For a list of symbols X(NAME): the members of a struct that points to them, and the statements
   that fill in `api` from `library`. A NAME may be a macro for one version of a function. */
#define SUPN_LIBRARY_MEMBER(name) __typeof__(name) *(name);
#define SUPN_LIBRARY_FIND(name)                                                                    \
    api->name = (__typeof__(name) *)supn_library_find(library, SUPN_LIBRARY_SPELL(name));
#define SUPN_LIBRARY_SPELL(name) #name

void *supn_library_find(supn_library *library, const char *symbol);
/* Loads the library, which then stays loaded, and has `bind` fill `api`. If this succeeds, the
   caller holds the lock until it leaves. */
supn_status supn_library_enter(supn_library *library, void (*bind)(supn_library *, void *api),
                               void *api, const char *origin, supn_error *error);
void supn_library_leave(void);

#endif
