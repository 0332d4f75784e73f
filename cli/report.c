#include "report.h"

#include "status.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* The path's folder and its last name there, or NULL. copy[PATH_MAX] is scratch. */
static const char *locate(const char *path, char *copy, struct stat *folder) {
    snprintf(copy, PATH_MAX, "%s", path);
    const char *slash = strrchr(path, '/');
    return stat(dirname(copy), folder) != 0 ? NULL : slash ? slash + 1 : path;
}

static bool is_same(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool cli_same_file(const char *first, const char *second) {
    char copy[PATH_MAX];
    struct stat a, b;
    const char *name = locate(first, copy, &a), *other = locate(second, copy, &b);
    return (name && other && is_same(&a, &b) && strcmp(name, other) == 0) ||
           (stat(first, &a) == 0 && stat(second, &b) == 0 && is_same(&a, &b));
}

supn_status cli_check_report(const char *report, const char *kept, supn_error *error) {
    if (!report || !kept)
        return SUPN_OK;
    if (strcmp(report, "-") == 0)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "a report needs the name of a file, not '-'");
    char copy[PATH_MAX];
    struct stat folder;
    if (!locate(report, copy, &folder))
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "cannot write %s: %s", report, strerror(errno));
    if (cli_same_file(report, kept))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the report would replace %s", kept);
    return SUPN_OK;
}
