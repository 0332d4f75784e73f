/* supn fit: from a table to a model file. */
#include "clock.h"
#include "command.h"
#include "info.h"
#include "launch.h"
#include "output.h"
#include "progress.h"
#include "report.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/compare.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    OPTION_OUTPUT,
    OPTION_INPUTS,
    OPTION_OUTPUTS,
    OPTION_OUTPUTS_FROM,
    OPTION_VALIDATION,
    OPTION_WEIGHTS,
    OPTION_LOG,
    OPTION_DOMAIN,
    OPTION_TOL,
    OPTION_METRIC,
    OPTION_FAMILY,
    OPTION_WIDTH,
    OPTION_DEPTH,
    OPTION_DEGREE,
    OPTION_INDEX_SET,
    OPTION_PARAMETERS,
    OPTION_OPTIMIZER,
    OPTION_INIT,
    OPTION_ITERATIONS,
    OPTION_TIME,
    OPTION_SEED,
    OPTION_THREADS,
    OPTION_DEVICE,
    OPTION_CHECKPOINT,
    OPTION_RESUME,
    OPTION_REPORT,
    OPTION_JSON,
};

static const cli_option options[] = {
    [OPTION_OUTPUT] =
        {.flag = "--output",
         .letter = 'o',
         .kind = CLI_PATH,
         .value = "MODEL",
         .help = "the file to write (default: the table's name with .json, in this folder)"},
    [OPTION_INPUTS] = {.flag = "--inputs",
                       .kind = CLI_TEXT,
                       .value = "COLS",
                       .help = "names, numbers from 1, or ranges such as 1-3,7 (default: the "
                               "numeric columns that have no other use)"},
    [OPTION_OUTPUTS] = {.flag = "--outputs",
                        .kind = CLI_TEXT,
                        .value = "COLS",
                        .help = "likewise (default: the last column)"},
    [OPTION_OUTPUTS_FROM] = {.flag = "--outputs-from",
                             .kind = CLI_PATH,
                             .value = "TABLE",
                             .help = "the outputs stand row for row in this file"},
    [OPTION_VALIDATION] = {.flag = "--validation",
                           .kind = CLI_PATH,
                           .value = "TABLE",
                           .help =
                               "rows that pick the best model and measure it (default: held out "
                               "from the table)"},
    [OPTION_WEIGHTS] = {.flag = "--weights",
                        .kind = CLI_TEXT,
                        .value = "COL",
                        .help = "sample or quadrature weights"},
    [OPTION_LOG] =
        {.flag = "--log",
         .kind = CLI_TEXT,
         .value = "COLS|none",
         .help = "fit these inputs and outputs in log space (default: those that span decades)"},
    [OPTION_DOMAIN] = {.flag = "--domain",
                       .kind = CLI_TEXT,
                       .value = "LO:HI,...",
                       .help =
                           "each input's range; rows beyond it are left out (default: the data's)"},
    [OPTION_TOL] = {.flag = "--tol",
                    .kind = CLI_POSITIVE,
                    .value = "E",
                    .help = "find the cheapest model whose held-out error is at most E in each "
                            "output; exit with 3 if there is none"},
    [OPTION_METRIC] = {.flag = "--metric",
                       .kind = CLI_CHOICE,
                       .value = "rms|max|relative",
                       .help = "the error that --tol bounds (default: rms)"},
    [OPTION_FAMILY] = {.flag = "--family",
                       .kind = CLI_CHOICE,
                       .value = "supn|poly|mlp|kan",
                       .help = "the kind of model (default: supn)"},
    [OPTION_WIDTH] = {.flag = "--width",
                      .kind = CLI_COUNT,
                      .value = "N",
                      .least = 1,
                      .help = "the number of neurons in a layer (default: searched)"},
    [OPTION_DEPTH] = {.flag = "--depth",
                      .kind = CLI_COUNT,
                      .value = "L",
                      .least = 1,
                      .help = "hidden layers (default: 2 for mlp, 1 for kan)"},
    [OPTION_DEGREE] = {.flag = "--degree",
                       .kind = CLI_COUNT,
                       .value = "M",
                       .most = SUPN_MAX_DEGREE,
                       .help = "degrees run from 0 to M (default: searched)"},
    [OPTION_INDEX_SET] = {.flag = "--index-set",
                          .kind = CLI_CHOICE,
                          .value = "total|hyperbolic|tensor|adaptive",
                          .help = "which products of polynomials to use (default: adaptive in a "
                                  "search with no --degree, or else total)"},
    [OPTION_PARAMETERS] =
        {.flag = "--parameters",
         .kind = CLI_COUNT,
         .value = "P",
         .least = 1,
         .help = "choose the sizes not given so as to have about this many parameters"},
    [OPTION_OPTIMIZER] =
        {.flag = "--optimizer",
         .kind = CLI_CHOICE,
         .value = "lm|trust-region|adam|lbfgs",
         .help = "trust-region is the paper's recipe (default: lm; a direct solve for poly)"},
    [OPTION_INIT] = {.flag = "--init",
                     .kind = CLI_CHOICE,
                     .value = "random|constructive|constructive-max",
                     .help = "a supn may start as the polynomial that is best in the mean square, "
                             "or near best in the largest error (default: random)"},
    [OPTION_ITERATIONS] = {.flag = "--iterations",
                           .kind = CLI_COUNT,
                           .value = "N",
                           .least = 1,
                           .help =
                               "at most this many (default: by the optimizer, while they help)"},
    [OPTION_TIME] = {.flag = "--time",
                     .kind = CLI_POSITIVE,
                     .value = "SECONDS",
                     .help = "train for this long"},
    [OPTION_SEED] = {.flag = "--seed",
                     .kind = CLI_COUNT,
                     .value = "S",
                     .most = INT64_MAX,
                     .help = "of the random start (default: 0)"},
    [OPTION_THREADS] = {.flag = "--threads",
                        .kind = CLI_COUNT,
                        .value = "T",
                        .least = 1,
                        .help = "at most this many (default: all cores)"},
    [OPTION_DEVICE] = {.flag = "--device",
                       .kind = CLI_TEXT,
                       .value = "NAME",
                       .help = "cpu, cuda, or cuda:N for GPU number N (default: cpu)"},
    [OPTION_CHECKPOINT] = {.flag = "--checkpoint",
                           .kind = CLI_PATH,
                           .value = "FILE",
                           .help = "save the fit there as it goes"},
    [OPTION_RESUME] = {.flag = "--resume", .help = "go on from the checkpoint, if it is there"},
    [OPTION_REPORT] = {.flag = "--report",
                       .kind = CLI_PATH,
                       .value = "FILE.html",
                       .help = "write a report of the model on its held-out rows"},
    [OPTION_JSON] = {.flag = "--json", .help = "print the result as JSON"},
};

