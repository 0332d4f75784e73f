/* Files are read whole, and written whole or not at all. */
#ifndef SUPN_BASE_FILE_H
#define SUPN_BASE_FILE_H

#include "text.h"

/* What messages call a file that is read: its path, or "standard input" for "-". */
const char *supn_file_origin(const char *path);
/* Appends the file to `contents`, which the caller frees either way. "-" is standard input. */
supn_status supn_file_read(const char *path, supn_text *contents, supn_error *error);

typedef struct supn_file {
    const char *path, *data;
    size_t length;
} supn_file;

/* Writes every file beside its destination, and renames them only when all are on disk. A device,
   a pipe or an open descriptor is written in place. */
supn_status supn_files_write(const supn_file *files, size_t count, supn_error *error);
/* Writes one file in the same way. Fails if an append to the text ran out of memory. */
supn_status supn_file_write(const char *path, const supn_text *contents, supn_error *error);
/* Finds out whether the file could be written, and leaves it as it is. */
supn_status supn_file_probe(const char *path, supn_error *error);
/* The open descriptor that a path to write to stands for, as "-" and "/dev/fd/1" do for 1; or -1.
 */
int supn_file_descriptor(const char *path);
/* Creates a folder and its missing parents. */
supn_status supn_folder_create(const char *path, supn_error *error);

#endif
