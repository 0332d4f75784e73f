/* A user's program for the library of release 0.1.0. It runs in the folder of the fixtures, and
   prints the predictions of models/searched.json for points.csv.

   It sets options, and reads results, far into each public struct, so a field that moves shows. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/supn.h>

static supn_error error;

static void check(int holds, const char *condition) {
    if (holds)
        return;
    fprintf(stderr, "failed: %s\nlast error: %s\n", condition, error.message);
    exit(1);
}

#define CHECK(condition) check(!!(condition), #condition)
#define OK(call) check((call) == SUPN_OK, #call)

/* Bytes after a struct that the library fills, which it must leave alone. */
#define GUARD "untouched by the library"
#define GUARDED(type, name)                                                                        \
    struct {                                                                                       \
        type value;                                                                                \
        char guard[sizeof GUARD];                                                                  \
    }(name) = {.guard = GUARD}
#define INTACT(name) CHECK(strcmp((name).guard, GUARD) == 0)

static int near(double a, double b) {
    return fabs(a - b) <= 1e-11 * (1 + fabs(b));
}

static void predict(const supn_model *model) {
    supn_table *points;
    supn_evaluator *evaluator;
    supn_jit *jit;
    size_t columns[2];
    OK(supn_table_read("points.csv", &points, &error));
    OK(supn_table_find_inputs(points, model, columns, &error));
    OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    OK(supn_jit_create(model, NULL, &jit, &error));
    const supn_eval_function eval = (supn_eval_function)supn_jit_function(jit, "eval");
    printf("%s,%s\n", supn_model_output_name(model, 0), supn_model_output_name(model, 1));
    for (size_t row = 0; row < supn_table_row_count(points); row++) {
        const double x[] = {supn_table_column_values(points, columns[0])[row],
                            supn_table_column_values(points, columns[1])[row]};
        double y[2], compiled[2];
        supn_evaluator_run(evaluator, x, y, NULL, NULL);
        eval(x, compiled);
        CHECK(near(compiled[0], y[0]) && near(compiled[1], y[1]));
        printf("%.17g,%.17g\n", y[0], y[1]);
    }
    supn_jit_destroy(jit);
    supn_evaluator_destroy(evaluator);
    supn_table_destroy(points);
}

static void report_errors(void) {
    GUARDED(supn_error, failure);
    supn_model *model;
    CHECK(supn_model_load("absent.json", &model, &failure.value) == SUPN_ERROR_FILE);
    CHECK(strstr(failure.value.message, "absent.json"));
    CHECK(supn_model_parse("[", 1, "text", &model, &failure.value) == SUPN_ERROR_INPUT);
    INTACT(failure);
}

static void compile(const supn_model *model) {
    GUARDED(supn_compile_options, options);
    GUARDED(
        struct { char text[SUPN_NAME_SIZE]; }, name);
    supn_compile_options_init(&options.value, sizeof options.value);
    supn_compile_name("models/gas.json", name.value.text);
    INTACT(options);
    INTACT(name);
    CHECK(options.value.derivatives == 1);
    options.value.name = name.value.text;
    options.value.emit = "c";
    options.value.precision = SUPN_PRECISION_F32;
    options.value.derivatives = 2;
    options.value.scheme = SUPN_SCHEME_BASIS;
    options.value.command = "the caller's command";
    supn_code *code;
    OK(supn_compile(model, &options.value, &code, &error));
    const char *header = "";
    for (size_t file = 0, length; file < supn_code_file_count(code); file++)
        if (strcmp(supn_code_file_name(code, file), "gas.h") == 0)
            header = supn_code_file_data(code, file, &length);
    CHECK(strstr(header, "gas_hessian(const float *") && strstr(header, options.value.command));
    supn_code_destroy(code);
}

typedef struct observed {
    size_t messages, iteration;
    double training_error;
} observed;

static void count_message(supn_fit_message kind, const char *line, void *context) {
    ((observed *)context)->messages += kind == SUPN_FIT_NOTE && *line;
}

static int watch(const supn_fit_progress *progress, void *context) {
    ((observed *)context)->iteration = progress->iteration;
    ((observed *)context)->training_error = progress->training_error;
    return progress->iteration >= 5;
}

/* Sums over a single rank are the values themselves. */
static int sum_alone(double *values, size_t length, void *context) {
    (void)values, (void)length, (void)context;
    return 0;
}

static void fit(const supn_table *table) {
    GUARDED(supn_fit_options, options);
    supn_fit_options_init(&options.value, sizeof options.value);
    INTACT(options);
    CHECK(options.value.degree == -1);
    observed seen = {0};
    const double domain[] = {5, 2e4, -1, 1};
    const supn_communicator alone = {.rank = 0, .count = 1, .sum = sum_alone};
    options.value.inputs = "T,p";
    options.value.outputs = "level";
    options.value.log = "T";
    options.value.domain = domain;
    options.value.domain_count = 2;
    options.value.width = 2;
    options.value.degree = 2;
    options.value.index_set = SUPN_FIT_INDEX_SET_TENSOR;
    options.value.iterations = 50;
    options.value.threads = 1;
    options.value.message = count_message;
    options.value.progress = watch;
    options.value.context = &seen;
    options.value.family = "supn";
    options.value.optimizer = "lm";
    options.value.init = "constructive";
    options.value.device = "cpu";
    options.value.communicator = &alone;
    options.value.checkpoint = "new.checkpoint";
    options.value.resume = 1;
    supn_model *model;
    OK(supn_fit(table, &options.value, &model, &error));
    CHECK(seen.messages > 0 && seen.iteration == 5);
    CHECK(seen.training_error > 0 && seen.training_error < 1);
    CHECK(supn_model_parameter_count(model) == 20); /* 2 neurons of 9 terms and 1 outer weight */
    CHECK(supn_model_recorded_error(model, 0, "rms") < 0.5);
    CHECK(supn_model_contains(model, (const double[]){6, 1}));
    CHECK(remove("new.checkpoint") == 0);
    supn_model_destroy(model);
}