enum { TRAINING, OUTPUTS, VALIDATION, TABLE_COUNT };

typedef struct job {
    const char *paths[TABLE_COUNT]; /* NULL where not given */
    supn_table *tables[TABLE_COUNT];
    char destination[PATH_MAX];
    double domain[2 * SUPN_MAX_INPUTS];
    size_t domain_count;
    cli_progress bar;
    supn_model *model;
} job;

/* "runs/drag.v2.csv.gz" gives "drag.v2.json". */
static void name_destination(const char *table, char *destination) {
    const char *slash = strrchr(table, '/'), *name = slash ? slash + 1 : table;
    size_t length = strlen(name);
    if (length > 3 && strcmp(name + length - 3, ".gz") == 0)
        length -= 3;
    const char *dot = memrchr(name, '.', length);
    if (dot && dot > name)
        length = (size_t)(dot - name);
    if (strcmp(table, "-") == 0)
        snprintf(destination, PATH_MAX, "model.json");
    else
        snprintf(destination, PATH_MAX, "%.*s.json", (int)length, name);
}

static bool is_model(const char *path) {
    supn_model *model = NULL;
    const bool loaded = supn_model_load(path, &model, NULL) == SUPN_OK;
    supn_model_destroy(model);
    return loaded;
}

/* Finds out now, not after the training, that the model has nowhere to go or would replace data. */
static supn_status check_destination(const job *fit, bool chosen_by_user, supn_error *error) {
    const char *path = fit->destination;
    struct stat file;
    const bool exists = stat(path, &file) == 0;
    if (exists && S_ISDIR(file.st_mode))
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "cannot write %s: it is a folder", path);
    if (exists && !S_ISREG(file.st_mode))
        return SUPN_OK;
    for (size_t i = 0; exists && i < TABLE_COUNT; i++)
        if (fit->paths[i] && cli_same_file(fit->paths[i], path))
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                             "the model would replace the table %s; name another file with -o",
                             path);
    if (exists && !chosen_by_user && !is_model(path))
        return SUPN_FAIL(error, SUPN_ERROR_FILE,
                         "%s exists and is not a model; name a file with -o", path);
    char folder[PATH_MAX];
    memcpy(folder, path, sizeof folder);
    if (access(dirname(folder), W_OK | X_OK) != 0)
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "cannot write %s: %s", path, strerror(errno));
    return SUPN_OK;
}

