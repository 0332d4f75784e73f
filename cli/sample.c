/* supn sample: a design, or a table of a built-in target, as CSV. */
#include "command.h"
#include "file.h"
#include "output.h"

#include <stdlib.h>
#include <supn/choices.h>
#include <supn/sample.h>

enum {
    OPTION_OUTPUT,
    OPTION_DOMAIN,
    OPTION_NAMES,
    OPTION_LOG,
    OPTION_DESIGN,
    OPTION_COUNT,
    OPTION_SKIP,
    OPTION_SEED,
    OPTION_TARGET,
    OPTION_SPLIT,
};

static const cli_option options[] = {
    [OPTION_OUTPUT] = {.flag = "--output",
                       .letter = 'o',
                       .kind = CLI_PATH,
                       .value = "FILE",
                       .help = "the file to write (default: standard output)"},
    [OPTION_DOMAIN] = {.flag = "--domain",
                       .kind = CLI_TEXT,
                       .value = "LO:HI,...",
                       .help = "each input's range (default for a target: -1:1)"},
    [OPTION_NAMES] = {.flag = "--names",
                      .kind = CLI_TEXT,
                      .value = "NAME,...",
                      .help = "of the inputs (default: x, or x1, x2, ...)"},
    [OPTION_LOG] = {.flag = "--log",
                    .kind = CLI_TEXT,
                    .value = "COLS",
                    .help = "space these inputs in their logarithm: names, or numbers from 1"},
    [OPTION_DESIGN] = {.flag = "--design",
                       .kind = CLI_CHOICE,
                       .words = supn_sample_design_name,
                       .help = "default: gauss-legendre for one or two inputs, halton for more"},
    [OPTION_COUNT] = {.flag = "--count",
                      .kind = CLI_COUNT,
                      .value = "N",
                      .least = 1,
                      .help = "the number of points in all; a grid is the largest that fits"},
    [OPTION_SKIP] = {.flag = "--skip",
                     .kind = CLI_COUNT,
                     .value = "N",
                     .most = UINT32_MAX,
                     .help = "continue a halton design after its first N points"},
    [OPTION_SEED] = {.flag = "--seed",
                     .kind = CLI_COUNT,
                     .value = "S",
                     .most = INT64_MAX,
                     .help = "of a uniform or latin-hypercube design (default: 0)"},
    [OPTION_TARGET] = {.flag = "--target",
                       .kind = CLI_TEXT,
                       .value = "NAME",
                       .words = supn_sample_target,
                       .help = "add the values of a test function"},
    [OPTION_SPLIT] = {.flag = "--split",
                      .kind = CLI_CHOICE,
                      .words = supn_sample_split_name,
                      .help = "the SUPN paper's points for the target (default: train)"},
};

static supn_status write_table(const supn_table *table, const char *path, supn_error *error) {
    const size_t columns = supn_table_column_count(table);
    supn_text text = {0};
    for (size_t c = 0; c < columns; c++) {
        cli_csv_field(&text, supn_table_column_name(table, c));
        supn_text_puts(&text, c + 1 < columns ? "," : "\n");
    }
    for (size_t k = 0; k < supn_table_row_count(table); k++)
        for (size_t c = 0; c < columns; c++) {
            supn_text_puts(&text, supn_number_format(supn_table_column_values(table, c)[k]).text);
            supn_text_puts(&text, c + 1 < columns ? "," : "\n");
        }
    const supn_status status = supn_file_write(path ? path : "-", &text, error);
    free(text.data);
    return status;
}

static int run(const cli_arguments *arguments) {
    const cli_value *values = arguments->values;
    double domain[2 * SUPN_MAX_INPUTS];
    supn_sample_options settings = {.size = sizeof settings,
                                    .design = values[OPTION_DESIGN].text,
                                    .count = values[OPTION_COUNT].count,
                                    .skip = values[OPTION_SKIP].count,
                                    .seed = values[OPTION_SEED].count,
                                    .domain = domain,
                                    .names = values[OPTION_NAMES].text,
                                    .log = values[OPTION_LOG].text,
                                    .target = values[OPTION_TARGET].text,
                                    .split = values[OPTION_SPLIT].text};
    if (!settings.target && !(values[OPTION_DOMAIN].given && settings.count))
        return cli_usage_error(&cli_sample, "give --domain and --count, or --target");
    if (values[OPTION_DOMAIN].given && cli_parse_domain(&cli_sample, values[OPTION_DOMAIN].text,
                                                        domain, &settings.domain_count) != CLI_DONE)
        return CLI_USAGE;

    supn_error error;
    supn_table *table;
    supn_status status = supn_sample(&settings, &table, &error);
    if (status == SUPN_OK && supn_table_row_count(table) < settings.count)
        cli_note("The largest grid within %zu points has %zu.", settings.count,
                 supn_table_row_count(table));
    if (status == SUPN_OK)
        status = write_table(table, values[OPTION_OUTPUT].text, &error);
    supn_table_destroy(table);
    return cli_report(status, &error);
}

const cli_command cli_sample = {
    .name = "sample",
    .operands = "",
    .summary = "choose points at which to run a simulation",
    .description =
        "Write points in a box as CSV, each with its weight. Add your results as further columns "
        "and give the table to 'supn fit', which finds the weights by itself. With --target, the "
        "table is complete: it holds one of the SUPN paper's test functions.",
    .example = "supn sample --domain 1e2:1e8,0:1 --names T,Z --log T --count 900 -o points.csv",
    .options = options,
    .option_count = SUPN_LENGTH(options),
    .run = run,
};
