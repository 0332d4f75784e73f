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

const char *supn_file_origin(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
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
        status = fail(error, supn_file_origin(path), "read");
    if (file != stdin)
        fclose(file);
    return status;
}

typedef struct pending_file {
    /* The path with its links resolved, so that a link keeps pointing at the new contents. */
    char *destination;
    char *temporary; /* set while it exists on disk */
} pending_file;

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

static int create_temporary(pending_file *pending) {
    for (unsigned attempt = 0;; attempt++) {
        char *name;
        if (asprintf(&name, "%s.%ld-%u.tmp", pending->destination, (long)getpid(), attempt) < 0)
            return -1;
        const int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            pending->temporary = name;
            return descriptor;
        }
        free(name);
        if (errno != EEXIST)
            return -1;
    }
}

int supn_file_descriptor(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < SUPN_LENGTH(folders); i++) {
        if (strncmp(path, folders[i], strlen(folders[i])) != 0)
            continue;
        const char *number = path + strlen(folders[i]);
        const size_t digits = strspn(number, "0123456789");
        return digits > 0 && digits < 10 && !number[digits] ? (int)strtol(number, NULL, 10) : -1;
    }
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    return strcmp(path, "/dev/stderr") == 0 ? STDERR_FILENO : -1;
}

static supn_status fail_to_write(supn_error *error, const char *path) {
    return fail(error, strcmp(path, "-") == 0 ? "standard output" : path, "write");
}

static bool write_beside(const supn_file *file, pending_file *pending) {
    struct stat earlier;
    const bool exists = stat(file->path, &earlier) == 0;
    /* A descriptor is written in place even if it leads to a plain file, since it may append. */
    const int opened = supn_file_descriptor(file->path);
    if (opened >= 0 || (exists && !S_ISREG(earlier.st_mode))) {
        const int descriptor = opened >= 0 ? fcntl(opened, F_DUPFD_CLOEXEC, 0)
                                           : open(file->path, O_WRONLY | O_CLOEXEC);
        return descriptor >= 0 && write_and_close(descriptor, file, false);
    }
    pending->destination = exists ? realpath(file->path, NULL) : strdup(file->path);
    const int descriptor = pending->destination ? create_temporary(pending) : -1;
    if (descriptor < 0)
        return false;
    if (exists)
        fchmod(descriptor, earlier.st_mode & 0777);
    return write_and_close(descriptor, file, true);
}

supn_status supn_files_write(const supn_file *files, size_t count, supn_error *error) {
    pending_file *pending = calloc(count + 1, sizeof *pending);
    if (!pending)
        return SUPN_FAIL_MEMORY(error);
    supn_status status = SUPN_OK;
    for (size_t i = 0; i < count && status == SUPN_OK; i++)
        if (!write_beside(&files[i], &pending[i]))
            status = fail_to_write(error, files[i].path);
    for (size_t i = 0; i < count; i++) {
        if (pending[i].temporary) {
            if (status == SUPN_OK && rename(pending[i].temporary, pending[i].destination) != 0)
                status = fail_to_write(error, files[i].path);
            if (status != SUPN_OK)
                unlink(pending[i].temporary);
        }
        free(pending[i].temporary);
        free(pending[i].destination);
    }
    free(pending);
    return status;
}

supn_status supn_file_write(const char *path, const supn_text *contents, supn_error *error) {
    if (contents->failed)
        return SUPN_FAIL_MEMORY(error);
    return supn_files_write(&(supn_file){path, contents->data, contents->length}, 1, error);
}

supn_status supn_file_probe(const char *path, supn_error *error) {
    struct stat earlier;
    if (stat(path, &earlier) == 0 && S_ISFIFO(earlier.st_mode))
        /* It is not opened here, since the reader of a pipe would take that for the whole file. */
        return SUPN_OK;
    pending_file pending = {0};
    const supn_status status =
        write_beside(&(supn_file){path, "", 0}, &pending) ? SUPN_OK : fail_to_write(error, path);
    if (pending.temporary)
        unlink(pending.temporary);
    free(pending.temporary);
    free(pending.destination);
    return status;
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