static supn_status read_tables(job *fit, supn_error *error) {
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        if (!fit->paths[i])
            continue;
        SUPN_TRY(supn_table_read(fit->paths[i], &fit->tables[i], error));
        for (size_t w = 0; w < supn_table_warning_count(fit->tables[i]); w++)
            cli_warning("%s", supn_table_warning(fit->tables[i], w));
    }
    return SUPN_OK;
}

static void show_message(supn_fit_message kind, const char *line, void *context) {
    cli_progress_erase(context);
    (kind == SUPN_FIT_WARNING ? cli_warning : cli_note)("%s", line);
}

static int show_progress(const supn_fit_progress *progress, void *context) {
    char detail[64];
    const bool validated = !isnan(progress->validation_error);
    snprintf(detail, sizeof detail, "iteration %zu  rms %.2e", progress->iteration,
             validated ? progress->validation_error : progress->training_error);
    cli_progress_draw(context, progress->seconds, progress->seconds_left, detail);
    return cli_interrupted();
}

static supn_fit_options gather_options(const cli_arguments *arguments, job *fit) {
    const cli_value *values = arguments->values;
    supn_fit_options settings;
    supn_fit_options_init(&settings, sizeof settings);
    settings.inputs = values[OPTION_INPUTS].text;
    settings.outputs = values[OPTION_OUTPUTS].text;
    settings.weights = values[OPTION_WEIGHTS].text;
    settings.log = values[OPTION_LOG].text;
    settings.outputs_from = fit->tables[OUTPUTS];
    settings.validation = fit->tables[VALIDATION];
    settings.domain = fit->domain;
    settings.domain_count = fit->domain_count;
    settings.tolerance = values[OPTION_TOL].number;
    settings.metric = values[OPTION_METRIC].text;
    settings.family = values[OPTION_FAMILY].text;
    settings.optimizer = values[OPTION_OPTIMIZER].text;
    settings.init = values[OPTION_INIT].text;
    settings.parameters = values[OPTION_PARAMETERS].count;
    settings.depth = values[OPTION_DEPTH].count;
    settings.width = values[OPTION_WIDTH].count;
    if (values[OPTION_DEGREE].given)
        settings.degree = (int)values[OPTION_DEGREE].count;
    if (values[OPTION_INDEX_SET].given)
        settings.index_set = SUPN_FIT_INDEX_SET_TOTAL + values[OPTION_INDEX_SET].choice;
    settings.iterations = values[OPTION_ITERATIONS].count;
    settings.seconds = values[OPTION_TIME].number;
    settings.seed = values[OPTION_SEED].count;
    settings.threads = cli_launch_threads(values[OPTION_THREADS].count);
    settings.device = values[OPTION_DEVICE].text;
    settings.command = arguments->command_line;
    settings.message = show_message;
    settings.progress = show_progress;
    settings.context = &fit->bar;
    return settings;
}

static supn_status check_files(const cli_arguments *arguments, const job *fit, supn_error *error) {
    const char *checkpoint = arguments->values[OPTION_CHECKPOINT].text;
    if (checkpoint && cli_same_file(checkpoint, fit->destination))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the model would replace the checkpoint %s",
                         checkpoint);
    for (size_t i = 0; i < TABLE_COUNT && cli_launch_communicator(); i++)
        if (fit->paths[i] && strcmp(fit->paths[i], "-") == 0)
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                             "each rank reads the table, so it must be a file");
    SUPN_TRY(check_destination(fit, arguments->values[OPTION_OUTPUT].given, error));
    const char *report = arguments->values[OPTION_REPORT].text;
    SUPN_TRY(cli_check_report(report, fit->destination, error));
    for (size_t i = 0; i < TABLE_COUNT; i++)
        SUPN_TRY(cli_check_report(report, fit->paths[i], error));
    return cli_check_report(report, checkpoint, error);
}

