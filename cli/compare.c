/* supn compare: models side by side on test rows. */
#include "compare/compare.h"

#include "command.h"
#include "output.h"
#include "report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    OPTION_DATA,
    OPTION_OUTPUTS_FROM,
    OPTION_TRAIN,
    OPTION_TRAIN_OUTPUTS_FROM,
    TABLE_COUNT,
    OPTION_OUTPUT = TABLE_COUNT,
    OPTION_METRIC,
    OPTION_REQUIRE,
    OPTION_BASELINES,
    OPTION_WEIGHTS,
    OPTION_ITERATIONS,
    OPTION_THREADS,
    OPTION_JSON,
    OPTION_CSV,
};

static const cli_option options[] = {
    [OPTION_DATA] = {.flag = "--data", .kind = CLI_PATH, .value = "TABLE", .help = "the test rows"},
    [OPTION_OUTPUTS_FROM] = {.flag = "--outputs-from",
                             .kind = CLI_PATH,
                             .value = "TABLE",
                             .help = "their outputs stand row for row in this file"},
    [OPTION_TRAIN] = {.flag = "--train",
                      .kind = CLI_PATH,
                      .value = "TABLE",
                      .help =
                          "the baselines' rows (default: the table that the first model names)"},
    [OPTION_TRAIN_OUTPUTS_FROM] = {.flag = "--train-outputs-from",
                                   .kind = CLI_PATH,
                                   .value = "TABLE",
                                   .help = "their outputs stand row for row in this file"},
    [OPTION_OUTPUT] = {.flag = "--output",
                       .letter = 'o',
                       .kind = CLI_PATH,
                       .value = "FILE.html",
                       .help = "write the full report"},
    [OPTION_METRIC] = {.flag = "--metric",
                       .kind = CLI_CHOICE,
                       .value = "rms|max|relative|rel_l2|rel_linf",
                       .help = "the error that ranks the models (default: rms)"},
    [OPTION_REQUIRE] = {.flag = "--require",
                        .kind = CLI_TEXT,
                        .value = "METRIC:E,...",
                        .help = "exit with 3 if an output of a MODEL has a larger error"},
    [OPTION_BASELINES] = {.flag = "--baselines",
                          .help =
                              "also fit a polynomial, an MLP and a KAN of the first model's size"},
    [OPTION_WEIGHTS] = {.flag = "--weights",
                        .kind = CLI_TEXT,
                        .value = "NAME",
                        .help = "the column that weights the baselines' rows"},
    [OPTION_ITERATIONS] = {.flag = "--iterations",
                           .kind = CLI_COUNT,
                           .value = "N",
                           .least = 1,
                           .help =
                               "at most this many for each baseline (default: while they help)"},
    [OPTION_THREADS] = {.flag = "--threads",
                        .kind = CLI_COUNT,
                        .value = "T",
                        .least = 1,
                        .help = "at most this many for the baselines (default: all cores)"},
    [OPTION_JSON] = {.flag = "--json", .help = "print the result as JSON"},
    [OPTION_CSV] = {.flag = "--csv", .help = "print a row of CSV for each model and output"},
};

typedef struct job {
    supn_model **models;
    supn_table *tables[TABLE_COUNT];
    supn_comparison *comparison;
} job;

/* "rms:1e-3,max:0.01" into bounds[SUPN_MEASURE_COUNT], which is NaN where there is none. */
static bool parse_bounds(const char *text, double *bounds) {
    for (size_t m = 0; m < SUPN_MEASURE_COUNT; m++)
        bounds[m] = NAN;
    while (text) {
        const size_t length = strcspn(text, ":"), m = supn_measure_find(text, length);
        if (m == SUPN_MEASURE_COUNT || !text[length])
            return false;
        char *end;
        const double bound = strtod(text + length + 1, &end);
        if (end == text + length + 1 || !(bound >= 0) || (*end && *end != ','))
            return false;
        bounds[m] = fmin(bounds[m], bound);
        text = *end ? end + 1 : NULL;
    }
    return true;
}

