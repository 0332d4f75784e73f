/* What `supn fit` reaches with nothing but the columns named, on rows that it never saw.

       bench_search [--rows N] [ishigami|borehole|front5d|aniso10d]...
       bench_search --table FILE INPUTS OUTPUT    a fifth of the rows, by a hash of their number

   `--rows` sets how many random points the first three are fitted to. */
#include "clock.h"
#include "data/metrics.h"
#include "random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>
#include <supn/sample.h>

enum { TEST_POINTS = 2000, MOST_INPUTS = 8 };

static double ishigami(const double *x) {
    return sin(x[0]) * (1 + 0.1 * pow(x[2], 4)) + 7 * pow(sin(x[1]), 2);
}

/* The flow through a borehole: radii, transmissivities and heads above and below, length, and
   conductivity. */
static double borehole(const double *x) {
    const double spread = log(x[1] / x[0]);
    return 2 * M_PI * x[2] * (x[3] - x[5]) /
           (spread * (1 + 2 * x[6] * x[2] / (spread * x[0] * x[0] * x[7]) + x[2] / x[4]));
}

/* A smooth term in three inputs, and a curved front in two more. */
static double front5d(const double *x) {
    return exp(-3 * x[0] * x[1]) * sin(4 * x[2]) + tanh(10 * (x[3] - x[4] * x[4]));
}

static const struct function {
    const char *name;
    double (*evaluate)(const double *x);
    size_t inputs, rows;
    double box[MOST_INPUTS][2];
} functions[] = {
    {"ishigami", ishigami, 3, 2000, {{-M_PI, M_PI}, {-M_PI, M_PI}, {-M_PI, M_PI}}},
    {"borehole",
     borehole,
     8,
     2000,
     {{0.05, 0.15},
      {100, 50000},
      {63070, 115600},
      {990, 1110},
      {63.1, 116},
      {700, 820},
      {1120, 1680},
      {9855, 12045}}},
    {"front5d", front5d, 5, 20000, {{0, 1}, {0, 1}, {0, 1}, {0, 1}, {0, 1}}},
};

/* Random points of the function's whole range. */
static supn_status tabulate(const struct function *f, size_t rows, uint64_t seed,
                            supn_table **table, supn_error *error) {
    const size_t columns = f->inputs + 1;
    double *values = calloc(rows, columns * sizeof *values);
    if (!values)
        return SUPN_FAIL_MEMORY(error);
    supn_random random = {seed};
    for (double *row = values; row < values + rows * columns; row += columns) {
        for (size_t i = 0; i < f->inputs; i++)
            row[i] = supn_random_uniform(&random, f->box[i][0], f->box[i][1]);
        row[f->inputs] = f->evaluate(row);
    }
    const supn_status status =
        supn_table_create(rows, columns, values, NULL, f->name, table, error);
    free(values);
    return status;
}

/* With 0 rows, the function has its usual count. */
static supn_status make_tables(const char *name, size_t rows, supn_table *tables[2],
                               supn_error *error) {
    for (const struct function *f = functions; f < functions + SUPN_LENGTH(functions); f++)
        if (strcmp(name, f->name) == 0) {
            SUPN_TRY(tabulate(f, rows ? rows : f->rows, 1, &tables[0], error));
            return tabulate(f, TEST_POINTS, 2, &tables[1], error);
        }
    supn_sample_options options;
    supn_sample_options_init(&options, sizeof options);
    options.target = name;
    SUPN_TRY(supn_sample(&options, &tables[0], error));
    options.split = "test";
    return supn_sample(&options, &tables[1], error);
}

static supn_status split(const supn_table *whole, supn_table *tables[2], supn_error *error) {
    const size_t rows = supn_table_row_count(whole), columns = supn_table_column_count(whole);
    double *values = calloc(rows * columns, sizeof *values);
    supn_status status = values ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    for (int test = 0; test < 2 && status == SUPN_OK; test++) {
        size_t count = 0;
        for (size_t k = 0; k < rows; k++) {
            if (((uint32_t)((k + 1) * 2654435761u) < 0x1p32 / 5) != test)
                continue;
            for (size_t c = 0; c < columns; c++)
                values[count * columns + c] = supn_table_column_values(whole, c)[k];
            count++;
        }
        status = supn_table_create(count, columns, values, NULL, supn_table_origin(whole),
                                   &tables[test], error);
    }
    free(values);
    return status;
}

/* Destroys the tables. */
static supn_status measure(supn_status status, supn_table *tables[2], const char *inputs,
                           const char *output, supn_error *error) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.inputs = inputs;
    options.outputs = output;
    supn_model *model = NULL;
    supn_errors errors[SUPN_MAX_OUTPUTS];
    const double began = supn_clock();
    if (status == SUPN_OK)
        status = supn_fit(tables[0], &options, &model, error);
    const double seconds = supn_clock() - began;
    if (status == SUPN_OK)
        status = supn_errors_on_table(model, tables[1], errors, error);
    for (size_t q = 0; status == SUPN_OK && q < model->output_count; q++)
        printf("%s: rms %.2e (it printed %.2e), rel_l2 %.2e, %zu parameters in %zu parts, %.0f s\n",
               supn_table_origin(tables[0]), errors[q].rms,
               supn_model_recorded_error(model, q, "rms"), errors[q].rel_l2,
               supn_model_parameter_count(model), model->part_count, seconds);
    supn_model_destroy(model);
    supn_table_destroy(tables[0]);
    supn_table_destroy(tables[1]);
    return status;
}

int main(int argc, char **argv) {
    static const char *const all[] = {"ishigami", "borehole", "front5d", "aniso10d"};
    supn_error error;
    supn_status status = SUPN_OK;
    size_t rows = 0;
    if (argc > 1 && strcmp(argv[1], "--rows") == 0) {
        char *end = NULL;
        rows = argc > 2 ? strtoul(argv[2], &end, 10) : 0;
        if (rows == 0 || *end) {
            fputs("--rows needs a positive whole number\n", stderr);
            return 2;
        }
        argc -= 2;
        argv += 2;
    }
    supn_blas_tune();
    if (argc == 5 && strcmp(argv[1], "--table") == 0) {
        supn_table *whole = NULL, *tables[2] = {NULL, NULL};
        status = supn_table_read(argv[2], &whole, &error);
        status = measure(status == SUPN_OK ? split(whole, tables, &error) : status, tables, argv[3],
                         argv[4], &error);
        supn_table_destroy(whole);
    } else {
        for (size_t k = 0;
             k < (argc > 1 ? (size_t)argc - 1 : SUPN_LENGTH(all)) && status == SUPN_OK; k++) {
            supn_table *tables[2] = {NULL, NULL};
            status = measure(make_tables(argc > 1 ? argv[k + 1] : all[k], rows, tables, &error),
                             tables, NULL, NULL, &error);
        }
    }
    if (status != SUPN_OK)
        fprintf(stderr, "%s\n", error.message);
    return status != SUPN_OK;
}