static supn_status make_model(const cli_arguments *arguments, job *fit, supn_error *error) {
    SUPN_TRY(
        cli_launch_agree(cli_launch_leads() ? check_files(arguments, fit, error) : SUPN_OK, error));
    const double began = supn_clock();
    SUPN_TRY(cli_launch_agree(read_tables(fit, error), error));
    supn_fit_options settings = gather_options(arguments, fit);
    settings.communicator = cli_launch_communicator();
    settings.checkpoint = arguments->values[OPTION_CHECKPOINT].text;
    settings.resume = arguments->values[OPTION_RESUME].given;
    if (!settings.communicator) /* reading counts too; but ranks must agree on the limit */
        settings.seconds -= fmin(supn_clock() - began, 0.9 * settings.seconds);
    supn_blas_tune();
    cli_interrupt_catch();
    const supn_status status = supn_fit(fit->tables[TRAINING], &settings, &fit->model, error);
    cli_progress_erase(&fit->bar);
    if (status != SUPN_OK || !cli_launch_leads())
        return status;
    return supn_model_save(fit->model, fit->destination, error);
}

static supn_status write_report(const cli_arguments *arguments, job *fit, supn_error *error) {
    const char *path = arguments->values[OPTION_REPORT].text, *name = fit->destination;
    const supn_model *model = fit->model;
    const supn_fit_options fitted = gather_options(arguments, fit);
    const supn_compare_options settings = {.size = sizeof settings,
                                           .names = &name,
                                           .fit = &fitted,
                                           .metric = fitted.metric,
                                           .command = fitted.command};
    supn_comparison *comparison;
    SUPN_TRY(supn_compare(&model, 1, fit->tables[TRAINING], &settings, &comparison, error));
    const supn_status status = supn_comparison_report(comparison, path, error);
    supn_comparison_destroy(comparison);
    if (status == SUPN_OK)
        cli_note("report:  %s", path);
    return status;
}

static int show_result(const job *fit, bool json) {
    if (cli_interrupted())
        cli_note("Interrupted: keeping the best model so far.");
    cli_note("model:   %s", fit->destination);
    if (json)
        return cli_print_json(cli_describe_model(fit->model));
    cli_print_errors(fit->model);
    return CLI_DONE;
}

static int run(const cli_arguments *arguments) {
    const cli_value *values = arguments->values;
    job fit = {.paths = {arguments->operands[0], values[OPTION_OUTPUTS_FROM].text,
                         values[OPTION_VALIDATION].text}};
    const char *domain = values[OPTION_DOMAIN].text, *output = values[OPTION_OUTPUT].text;
    if (domain && cli_parse_domain(&cli_fit, domain, fit.domain, &fit.domain_count) != CLI_DONE)
        return CLI_USAGE;
    if (output && (strcmp(output, "-") == 0 || strlen(output) >= PATH_MAX))
        return cli_usage_error(&cli_fit, "-o takes the name of a file, not '%s'", output);
    if (output)
        snprintf(fit.destination, PATH_MAX, "%s", output);
    else
        name_destination(fit.paths[TRAINING], fit.destination);

    supn_error error;
    int status = cli_report(make_model(arguments, &fit, &error), &error);
    if (status == CLI_DONE)
        status = show_result(&fit, values[OPTION_JSON].given);
    if (status == CLI_DONE && values[OPTION_REPORT].given && cli_launch_leads())
        status = cli_report(write_report(arguments, &fit, &error), &error);
    if (status == CLI_DONE && cli_interrupted())
        status = CLI_INTERRUPTED;
    if (status == CLI_DONE && supn_fit_missed_tolerance(fit.model))
        status = CLI_TOLERANCE_MISSED;
    supn_model_destroy(fit.model);
    for (size_t i = 0; i < TABLE_COUNT; i++)
        supn_table_destroy(fit.tables[i]);
    return status;
}

const cli_command cli_fit = {
    .name = "fit",
    .operands = "TABLE",
    .summary = "fit a model to a table",
    .description = "Fit a shallow universal polynomial network, or one of its baselines, to a "
                   "table, write it as a model "
                   "file, and print its errors on rows that it was not trained on. Ctrl-C stops "
                   "the training and writes the best model so far.",
    .example =
        "supn fit cooling.txt --inputs density,T --outputs rate --log T,rate -o cooling.json",
    .options = options,
    .option_count = SUPN_LENGTH(options),
    .run = run,
};
