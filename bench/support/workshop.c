#include "workshop.h"

#include "text.h"

#include <dlfcn.h>
#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char scratch[] = "/tmp/supn-bench-XXXXXX";

void workshop_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program_invocation_short_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

void workshop_require(supn_status status, const supn_error *error) {
    if (status != SUPN_OK)
        workshop_fail("%s", error->message);
}

double *workshop_reals(size_t count) {
    double *reals = calloc(count, sizeof *reals);
    if (!reals)
        workshop_fail("out of memory");
    return reals;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_scratch(void) {
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void workshop_enter(void) {
    if (!mkdtemp(scratch) || atexit(remove_scratch) || chdir(scratch) ||
        setenv("SUPN", SUPN_PROGRAM, 1) || setenv("BENCH", SOURCE_DIR "/bench", 1) ||
        setenv("CC", "gcc", 0) || setenv("SUPN_PEERS", SOURCE_DIR "/build/peers", 0))
        workshop_fail("%s: %s", scratch, strerror(errno));
}

supn_status workshop_build(const char *flags, const char *command, workshop_folder *folder,
                           supn_error *error) {
    *folder = (workshop_folder){"./XXXXXX"};
    if (!mkdtemp(folder->path))
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "%s: %s", scratch, strerror(errno));
    supn_text line = {0};
    supn_text_printf(&line, "cd %s && ", folder->path);
    if (flags)
        supn_text_printf(
            &line, "{ \"$SUPN\" compile ../model.json %s >log 2>&1 || ! cat log >&2; } && ", flags);
    supn_text_puts(&line, command);
    supn_status status = SUPN_OK;
    if (line.failed)
        status = SUPN_FAIL_MEMORY(error);
    else if (system(line.data) != 0)
        status = SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE, "this failed: %s", line.data);
    free(line.data);
    return status;
}

size_t workshop_constant_bytes(const workshop_folder *folder) {
    char command[128], line[32] = "";
    snprintf(command, sizeof command,
             "size -A %s/model.o | awk '/^.rodata/ { sum += $2 } END { print sum }'", folder->path);
    FILE *output = popen(command, "r");
    if (!output || !fgets(line, sizeof line, output) || pclose(output) != 0)
        workshop_fail("this failed: %s", command);
    return strtoul(line, NULL, 10);
}

static void *load(const char *path, int scope) {
    void *library = dlopen(path, RTLD_NOW | scope);
    if (!library)
        workshop_fail("%s", dlerror());
    return library;
}

void *workshop_load(const char *folder, const char *file) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, file);
    return load(path, RTLD_LOCAL);
}

void *workshop_load_peer(const char *file) {
    const char *folder = getenv("SUPN_PEERS");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : ".", file);
    return access(path, R_OK) == 0 ? load(path, RTLD_GLOBAL) : NULL;
}

void *workshop_find_data(void *library, const char *name) {
    void *symbol = dlsym(library, name);
    if (!symbol)
        workshop_fail("%s", dlerror());
    return symbol;
}

workshop_function workshop_find(void *library, const char *name) {
    void *symbol = workshop_find_data(library, name);
    workshop_function function;
    memcpy(&function, &symbol, sizeof function);
    return function;
}
