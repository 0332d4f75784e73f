/* supn compare: models side by side on test rows. */
#include "command.h"
#include "files.h"
#include "output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/compare.h>

enum {
    OPTION_DATA,
    OPTION_OUTPUTS_FROM,
    OPTION_TRAIN,
    OPTION_TRAIN_OUTPUTS_FROM,
    TABLE_COUNT,
    OPTION_OUTPUT = TABLE_COUNT,
    OPTION_INPUTS,
    OPTION_OUTPUTS,
    OPTION_READING,
    OPTION_METRIC = OPTION_READING + CLI_READING_COUNT,
    OPTION_REQUIRE,
    OPTION_BASELINES,
    OPTION_WEIGHTS,
    OPTION_ITERATIONS,
    OPTION_THREADS,
    OPTION_DEVICE,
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
    [OPTION_INPUTS] = {.flag = "--inputs",
                       .kind = CLI_TEXT,
                       .value = "NAMES",
                       .help = "in a file of arrays, the axes, slowest first"},
    [OPTION_OUTPUTS] = {.flag = "--outputs",
                        .kind = CLI_TEXT,
                        .value = "NAMES",
                        .help = "in a file of arrays, the values"},
    [OPTION_READING] = CLI_READING_OPTIONS,
    [OPTION_METRIC] = {.flag = "--metric",
                       .kind = CLI_CHOICE,
                       .words = supn_compare_metric,
                       .help = "the error that ranks the models (default: rms)"},
    [OPTION_REQUIRE] = {.flag = "--require",
                        .kind = CLI_TEXT,
                        .value = "METRIC:E,...",
                        .help = "exit with 3 if an output of a MODEL has a larger error"},
    [OPTION_BASELINES] = {.flag = "--baselines",
                          .help = "also fit poly, mlp, kan and gated at the first model's size"},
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
    [OPTION_DEVICE] = {.flag = "--device",
                       .kind = CLI_TEXT,
                       .value = "NAME",
                       .help = "that the baselines train on, as for fit (default: cpu)"},
    [OPTION_JSON] = {.flag = "--json", .help = "print the result as JSON"},
    [OPTION_CSV] = {.flag = "--csv", .help = "print a row of CSV for each model and output"},
};

typedef struct job {
    supn_model **models;
    supn_table *tables[TABLE_COUNT];
    supn_comparison *comparison;
} job;

typedef struct bound {
    const char *metric;
    double most;
} bound;

/* Parses the first item of a list such as "rms:1e-3,max:0.01", and moves *list to the next item, or
   to NULL after the last. Returns false if the list is NULL or the item is malformed. */
static bool next_bound(const char **list, bound *found) {
    for (size_t m = 0; *list && (found->metric = supn_compare_metric(m)); m++) {
        const size_t length = strlen(found->metric);
        if (strncmp(*list, found->metric, length) != 0 || (*list)[length] != ':')
            continue;
        char *end;
        found->most = strtod(*list + length + 1, &end);
        if (end == *list + length + 1 || !(found->most >= 0) || (*end && *end != ','))
            return false;
        *list = *end ? end + 1 : NULL;
        return true;
    }
    return false;
}

static bool are_bounds(const char *list) {
    for (bound item; next_bound(&list, &item);)
        continue;
    return !list;
}

static int check_bounds(const supn_comparison *comparison, size_t models, const char *list) {
    const supn_model *first = supn_comparison_model(comparison, 0);
    int status = CLI_DONE;
    for (bound item; next_bound(&list, &item);)
        for (size_t e = 0; e < models; e++)
            for (size_t q = 0; q < supn_model_output_count(first); q++) {
                const double reached = supn_comparison_error(comparison, e, q, item.metric);
                if (reached <= item.most)
                    continue;
                cli_error("%s: the %s error of '%s' is %.3e, but at most %g is required",
                          supn_comparison_name(comparison, e), item.metric,
                          supn_model_output_name(first, q), reached, item.most);
                status = CLI_TOLERANCE_MISSED;
            }
    return status;
}

static supn_status compare(const cli_arguments *arguments, job *work, supn_error *error) {
    const cli_value *values = arguments->values;
    const char *report = values[OPTION_OUTPUT].text;
    const char *tables[TABLE_COUNT];
    for (size_t i = 0; i < TABLE_COUNT; i++)
        tables[i] = values[i].text;
    SUPN_TRY(cli_check_destination("the report", report, tables, TABLE_COUNT, error));
    SUPN_TRY(cli_check_destination("the report", report, arguments->operands,
                                   arguments->operand_count, error));
    for (size_t i = 0; i < arguments->operand_count; i++)
        SUPN_TRY(supn_model_load(arguments->operands[i], &work->models[i], error));
    cli_reading reading = cli_reading_of(values + OPTION_READING, values[OPTION_INPUTS].text,
                                         values[OPTION_OUTPUTS].text);
    reading.options.others = values[OPTION_WEIGHTS].text;
    for (size_t i = 0; i < TABLE_COUNT; i++)
        if (tables[i])
            SUPN_TRY(cli_read_table(tables[i], &reading, &work->tables[i], error));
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
                                           .message = cli_message,
                                           .device = values[OPTION_DEVICE].text};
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

