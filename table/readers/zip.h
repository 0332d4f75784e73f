/* A zip archive, whose members are read one at a time, as streams. */
#ifndef SUPN_TABLE_READERS_ZIP_H
#define SUPN_TABLE_READERS_ZIP_H

#include "readers/seekable.h"

enum { SUPN_ZIP_MAX_MEMBERS = 65536 };

typedef struct supn_zip_member {
    char *name;
    uint64_t size; /* inflated, as the archive states it; no more than this is ever read */
    uint64_t directory_offset;
} supn_zip_member;

typedef struct supn_zip {
    const char *origin;
    uint64_t size; /* of the file */
    void *archive;
    supn_zip_member *members; /* [count] */
    size_t count;
    const supn_zip_member *current;
    uint64_t left; /* bytes of the current member */
} supn_zip;

/* The caller closes the archive either way. */
supn_status supn_zip_open(const supn_seekable *file, const char *origin, supn_zip *zip,
                          supn_error *error);
void supn_zip_close(supn_zip *zip);
/* The member of this name, in any case, or NULL. */
const supn_zip_member *supn_zip_find(const supn_zip *zip, const char *name);
/* Goes to the start of a member, from wherever the last was left. */
supn_status supn_zip_begin(supn_zip *zip, const supn_zip_member *member, supn_error *error);
/* Fills bytes[room] from the member. *length is less than `room` only at its end, where its length
   and its checksum are verified. */
supn_status supn_zip_read(supn_zip *zip, void *bytes, size_t room, size_t *length,
                          supn_error *error);

#endif