static int parabola(const double *x, double *y, void *context) {
    y[0] = *(const double *)context + x[0] * x[0];
    return 0;
}

static void fit_function(void) {
    GUARDED(supn_function_options, options);
    supn_function_options_init(&options.value, sizeof options.value);
    INTACT(options);
    CHECK(options.value.most_calls == 20000);
    supn_fit_options each;
    supn_fit_options_init(&each, sizeof each);
    each.family = "poly";
    each.degree = 2;
    double lift = 3;
    options.value.function = parabola;
    options.value.context = &lift;
    options.value.inputs = options.value.outputs = 1;
    options.value.domain = (const double[]){0, 2};
    options.value.tolerance = 1e-8;
    options.value.names = (const char *const[]){"x", "height"};
    options.value.fit = &each;
    supn_model *model;
    OK(supn_fit_function(&options.value, &model, &error));
    CHECK(!supn_fit_missed_tolerance(model) && supn_model_parameter_count(model) == 3);
    CHECK(strcmp(supn_model_output_name(model, 0), "height") == 0);
    supn_model_destroy(model);
}

static void sample(void) {
    GUARDED(supn_sample_options, options);
    supn_sample_options_init(&options.value, sizeof options.value);
    INTACT(options);
    options.value.design = "equidistant";
    options.value.count = 3;
    options.value.domain = (const double[]){1, 100};
    options.value.domain_count = 1;
    options.value.names = options.value.log = "T";
    supn_table *table;
    size_t column;
    OK(supn_sample(&options.value, &table, &error));
    OK(supn_table_find(table, "T", &column, &error));
    CHECK(supn_table_row_count(table) == 3 && near(supn_table_column_values(table, column)[1], 10));
    supn_table_destroy(table);
}

static void compare(const supn_model *model, const supn_table *table) {
    GUARDED(supn_compare_options, options);
    supn_compare_options_init(&options.value, sizeof options.value);
    INTACT(options);
    options.value.names = (const char *const[]){"ours"};
    options.value.metric = "max";
    options.value.command = "the caller's command";
    supn_comparison *comparison;
    OK(supn_compare(&model, 1, table, &options.value, &comparison, &error));
    CHECK(strcmp(supn_comparison_name(comparison, 0), "ours") == 0);
    CHECK(supn_comparison_error(comparison, 0, 1, "max") < 1e-2);
    supn_comparison_destroy(comparison);
}

/* Opens the stored sweep, and does one of its fits again. */
static void sweep(const supn_table *table) {
    GUARDED(supn_sweep_options, options);
    supn_sweep_options_init(&options.value, sizeof options.value);
    INTACT(options);
    options.value.table = table;
    options.value.inputs = "T,p";
    options.value.outputs = "level";
    options.value.families = "supn";
    options.value.widths = options.value.degrees = "2";
    options.value.seeds = 2;
    options.value.iterations = 4;
    options.value.results = "sweep.jsonl";
    supn_sweep *fits;
    OK(supn_sweep_create(&options.value, &fits, &error));
    CHECK(supn_sweep_fit_count(fits) == 2);
    const supn_sweep_fit *second = supn_sweep_fit_at(fits, 1);
    CHECK(strcmp(second->family, "supn") == 0 && strcmp(second->optimizer, "lm") == 0);
    CHECK(second->width == 2 && second->iterations == 4 && second->seed == 1);
    const supn_sweep_outcome *stored = supn_sweep_result(fits, 1);
    CHECK(stored && stored->parameters == 14 && isnan(stored->evaluation_nanoseconds));

    GUARDED(supn_sweep_summary, summary);
    CHECK(supn_sweep_summarize(fits, 0, &summary.value) == 2);
    INTACT(summary);
    CHECK(summary.value.seeds == 2);
    CHECK(summary.value.rms.max == fmax(supn_sweep_result(fits, 0)->rms, stored->rms));
    CHECK(summary.value.evaluation_nanoseconds ==
          supn_sweep_result(fits, 0)->evaluation_nanoseconds);

    GUARDED(supn_sweep_outcome, outcome);
    OK(supn_sweep_measure(fits, 1, NULL, NULL, &outcome.value, &error));
    INTACT(outcome);
    CHECK(outcome.value.parameters == 14 && outcome.value.rms > 0);
    supn_sweep_destroy(fits);
}

int main(void) {
    CHECK(*supn_blas_tune() && *supn_version());
    supn_model *model;
    supn_table *table;
    OK(supn_model_load("models/searched.json", &model, &error));
    OK(supn_table_read("table.csv", &table, &error));
    predict(model);
    report_errors();
    compile(model);
    fit(table);
    fit_function();
    sample();
    compare(model, table);
    sweep(table);
    supn_table_destroy(table);
    supn_model_destroy(model);
    return 0;
}