/* `width` is that of the column of names. */
static void print_errors(const supn_comparison *comparison, size_t output, int width) {
    putchar('\n');
    cli_print("%s", supn_model_output_name(supn_comparison_model(comparison, 0), output));
    printf("%*s", width, "");
    for (size_t m = 0; supn_compare_metric(m); m++)
        printf(" %9s ", supn_compare_metric(m));
    putchar('\n');
    for (size_t e = 0; e < supn_comparison_count(comparison); e++) {
        const char *name = supn_comparison_name(comparison, e), *metric;
        char cells[128] = "";
        for (size_t m = 0; (metric = supn_compare_metric(m)); m++)
            snprintf(cells + strlen(cells), sizeof cells - strlen(cells), " %9.2e%c",
                     supn_comparison_error(comparison, e, output, metric),
                     supn_comparison_is_best(comparison, e, output, metric) ? '*' : ' ');
        cli_print("%s%*s%s", name, width - cli_text_width(name), "", cells);
    }
}

static void print_tables(const supn_comparison *comparison) {
    const size_t count = supn_comparison_count(comparison);
    int width = (int)strlen("model"), family_width = (int)strlen("family");
    for (size_t e = 0; e < count; e++) {
        width = (int)fmax(width, cli_text_width(supn_comparison_name(comparison, e)));
        family_width =
            (int)fmax(family_width, cli_text_width(supn_comparison_families(comparison, e)));
    }
    cli_print("%-*s  %-*s  %10s  %10s  %10s", width, "model", family_width, "family", "parameters",
              "training s", "ns a point");
    for (size_t e = 0; e < count; e++) {
        const char *name = supn_comparison_name(comparison, e);
        cli_print("%s%*s  %-*s  %10zu  %10s  %10s", name, width - cli_text_width(name), "",
                  family_width, supn_comparison_families(comparison, e),
                  supn_model_parameter_count(supn_comparison_model(comparison, e)),
                  cost(supn_comparison_training_seconds(comparison, e)).text,
                  cost(supn_comparison_nanoseconds(comparison, e)).text);
    }
    for (size_t q = 0; q < supn_model_output_count(supn_comparison_model(comparison, 0)); q++)
        print_errors(comparison, q, width);
    putchar('\n');
    const size_t ranked = supn_comparison_ranked_count(comparison);
    const char *legend = ranked < count ? "; * is the best of the models given" : "; * is the best";
    cli_print("On %s%s.", supn_comparison_source(comparison), ranked > 1 ? legend : "");
    cli_print("%s", supn_comparison_verdict(comparison));
}

static void put_number(supn_text *csv, double value) {
    supn_text_printf(csv, ",%s", isnan(value) ? "" : supn_number_format(value).text);
}

static supn_status print_csv(const supn_comparison *comparison, supn_error *error) {
    const supn_model *first = supn_comparison_model(comparison, 0);
    supn_text csv = {0};
    supn_text_puts(&csv, "model,output,parameters,training_seconds,nanoseconds");
    for (size_t m = 0; supn_compare_metric(m); m++)
        supn_text_printf(&csv, ",%s", supn_compare_metric(m));
    for (size_t e = 0; e < supn_comparison_count(comparison); e++)
        for (size_t q = 0; q < supn_model_output_count(first); q++) {
            supn_text_puts(&csv, "\n");
            cli_csv_field(&csv, supn_comparison_name(comparison, e));
            supn_text_puts(&csv, ",");
            cli_csv_field(&csv, supn_model_output_name(first, q));
            supn_text_printf(&csv, ",%zu",
                             supn_model_parameter_count(supn_comparison_model(comparison, e)));
            put_number(&csv, supn_comparison_training_seconds(comparison, e));
            put_number(&csv, supn_comparison_nanoseconds(comparison, e));
            for (size_t m = 0; supn_compare_metric(m); m++)
                put_number(&csv, supn_comparison_error(comparison, e, q, supn_compare_metric(m)));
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
    return SUPN_OK;
}

static int run(const cli_arguments *arguments) {
    const cli_value *values = arguments->values;
    if (!values[OPTION_DATA].given)
        return cli_usage_error(&cli_compare, "name the test rows with --data TABLE");
    if (values[OPTION_JSON].given && values[OPTION_CSV].given)
        return cli_usage_error(&cli_compare, "give --json or --csv, not both");
    if (!are_bounds(values[OPTION_REQUIRE].text))
        return cli_usage_error(
            &cli_compare, "--require takes METRIC:E, such as rms:1e-3, with one of %s; not '%s'",
            cli_option_words(&options[OPTION_METRIC]).text, values[OPTION_REQUIRE].text);
    static const size_t of_baselines[] = {OPTION_TRAIN, OPTION_TRAIN_OUTPUTS_FROM, OPTION_WEIGHTS,
                                          OPTION_ITERATIONS, OPTION_DEVICE};
    for (size_t i = 0; i < SUPN_LENGTH(of_baselines); i++)
        if (values[of_baselines[i]].given && !values[OPTION_BASELINES].given)
            return cli_usage_error(&cli_compare, "%s needs --baselines",
                                   options[of_baselines[i]].flag);

    supn_error error;
    job work = {.models = calloc(arguments->operand_count, sizeof(supn_model *))};
    if (!work.models)
        return cli_report(SUPN_FAIL_MEMORY(&error), &error);
    int status = cli_report(compare(arguments, &work, &error), &error);
    if (work.comparison) {
        const char *report = values[OPTION_OUTPUT].text;
        if (report)
            status = cli_report(supn_comparison_report(work.comparison, report, &error), &error);
        cli_leave_stdout_to(report);
        const int shown = cli_report(show(values, work.comparison, &error), &error);
        if (report && status == CLI_DONE)
            cli_note("report:  %s", report);
        status = status == CLI_DONE ? shown : status;
    }
    if (work.comparison && status == CLI_DONE)
        status =
            check_bounds(work.comparison, arguments->operand_count, values[OPTION_REQUIRE].text);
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
