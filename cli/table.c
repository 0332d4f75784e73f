/* supn table: a table as supn reads it, or a list of what its file holds. */
#include "digits.h"
#include "files.h"
#include "output.h"

#include <stdlib.h>

enum {
    OPTION_LIST,
    OPTION_INPUTS,
    OPTION_OUTPUTS,
    OPTION_READING,
    OPTION_COUNT = OPTION_READING + CLI_READING_COUNT
};

static const cli_option options[OPTION_COUNT] = {
    [OPTION_LIST] = {.flag = "--list",
                     .help = "show what the file holds: sheets, variables, shapes, axes and units"},
    [OPTION_INPUTS] = {.flag = "--inputs",
                       .kind = CLI_TEXT,
                       .value = "COLS",
                       .help = "the columns to print first; in a file of arrays, the axes in the "
                               "order of the dimensions, slowest first"},
    [OPTION_OUTPUTS] = {.flag = "--outputs",
                        .kind = CLI_TEXT,
                        .value = "COLS",
                        .help = "the columns to print last; in a file of arrays, the values"},
    [OPTION_READING] = CLI_READING_OPTIONS,
};

enum { FIELDS = 5 };

static void print_fields(const supn_table_entry *entry, int *widths, supn_text *line) {
    const char *fields[FIELDS] = {entry->name, entry->kind, entry->shape, entry->axes,
                                  entry->units};
    int owed = 0; /* blanks are written only before a field that has text */
    for (size_t f = 0; f < FIELDS; f++) {
        const int width = cli_text_width(fields[f]);
        widths[f] = width > widths[f] ? width : widths[f];
        if (line && width)
            supn_text_printf(line, "%*s%s", owed, "", fields[f]);
        owed = (width ? 0 : owed) + widths[f] - width + 2;
    }
}

static supn_status list(const char *path, const supn_table_options *settings, supn_error *error) {
    static const supn_table_entry heading = {"name", "kind", "shape", "axes", "units"};
    supn_table_listing *listing;
    SUPN_TRY(supn_table_list(path, settings, &listing, error));
    int widths[FIELDS] = {0};
    supn_text line = {0};
    /* The first pass only measures. */
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i <= supn_table_listing_count(listing); i++) {
            line.length = 0;
            print_fields(i ? supn_table_listing_entry(listing, i - 1) : &heading, widths,
                         pass ? &line : NULL);
            if (line.length && !line.failed)
                cli_print("%s", line.data);
        }
    free(line.data);
    supn_table_listing_destroy(listing);
    return line.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}

static bool is_among(size_t column, const size_t *columns, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (columns[i] == column)
            return true;
    return false;
}

/* Fills columns[*count] with the inputs, any columns of no known part, and the outputs. It has room
   for three times the table's columns. */
static supn_status choose_columns(const supn_table *table, const supn_table_options *settings,
                                  size_t *columns, size_t *count, supn_error *error) {
    const size_t all = supn_table_column_count(table);
    size_t *outputs = columns + 2 * all, output_count = 0;
    if (settings->inputs)
        SUPN_TRY(supn_table_select(table, settings->inputs, columns, count, error));
    if (settings->outputs)
        SUPN_TRY(supn_table_select(table, settings->outputs, outputs, &output_count, error));
    static const supn_table_part order[] = {SUPN_TABLE_PART_INPUT, SUPN_TABLE_PART_UNKNOWN,
                                            SUPN_TABLE_PART_OUTPUT};
    const bool wanted[] = {true, !settings->inputs || !settings->outputs, !settings->outputs};
    for (size_t i = 0; i < SUPN_LENGTH(order); i++)
        for (size_t c = 0; wanted[i] && c < all; c++)
            if (supn_table_column_part(table, c) == order[i] && !is_among(c, columns, *count) &&
                !is_among(c, outputs, output_count))
                columns[(*count)++] = c;
    for (size_t q = 0; q < output_count; q++)
        columns[(*count)++] = outputs[q];
    return SUPN_OK;
}

static supn_status print_csv(const supn_table *table, const size_t *columns, size_t count,
                             supn_error *error) {
    supn_text header = {0};
    for (size_t i = 0; i < count; i++) {
        supn_text_puts(&header, i ? "," : "");
        cli_csv_field(&header, supn_table_column_name(table, columns[i]));
    }
    if (!header.failed)
        cli_print("%s", header.data);
    free(header.data);
    if (header.failed)
        return SUPN_FAIL_MEMORY(error);
    cli_digits recent = {0};
    for (size_t r = 0; r < supn_table_row_count(table) && !ferror(stdout); r++)
        for (size_t i = 0; i < count; i++)
            cli_print_number(&recent, supn_table_column_values(table, columns[i])[r],
                             i + 1 < count ? ',' : '\n');
    return SUPN_OK;
}

static supn_status print(const supn_table *table, const supn_table_options *settings,
                         supn_error *error) {
    size_t count = 0, *columns = calloc(3 * supn_table_column_count(table), sizeof *columns);
    supn_status status =
        columns ? choose_columns(table, settings, columns, &count, error) : SUPN_FAIL_MEMORY(error);
    if (status == SUPN_OK)
        status = print_csv(table, columns, count, error);
    free(columns);
    return status;
}

static int run(const cli_arguments *arguments) {
    const cli_value *values = arguments->values;
    const cli_reading reading = cli_reading_of(values + OPTION_READING, values[OPTION_INPUTS].text,
                                               values[OPTION_OUTPUTS].text);
    supn_error error;
    if (values[OPTION_LIST].given)
        return cli_report(list(arguments->operands[0], &reading.options, &error), &error);
    supn_table *table;
    supn_status status = cli_read_table(arguments->operands[0], &reading, &table, &error);
    if (status == SUPN_OK)
        status = print(table, &reading.options, &error);
    supn_table_destroy(table);
    return cli_report(status, &error);
}

const cli_command cli_table = {
    .name = "table",
    .operands = "FILE",
    .summary = "print a table as supn reads it",
    .description = "Print the table as CSV, with a header and a row for each point, in digits that "
                   "read back exactly. The inputs come first where they are known. Every command "
                   "that reads a table takes the same flags, and reads it the same way.",
    .example = "supn table cooling.h5 --list\n"
               "supn table cooling.h5 --inputs density,temperature --outputs rate\n"
               "supn table winds.npy --axis altitude=0:17 --axis latitude=-90:90",
    .options = options,
    .option_count = OPTION_COUNT,
    .run = run,
};
