#include "readers/seekable.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A small gzipped file must not fill the disk. */
enum { MOST_COPIED_GIB = 2 };

static supn_status cannot_copy(const supn_source *source, const char *path, supn_error *error) {
    return SUPN_FAIL(error, SUPN_ERROR_FILE, "%s: cannot copy it to %s: %s", source->origin, path,
                     strerror(errno));
}

static supn_status copy(supn_source *source, int descriptor, supn_seekable *file,
                        supn_error *error) {
    while (source->start < source->buffer.length) {
        const ssize_t written = write(descriptor, source->buffer.data + source->start,
                                      source->buffer.length - source->start);
        if (written < 0)
            return cannot_copy(source, file->path, error);
        source->start += (size_t)written;
        file->size += (size_t)written;
        if (file->size > (uint64_t)MOST_COPIED_GIB << 30)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "%s: past %d GiB, a file of this kind must be a plain one, neither "
                             "gzipped nor piped",
                             source->origin, MOST_COPIED_GIB);
        SUPN_TRY(supn_source_require(source, 1, error));
    }
    return SUPN_OK;
}

static supn_status make_temporary(supn_source *source, supn_seekable *file, supn_error *error) {
    const char *chosen = secure_getenv("TMPDIR"), *folder = chosen && *chosen ? chosen : "/tmp";
    char *canonical = realpath(folder, NULL), *path;
    if (!canonical)
        return cannot_copy(source, folder, error);
    const int length = asprintf(&path, "%s/supn-XXXXXX", canonical);
    free(canonical);
    if (length < 0)
        return SUPN_FAIL_MEMORY(error);
    *file = (supn_seekable){.path = path};
    const int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0)
        return cannot_copy(source, folder, error);
    file->temporary = true;
    const supn_status status = copy(source, descriptor, file, error);
    close(descriptor);
    return status;
}

supn_status supn_seekable_open(const char *path, supn_source *source, supn_seekable *file,
                               supn_error *error) {
    *file = (supn_seekable){0};
    struct stat status;
    if (strcmp(path, "-") != 0 && !source->gzipped && stat(path, &status) == 0 &&
        S_ISREG(status.st_mode))
        *file = (supn_seekable){.path = realpath(path, NULL), .size = (uint64_t)status.st_size};
    return file->path ? SUPN_OK : make_temporary(source, file, error);
}

void supn_seekable_close(supn_seekable *file) {
    if (file->temporary)
        unlink(file->path);
    free(file->path);
}
