#include "files.h"

#include "file.h"
#include "output.h"

#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static supn_status mark_missing(supn_table *table, const char *list, supn_error *error) {
    for (const char *item = list; item;) {
        char *end;
        const double value = strtod(item, &end);
        if (end == item || (*end && *end != ','))
            return SUPN_FAIL(
                error, SUPN_ERROR_ARGUMENT,
                "--missing takes numbers with commas between, such as -999,1e20; not '%s'", list);
        SUPN_TRY(supn_table_mark_missing(table, value, error));
        item = *end ? end + 1 : NULL;
    }
    return SUPN_OK;
}

cli_reading cli_reading_of(const cli_value *values, const char *inputs, const char *outputs) {
    return (cli_reading){.options = {.size = sizeof(supn_table_options),
                                     .inputs = inputs,
                                     .outputs = outputs,
                                     .axes = values[CLI_READING_AXIS].texts,
                                     .axis_count = values[CLI_READING_AXIS].count,
                                     .matrix = values[CLI_READING_MATRIX].text,
                                     .sheet = values[CLI_READING_SHEET].text,
                                     .rows = values[CLI_READING_ROWS].text,
                                     .decimal = values[CLI_READING_DECIMAL].text,
                                     .encoding = values[CLI_READING_ENCODING].text,
                                     .separator = values[CLI_READING_SEPARATOR].text},
                         .missing = values[CLI_READING_MISSING].text};
}

supn_status cli_read_table(const char *path, const cli_reading *reading, supn_table **table,
                           supn_error *error) {
    SUPN_TRY(supn_table_read_with(path, &reading->options, table, error));
    SUPN_TRY(mark_missing(*table, reading->missing, error));
    for (size_t w = 0; w < supn_table_warning_count(*table); w++)
        cli_warning("%s", supn_table_warning(*table, w));
    return SUPN_OK;
}

/* Fills `folder` with the status of the folder that holds the path, and gives the file's name in
   it. Gives NULL if there is no such folder. */
static const char *locate(const char *path, struct stat *folder) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    const char *slash = strrchr(path, '/');
    return stat(dirname(copy), folder) != 0 ? NULL : slash ? slash + 1 : path;
}

static bool is_same(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Whether both paths lead to one plain file, which need not exist yet. */
static bool would_replace(const char *written, const char *kept) {
    struct stat a, b;
    const bool exists =
        strcmp(written, "-") == 0 ? fstat(STDOUT_FILENO, &a) == 0 : stat(written, &a) == 0;
    if (exists)
        return S_ISREG(a.st_mode) &&
               (strcmp(kept, "-") == 0 ? fstat(STDIN_FILENO, &b) : stat(kept, &b)) == 0 &&
               is_same(&a, &b);
    const char *name = locate(written, &a), *other = locate(kept, &b);
    return name && other && is_same(&a, &b) && strcmp(name, other) == 0;
}

supn_status cli_check_destination(const char *what, const char *path, const char *const *kept,
                                  size_t count, supn_error *error) {
    if (!path)
        return SUPN_OK;
    for (size_t i = 0; i < count; i++)
        if (kept[i] && would_replace(path, kept[i]))
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "%s would replace %s; name another file",
                             what, strcmp(kept[i], "-") == 0 ? path : kept[i]);
    return supn_file_probe(path, error);
}

void cli_leave_stdout_to(const char *path) {
    if (path && supn_file_descriptor(path) == STDOUT_FILENO)
        dup2(STDERR_FILENO, STDOUT_FILENO);
}
