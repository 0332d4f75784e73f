/* A source as a plain file, for the libraries that open one by name and move about in it. */
#ifndef SUPN_TABLE_READERS_SEEKABLE_H
#define SUPN_TABLE_READERS_SEEKABLE_H

#include "readers/source.h"

#include <stdint.h>

typedef struct supn_seekable {
    char *path; /* absolute and canonical, so that no library takes it for a URL */
    uint64_t size;
    bool temporary;
} supn_seekable;

/* `path` is the one that the source was opened with. Standard input, a pipe or a gzipped file is
   copied to a temporary file. The caller closes the result either way. */
supn_status supn_seekable_open(const char *path, supn_source *source, supn_seekable *file,
                               supn_error *error);
void supn_seekable_close(supn_seekable *file);

#endif
