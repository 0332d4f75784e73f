#include "file.h"
#include "support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static char scratch[] = "/tmp/supn-test-XXXXXX";

void scratch_enter(void) {
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void scratch_leave(void) {
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void scratch_use_decimal_comma(void) {
    run_ok("localedef -i de_DE -f ISO-8859-1 %s/comma", scratch);
    cr_assert(setenv("LOCPATH", scratch, 1) == 0 && setenv("LC_ALL", "comma", 1) == 0);
    cr_assert(setlocale(LC_NUMERIC, ""));
    cr_assert_str_eq(localeconv()->decimal_point, ",");
}

/* Holds on to the string, so that tests need not free it and the leak checker stays quiet. */
static const char *keep(supn_text text) {
    static char **kept;
    static size_t count;
    kept = realloc(kept, (count + 1) * sizeof *kept);
    cr_assert(kept && !text.failed);
    return kept[count++] = text.data;
}

static const char *format_list(const char *pattern, va_list arguments) {
    supn_text text = {0};
    supn_text_vprintf(&text, pattern, arguments);
    return keep(text);
}

const char *format(const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *text = format_list(pattern, arguments);
    va_end(arguments);
    return text;
}

const char *read_file(const char *path) {
    supn_text text = {0};
    ASSERT_OK(supn_file_read(path, &text, &error));
    return keep(text);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "wb");
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

static command_result run_command(const char *command) {
    const char *out = format("%s/.stdout", scratch), *err = format("%s/.stderr", scratch);
    const int status = system(format("(%s\n) </dev/null >%s 2>%s", command, out, err));
    return (command_result){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                            read_file(out), read_file(err)};
}

command_result run(const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *command = format_list(pattern, arguments);
    va_end(arguments);
    return run_command(command);
}

const char *run_ok(const char *pattern, ...) {
    va_list arguments;
    va_start(arguments, pattern);
    const char *command = format_list(pattern, arguments);
    va_end(arguments);
    const command_result result = run_command(command);
    cr_assert(result.status == 0, "status %d from %s\n%.2000s%.4000s", result.status, command,
              result.out, result.err);
    return result.out;
}