static int check_bounds(const supn_comparison *comparison, size_t models, const double *bounds) {
    int status = CLI_DONE;
    for (const supn_entry *entry = comparison->entries; models--; entry++)
        for (size_t q = 0; q < comparison->first->output_count; q++)
            for (size_t m = 0; m < SUPN_MEASURE_COUNT; m++)
                if (!isnan(bounds[m]) && !(entry->errors[q][m] <= bounds[m])) {
                    cli_error("%s: the %s error of '%s' is %.3e, but at most %g is required",
                              entry->name, supn_measure_names[m],
                              comparison->first->outputs[q].name, entry->errors[q][m], bounds[m]);
                    status = CLI_TOLERANCE_MISSED;
                }
    return status;
}

static void show_message(supn_fit_message kind, const char *line, void *context) {
    (void)context;
    (kind == SUPN_FIT_WARNING ? cli_warning : cli_note)("%s", line);
}

static supn_status compare(const cli_arguments *arguments, job *work, supn_error *error) {
    const cli_value *values = arguments->values;
    const char *report = values[OPTION_OUTPUT].text;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        SUPN_TRY(cli_check_report(report, arguments->operands[i], error));
        SUPN_TRY(supn_model_load(arguments->operands[i], &work->models[i], error));
    }
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        if (!values[i].given)
            continue;
        SUPN_TRY(cli_check_report(report, values[i].text, error));
        SUPN_TRY(supn_table_read(values[i].text, &work->tables[i], error));
        for (size_t w = 0; w < supn_table_warning_count(work->tables[i]); w++)
            cli_warning("%s", supn_table_warning(work->tables[i], w));
    }
    const supn_compare_options settings = {.size = sizeof settings,
                                           .names = arguments->operands,
                                           .outputs_from = work->tables[OPTION_OUTPUTS_FROM],
                                           .metric = values[OPTION_METRIC].text,
                                           .baselines = values[OPTION_BASELINES].given,
                                           .train = work->tables[OPTION_TRAIN],
                                           .train_outputs_from =
                                               work->tables[OPTION_TRAIN_OUTPUTS_FROM],
                                           .weights = values[OPTION_WEIGHTS].text,
                                           .iterations = values[OPTION_ITERATIONS].count,
                                           .threads = values[OPTION_THREADS].count,
                                           .command = arguments->command_line,
                                           .message = show_message};
    supn_blas_tune();
    return supn_compare((const supn_model *const *)work->models, arguments->operand_count,
                        work->tables[OPTION_DATA], &settings, &work->comparison, error);
}

static supn_number cost(double value) {
    supn_number number = {"-"};
    if (!isnan(value))
        snprintf(number.text, sizeof number.text, "%.2f", value);
    return number;
}

static void print_tables(const supn_comparison *comparison) {
    int width = (int)strlen("model");
    for (size_t e = 0; e < comparison->count; e++)
        width = (int)fmax(width, cli_text_width(comparison->entries[e].name));
    cli_print("%-*s  %-6s  %10s  %10s  %10s", width, "model", "family", "parameters", "training s",
              "ns a point");
    for (size_t e = 0; e < comparison->count; e++) {
        const supn_entry *entry = &comparison->entries[e];
        cli_print("%s%*s  %-6s  %10zu  %10s  %10s", entry->name,
                  width - cli_text_width(entry->name), "", supn_compare_family(entry->model),
                  supn_model_parameter_count(entry->model), cost(entry->seconds).text,
                  cost(entry->nanoseconds).text);
    }
    for (size_t q = 0; q < comparison->first->output_count; q++) {
        putchar('\n');
        cli_print("%s", comparison->first->outputs[q].name);
        printf("%*s", width, "");
        for (size_t m = 0; m < SUPN_MEASURE_COUNT; m++)
            printf(" %9s ", supn_measure_names[m]);
        putchar('\n');
        for (size_t e = 0; e < comparison->count; e++) {
            const supn_entry *entry = &comparison->entries[e];
            char cells[16 * SUPN_MEASURE_COUNT], *end = cells;
            for (size_t m = 0; m < SUPN_MEASURE_COUNT; m++)
                end += snprintf(end, 16, " %9.2e%c", entry->errors[q][m],
                                supn_compare_is_best(comparison, e, q, m) ? '*' : ' ');
            cli_print("%s%*s%s", entry->name, width - cli_text_width(entry->name), "", cells);
        }
    }
    putchar('\n');
    cli_print("On %s%s.", comparison->source.data, comparison->count > 1 ? "; * is the best" : "");
    cli_print("%s", supn_comparison_verdict(comparison));
}

static void put_number(supn_text *csv, double value) {
    supn_text_printf(csv, ",%s", isnan(value) ? "" : supn_number_format(value).text);
}

