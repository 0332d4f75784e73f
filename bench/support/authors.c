#include "authors.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define RESULTS SOURCE_DIR "/build/authors-results"
#define PYTHON SOURCE_DIR "/build/authors/bin/python"
#define DRIVER "'" PYTHON "' '" SOURCE_DIR "/bench/peers/authors.py' '" SUPN_PROGRAM "' "

enum { LINE = 256 };

static _Noreturn void fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(2);
}

static bool parse(const char *text, paper_result *result) {
    char *end;
    result->error = strtod(text, &end);
    result->seconds = strtod(end, &end);
    return result->error > 0 && result->seconds > 0 && *end == '\n';
}

/* A line of the file is the driver's arguments, and then what it printed. */
static bool recall(const char *arguments, paper_result *result) {
    FILE *file = fopen(RESULTS, "r");
    if (!file)
        return false;
    const size_t length = strlen(arguments);
    bool found = false;
    for (char line[LINE]; !found && fgets(line, sizeof line, file);)
        found = strncmp(line, arguments, length) == 0 && parse(line + length, result);
    fclose(file);
    return found;
}

static void measure(const char *arguments, paper_result *result) {
    if (access(PYTHON, X_OK) != 0)
        fail("the authors' code is not installed; in " SOURCE_DIR ", run\n"
             "  python3 -m venv build/authors\n"
             "  build/authors/bin/pip install -r bench/peers/requirements-fit.txt");
    char command[sizeof DRIVER + LINE], line[LINE];
    snprintf(command, sizeof command, "%s%s", DRIVER, arguments);
    FILE *driver = popen(command, "r");
    if (!driver)
        fail("bench/peers/authors.py does not start");
    const bool answered = fgets(line, sizeof line, driver) && parse(line, result);
    if (pclose(driver) != 0 || !answered)
        fail("bench/peers/authors.py has failed");
    FILE *file = fopen(RESULTS, "a");
    if (!file || fprintf(file, "%s%s", arguments, line) < 0 || fclose(file) != 0)
        fail("cannot write " RESULTS);
}

paper_result authors_result(const paper_case *which) {
    const char *rule = which->index_set == SUPN_FIT_INDEX_SET_TOTAL ? "total" : "hyperbolic";
    double errors[PAPER_MOST_SEEDS], seconds[PAPER_MOST_SEEDS];
    for (size_t seed = 0; seed < which->seeds; seed++) {
        char arguments[LINE];
        snprintf(arguments, sizeof arguments, "%s %zu %s %d %zu ", which->target, which->width,
                 rule, which->degree, seed);
        paper_result result;
        if (!recall(arguments, &result))
            measure(arguments, &result);
        errors[seed] = result.error;
        seconds[seed] = result.seconds;
    }
    return (paper_result){paper_median(errors, which->seeds), paper_median(seconds, which->seeds)};
}
