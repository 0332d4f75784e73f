#include "reading.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Reads the digits at *text, if there are any, and moves past them. */
static void take_count(const char **text, size_t *count) {
    const size_t digits = strspn(*text, "0123456789");
    if (digits)
        *count = strtoul(*text, NULL, 10);
    *text += digits;
}

static supn_status parse_matrix(const char *text, supn_reading *reading, supn_error *error) {
    const char *at = text;
    size_t count = SIZE_MAX;
    take_count(&at, &count);
    if (*at || count >= SUPN_MAX_INPUTS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "--matrix takes the number of columns that are axes, 0 to %d, not '%s'",
                         SUPN_MAX_INPUTS - 1, text);
    reading->matrix = (int)count;
    return SUPN_OK;
}

static supn_status parse_rows(const char *text, supn_reading *reading, supn_error *error) {
    const char *at = text;
    take_count(&at, &reading->first_row);
    const bool ranged = *at == '-';
    at += ranged;
    take_count(&at, &reading->last_row);
    if (!ranged || *at || reading->first_row == 0 || reading->first_row > reading->last_row)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "--rows takes the first and the last, from 1, such as 11-340 or 11-; "
                         "not '%s'",
                         text);
    return SUPN_OK;
}

/* A mark is typed as itself or by its name. This gives 0 unless it is one of `allowed`. */
static char parse_mark(const char *text, const char *allowed) {
    static const struct {
        const char *name;
        char mark;
    } names[] = {{"point", '.'}, {"dot", '.'},   {"comma", ','}, {"semicolon", ';'},
                 {"tab", '\t'},  {"\\t", '\t'},  {"pipe", '|'},  {"space", ' '},
                 {"blank", ' '}, {"blanks", ' '}};
    for (size_t i = 0; i < SUPN_LENGTH(names); i++)
        if (strcmp(text, names[i].name) == 0 && strchr(allowed, names[i].mark))
            return names[i].mark;
    if (strlen(text) == 1 && strchr(allowed, *text))
        return *text;
    return 0;
}

static supn_status parse_marks(const supn_table_options *options, supn_reading *reading,
                               supn_error *error) {
    if (options->decimal)
        reading->decimal = parse_mark(options->decimal, ".,");
    if (options->decimal && !reading->decimal)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "--decimal takes point or comma, not '%s'",
                         options->decimal);
    if (options->separator)
        reading->separator = parse_mark(options->separator, ",;\t| ");
    if (options->separator && !reading->separator)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "--separator takes comma, semicolon, tab, pipe or space, not '%s'",
                         options->separator);
    return SUPN_OK;
}

static supn_status parse_axes(const supn_table_options *options, supn_reading *reading,
                              supn_error *error) {
    if (options->axis_count > SUPN_MAX_INPUTS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "%zu axes are more than the limit of %d",
                         options->axis_count, SUPN_MAX_INPUTS);
    reading->axes = calloc(options->axis_count + 1, sizeof *reading->axes);
    if (!reading->axes)
        return SUPN_FAIL_MEMORY(error);
    for (size_t i = 0; i < options->axis_count; i++) {
        supn_axis *axis = &reading->axes[reading->axis_count++];
        SUPN_TRY(supn_axis_parse(options->axes[i], axis, error));
        for (size_t j = 0; j < i; j++)
            if (strcmp(axis->name, reading->axes[j].name) == 0)
                return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "--axis gives '%s' twice", axis->name);
    }
    return SUPN_OK;
}

supn_status supn_reading_create(const supn_table_options *options, supn_reading *reading,
                                supn_error *error) {
    *reading = (supn_reading){.inputs = options->inputs,
                              .outputs = options->outputs,
                              .others = options->others,
                              .matrix = SUPN_MATRIX_DETECTED,
                              .sheet = options->sheet,
                              .first_row = 1,
                              .last_row = SIZE_MAX,
                              .encoding = options->encoding};
    if (options->matrix)
        SUPN_TRY(parse_matrix(options->matrix, reading, error));
    if (options->rows)
        SUPN_TRY(parse_rows(options->rows, reading, error));
    SUPN_TRY(parse_marks(options, reading, error));
    return parse_axes(options, reading, error);
}

void supn_reading_destroy(supn_reading *reading) {
    for (size_t i = 0; i < reading->axis_count; i++)
        supn_axis_destroy(&reading->axes[i]);
    free(reading->axes);
}
