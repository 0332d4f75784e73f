#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static supn_status fail(supn_error *error, const char *path, const char *action) {
    return SUPN_FAIL(error, errno == ENOMEM ? SUPN_ERROR_MEMORY : SUPN_ERROR_FILE,
                     "%s: cannot %s: %s", path, action, strerror(errno));
}

supn_status supn_file_read(const char *path, supn_text *contents, supn_error *error) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    if (!file)
        return fail(error, path, "open");
    char chunk[1 << 14];
    size_t length;
    do {
        length = fread(chunk, 1, sizeof chunk, file);
        supn_text_append(contents, chunk, length);
    } while (length == sizeof chunk && !contents->failed);
    supn_status status = SUPN_OK;
    if (contents->failed)
        status = SUPN_FAIL_MEMORY(error);
    else if (ferror(file))
        status = fail(error, path, "read");
    if (file != stdin)
        fclose(file);
    return status;
}

typedef struct staged_file {
    char *destination; /* with links resolved, so that a link keeps pointing at the new contents */
    char *temporary;   /* set while it exists on disk */
} staged_file;

/* Closes the descriptor; on failure errno holds the first cause. */
static bool write_and_close(int descriptor, const supn_file *file, bool sync) {
    int cause = 0;
    for (size_t done = 0; done < file->length && !cause;) {
        const ssize_t written = write(descriptor, file->data + done, file->length - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            cause = errno;
    }
    if (!cause && sync && fsync(descriptor) != 0 && errno != EINVAL)
        cause = errno;
    if (close(descriptor) != 0 && !cause)
        cause = errno;
    errno = cause;
    return !cause;
}

static int create_temporary(staged_file *staged) {
    for (unsigned attempt = 0;; attempt++) {
        char *name;
        if (asprintf(&name, "%s.%ld-%u.tmp", staged->destination, (long)getpid(), attempt) < 0)
            return -1;
        const int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            staged->temporary = name;
            return descriptor;
        }
        free(name);
        if (errno != EEXIST)
            return -1;
    }
}

static bool stage(const supn_file *file, staged_file *staged) {
    struct stat earlier;
    const bool exists = stat(file->path, &earlier) == 0;
    if (exists && !S_ISREG(earlier.st_mode)) {
        const int descriptor = open(file->path, O_WRONLY | O_CLOEXEC);
        return descriptor >= 0 && write_and_close(descriptor, file, false);
    }
    staged->destination = exists ? realpath(file->path, NULL) : strdup(file->path);
    const int descriptor = staged->destination ? create_temporary(staged) : -1;
    if (descriptor < 0)
        return false;
    if (exists)
        fchmod(descriptor, earlier.st_mode & 0777);
    return write_and_close(descriptor, file, true);
}

supn_status supn_files_write(const supn_file *files, size_t count, supn_error *error) {
    staged_file *staged = calloc(count + 1, sizeof *staged);
    if (!staged)
        return SUPN_FAIL_MEMORY(error);
    supn_status status = SUPN_OK;
    for (size_t i = 0; i < count && status == SUPN_OK; i++)
        if (!stage(&files[i], &staged[i]))
            status = fail(error, files[i].path, "write");
    for (size_t i = 0; i < count; i++) {
        if (staged[i].temporary) {
            if (status == SUPN_OK && rename(staged[i].temporary, staged[i].destination) != 0)
                status = fail(error, files[i].path, "write");
            if (status != SUPN_OK)
                unlink(staged[i].temporary);
        }
        free(staged[i].temporary);
        free(staged[i].destination);
    }
    free(staged);
    return status;
}

supn_status supn_file_write(const char *path, const supn_text *contents, supn_error *error) {
    if (contents->failed)
        return SUPN_FAIL_MEMORY(error);
    return supn_files_write(&(supn_file){path, contents->data, contents->length}, 1, error);
}

supn_status supn_folder_create(const char *path, supn_error *error) {
    char *prefix = strdup(path);
    if (!prefix)
        return SUPN_FAIL_MEMORY(error);
    supn_status status = SUPN_OK;
    for (size_t i = 1, length = strlen(path); i <= length && status == SUPN_OK; i++) {
        if (path[i] != '/' && path[i] != '\0')
            continue;
        prefix[i] = '\0';
        if (mkdir(prefix, 0777) != 0 && errno != EEXIST)
            status = fail(error, prefix, "create the folder");
        prefix[i] = path[i];
    }
    free(prefix);
    return status;
}