static supn_status print_csv(const supn_comparison *comparison, supn_error *error) {
    supn_text csv = {0};
    supn_text_puts(&csv, "model,output,parameters,training_seconds,nanoseconds");
    for (size_t m = 0; m < SUPN_MEASURE_COUNT; m++)
        supn_text_printf(&csv, ",%s", supn_measure_names[m]);
    for (size_t e = 0; e < comparison->count; e++)
        for (size_t q = 0; q < comparison->first->output_count; q++) {
            const supn_entry *entry = &comparison->entries[e];
            supn_text_puts(&csv, "\n");
            cli_csv_field(&csv, entry->name);
            supn_text_puts(&csv, ",");
            cli_csv_field(&csv, comparison->first->outputs[q].name);
            supn_text_printf(&csv, ",%zu", supn_model_parameter_count(entry->model));
            put_number(&csv, entry->seconds);
            put_number(&csv, entry->nanoseconds);
            for (size_t m = 0; m < SUPN_MEASURE_COUNT; m++)
                put_number(&csv, entry->errors[q][m]);
        }
    if (!csv.failed)
        puts(csv.data);
    free(csv.data);
    return csv.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}

static supn_status show(const cli_value *values, const supn_comparison *comparison,
                        supn_error *error) {
    if (values[OPTION_JSON].given) {
        char *text;
        SUPN_TRY(supn_comparison_json(comparison, &text, error));
        fputs(text, stdout);
        free(text);
    } else if (values[OPTION_CSV].given) {
        SUPN_TRY(print_csv(comparison, error));
    } else {
        print_tables(comparison);
    }
    if (values[OPTION_OUTPUT].given) {
        SUPN_TRY(supn_comparison_report(comparison, values[OPTION_OUTPUT].text, error));
        cli_note("report:  %s", values[OPTION_OUTPUT].text);
    }
    return SUPN_OK;
}

static int run(const cli_arguments *arguments) {
    const cli_value *values = arguments->values;
    double bounds[SUPN_MEASURE_COUNT];
    if (!values[OPTION_DATA].given)
        return cli_usage_error(&cli_compare, "name the test rows with --data TABLE");
    if (values[OPTION_JSON].given && values[OPTION_CSV].given)
        return cli_usage_error(&cli_compare, "give --json or --csv, not both");
    if (!parse_bounds(values[OPTION_REQUIRE].text, bounds))
        return cli_usage_error(
            &cli_compare, "--require takes METRIC:E, such as rms:1e-3, with one of %s; not '%s'",
            options[OPTION_METRIC].value, values[OPTION_REQUIRE].text);
    static const size_t of_baselines[] = {OPTION_TRAIN, OPTION_TRAIN_OUTPUTS_FROM, OPTION_WEIGHTS,
                                          OPTION_ITERATIONS};
    for (size_t i = 0; i < SUPN_LENGTH(of_baselines); i++)
        if (values[of_baselines[i]].given && !values[OPTION_BASELINES].given)
            return cli_usage_error(&cli_compare, "%s needs --baselines",
                                   options[of_baselines[i]].flag);

    supn_error error;
    job work = {.models = calloc(arguments->operand_count, sizeof(supn_model *))};
    if (!work.models)
        return cli_report(SUPN_FAIL_MEMORY(&error), &error);
    int status = cli_report(compare(arguments, &work, &error), &error);
    if (work.comparison)
        status = cli_report(show(values, work.comparison, &error), &error);
    if (work.comparison && status == CLI_DONE)
        status = check_bounds(work.comparison, arguments->operand_count, bounds);
    supn_comparison_destroy(work.comparison);
    for (size_t i = 0; i < arguments->operand_count; i++)
        supn_model_destroy(work.models[i]);
    for (size_t i = 0; i < TABLE_COUNT; i++)
        supn_table_destroy(work.tables[i]);
    free(work.models);
    return status;
}

const cli_command cli_compare = {
    .name = "compare",
    .operands = "MODEL...",
    .summary = "measure models on test rows, and write a report",
    .description = "Print each model's errors on the same rows, its size, its training time and "
                   "its speed once compiled, and say which is the most accurate.",
    .example = "supn compare eos.json --data test.csv --baselines -o report.html",
    .options = options,
    .option_count = SUPN_LENGTH(options),
    .run = run,
};
