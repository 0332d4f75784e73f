/* What `supn fit` reaches with nothing but the columns named, on rows that it never saw.

       bench_search [ishigami|borehole|aniso10d]...
       bench_search --table FILE INPUTS OUTPUT    a fifth of the rows, by a hash of their number */
#include "clock.h"
#include "data/metrics.h"
#include "random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/fit.h>
#include <supn/sample.h>

enum { POINTS = 2000, MOST_INPUTS = 8 };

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

static const struct function {
    const char *name;
    double (*evaluate)(const double *x);
    size_t inputs;
    double box[MOST_INPUTS][2];
} functions[] = {
    {"ishigami", ishigami, 3, {{-M_PI, M_PI}, {-M_PI, M_PI}, {-M_PI, M_PI}}},
    {"borehole",
     borehole,
     8,
     {{0.05, 0.15},
      {100, 50000},
      {63070, 115600},
      {990, 1110},
      {63.1, 116},
      {700, 820},
      {1120, 1680},
      {9855, 12045}}},
};

/* A model holds within the box of its training rows, so test rows are drawn `within` those. */
static supn_status tabulate(const struct function *f, const supn_table *within, supn_table **table,
                            supn_error *error) {
    double box[MOST_INPUTS][2];
    memcpy(box, f->box, sizeof box);
    for (size_t i = 0; i < f->inputs && within; i++) {
        const double *x = supn_table_column_values(within, i);
        box[i][0] = box[i][1] = x[0];
        for (size_t k = 1; k < POINTS; k++) {
            box[i][0] = fmin(box[i][0], x[k]);
            box[i][1] = fmax(box[i][1], x[k]);
        }
    }
    static double values[POINTS * (MOST_INPUTS + 1)];
    supn_random random = {within ? 2 : 1};
    for (double *row = values; row < values + POINTS * (f->inputs + 1); row += f->inputs + 1) {
        for (size_t i = 0; i < f->inputs; i++)
            row[i] = supn_random_uniform(&random, box[i][0], box[i][1]);
        row[f->inputs] = f->evaluate(row);
    }
    return supn_table_create(POINTS, f->inputs + 1, values, NULL, f->name, table, error);
}

static supn_status make_tables(const char *name, supn_table *tables[2], supn_error *error) {
    for (size_t k = 0; k < SUPN_LENGTH(functions); k++)
        if (strcmp(name, functions[k].name) == 0) {
            SUPN_TRY(tabulate(&functions[k], NULL, &tables[0], error));
            return tabulate(&functions[k], tables[0], &tables[1], error);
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
    static const char *const all[] = {"ishigami", "borehole", "aniso10d"};
    supn_error error;
    supn_status status = SUPN_OK;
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
            status = measure(make_tables(argc > 1 ? argv[k + 1] : all[k], tables, &error), tables,
                             NULL, NULL, &error);
        }
    }
    if (status != SUPN_OK)
        fprintf(stderr, "%s\n", error.message);
    return status != SUPN_OK;
}
