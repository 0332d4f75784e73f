/* The split, the probes and the findings, on tables whose faults are planted. */
#include "data/dataset.h"
#include "data/probes.h"
#include "descent/smoothing.h"
#include "families/families.h"
#include "fit/record.h"
#include "optimizers/optimizers.h"
#include "random.h"
#include "support.h"
#include "trust/spikes.h"

#include <math.h>
#include <string.h>

enum { ROWS = 1000 };

/* Rows of a, b and y. */
typedef void row_maker(size_t k, supn_random *random, double *row);

static supn_table *tabulate(row_maker *make, size_t rows, uint64_t seed) {
    double values[ROWS][3];
    supn_random random = {seed};
    for (size_t k = 0; k < rows; k++)
        make(k, &random, values[k]);
    supn_table *table;
    ASSERT_OK(
        supn_table_create(rows, 3, *values, (const char *[]){"a", "b", "y"}, "t", &table, &error));
    return table;
}

static void smooth(size_t k, supn_random *random, double *row) {
    (void)k;
    row[0] = supn_random_uniform(random, -1, 1);
    row[1] = supn_random_uniform(random, -1, 1);
    row[2] = row[0] * row[0] + row[1];
}

/* The noise has a deviation of 0.02. */
static void noisy(size_t k, supn_random *random, double *row) {
    smooth(k, random, row);
    row[2] += 0.02 * sqrt(3) * supn_random_uniform(random, -1, 1);
}

static void repeated(size_t k, supn_random *random, double *row) {
    smooth(k, &(supn_random){k / 4 * 1000}, row);
    row[2] += 0.02 * sqrt(3) * supn_random_uniform(random, -1, 1);
}

static void rounded(size_t k, supn_random *random, double *row) {
    smooth(k, random, row);
    row[2] = round(100 * row[2]) / 100;
}

static void mistyped(size_t k, supn_random *random, double *row) {
    noisy(k, random, row);
    row[2] += k == 122 ? 2 : k == 700 ? -1 : 0;
}

static void banded(size_t k, supn_random *random, double *row) {
    smooth(k, random, row);
    row[1] = row[0] + 0.1 * row[1];
}

/* 250 levels by 4. */
static void grid(size_t k, supn_random *random, double *row) {
    (void)random;
    row[0] = (double)(k % 250);
    row[1] = floor(k / 250.0);
    row[2] = sin(row[0] / 20) + row[1];
}

static void decades(size_t k, supn_random *random, double *row) {
    (void)k;
    row[0] = pow(10, supn_random_uniform(random, 0, 3));
    row[1] = supn_random_uniform(random, 1, 1000);
    row[2] = row[0] * row[0];
}

static supn_model *fit(row_maker *make, size_t rows, int degree, double tolerance) {
    supn_table *table = tabulate(make, rows, 1);
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.family = "poly";
    options.degree = degree;
    options.tolerance = tolerance;
    options.threads = 1;
    supn_model *model;
    ASSERT_OK(supn_fit(table, &options, &model, &error));
    supn_table_destroy(table);
    return model;
}

static void expect_finding(supn_model *model, const char *words) {
    char *findings = json_dumps(json_object_get(model->metadata, "findings"), 0);
    cr_expect(words ? findings && strstr(findings, words) : !findings, "%s",
              findings ? findings : "no findings");
    free(findings);
    supn_model_destroy(model);
}

Test(trust, a_point_is_on_one_side_of_the_split) {
    supn_table *table = tabulate(repeated, ROWS, 1);
    supn_dataset data;
    supn_samples all;
    ASSERT_OK(supn_dataset_create(table, &(supn_data_options){0}, &data, &error));
    ASSERT_OK(supn_dataset_samples(&data, &data.rows, &all, &error));
    cr_assert_eq(all.rows, ROWS);
    const supn_row_list *sides[] = {&data.training_rows, &data.validation_rows, &data.test_rows};
    size_t side_of[ROWS];
    for (size_t s = 0; s < 3; s++) {
        cr_assert_float_eq((double)sides[s]->count / ROWS, s ? 0.14 : 0.72, 0.02);
        for (size_t k = 0; k < sides[s]->count; k++)
            side_of[sides[s]->rows[k]] = s;
    }
    for (size_t k = 0; k < ROWS; k++)
        cr_assert_eq(side_of[k], side_of[k - k % 4]);
    supn_samples_destroy(&all);
    supn_dataset_destroy(&data);
    supn_table_destroy(table);
}

Test(trust, probes_reach_every_gap_of_a_grid_and_pass_the_true_function) {
    supn_table *table = tabulate(grid, ROWS, 1);
    supn_dataset data;
    supn_probes probes;
    ASSERT_OK(supn_dataset_create(table, &(supn_data_options){0}, &data, &error));
    ASSERT_OK(supn_probes_create(&data.training, &probes, &error));
    size_t in_gap[3] = {0};
    for (size_t k = 0; k < probes.points.rows; k++) {
        const double a = supn_input_from_unit(&data.model->inputs[0], probes.points.t[k]);
        const double b =
            supn_input_from_unit(&data.model->inputs[1], probes.points.t[probes.points.rows + k]);
        const double truth = supn_output_to_unit(data.model->outputs, sin(a / 20) + b);
        cr_assert(fabs(truth - probes.points.v[k]) < probes.margin[k]);
        if (fabs(b - round(b)) > 0.3)
            in_gap[(int)b]++;
    }
    cr_assert(in_gap[0] > 100 && in_gap[1] > 100 && in_gap[2] > 100);
    supn_probes_destroy(&probes);
    supn_dataset_destroy(&data);
    supn_table_destroy(table);
}

Test(trust, finds_planted_faults_and_no_others) {
    expect_finding(fit(smooth, ROWS, 2, 1e-9), NULL);
    expect_finding(fit(noisy, ROWS, 2, 0.1), NULL);
    expect_finding(fit(mistyped, ROWS, 2, 0), "t:123: 'y' looks like an outlier");
    expect_finding(fit(mistyped, ROWS, 2, 0), "so does line 701");
    expect_finding(fit(banded, ROWS, 2, 0), "of the box of 'a' and 'b'");
    expect_finding(fit(noisy, 130, 12, 0), "'y' has a spike");
    expect_finding(fit(smooth, 12, 2, 0.1), "cannot be confirmed");
}

Test(trust, measures_the_noise_that_puts_a_tolerance_out_of_reach) {
    const struct {
        row_maker *make;
        const char *source;
        double deviation;
    } cases[] = {{noisy, "neighbours", 0.02},
                 {repeated, "repeats", 0.02},
                 {rounded, "rounding", 0.01 / sqrt(12)}};
    for (size_t i = 0; i < SUPN_LENGTH(cases); i++) {
        supn_model *model = fit(cases[i].make, ROWS, 2, 1e-4);
        const json_t *noise = json_array_get(json_object_get(model->metadata, "noise"), 0);
        const double deviation =
            json_number_value(json_object_get(noise, "rms")) * model->outputs->scale;
        cr_assert_str_eq(json_string_value(json_object_get(noise, "source")), cases[i].source);
        cr_expect_float_eq(deviation / cases[i].deviation, 1, 0.15);
        cr_expect(supn_fit_missed_tolerance(model));
        expect_finding(model, "unreachable");
    }
}

Test(trust, takes_logs_only_where_they_even_the_values_out) {
    supn_model *model = fit(decades, ROWS, 1, 0);
    cr_expect_eq(model->inputs[0].transform, SUPN_TRANSFORM_LOG);
    cr_expect_eq(model->inputs[1].transform, SUPN_TRANSFORM_NONE);
    cr_expect_eq(model->outputs[0].transform, SUPN_TRANSFORM_LOG);
    supn_model_destroy(model);
}

Test(trust, a_model_knows_the_rows_that_it_was_trained_on) {
    supn_model *model = fit(smooth, ROWS, 2, 0);
    for (uint64_t seed = 1; seed <= 2; seed++) {
        supn_table *table = tabulate(smooth, ROWS, seed);
        double rows;
        ASSERT_OK(supn_fit_rows_seen(model, table, &rows, &error));
        cr_expect_float_eq(rows, seed == 1 ? 720 : 0, seed == 1 ? 40 : 0);
        supn_table_destroy(table);
    }
    supn_model_destroy(model);
}

/* Five stations in b, too few for the degree. */
static void stations(size_t k, supn_random *random, double *row) {
    smooth(k, random, row);
    row[1] = (double)(k % 5) / 2 - 1;
    row[2] = row[0] + 0.1 * row[1];
}

static void record_spikes(const supn_dataset *data) {
    supn_findings findings = {0};
    ASSERT_OK(supn_spikes_report(data->model, &data->training, &findings, &error));
    ASSERT_OK(supn_record_findings(data->model, &findings, &data->options.reporter, &error));
    supn_findings_destroy(&findings);
}

/* T_7 - T_1 vanishes at every station, so no row can see it. */
Test(trust, suppresses_a_spike_that_no_row_sees) {
    supn_table *table = tabulate(stations, 200, 1);
    const supn_data_options options = {0};
    supn_dataset data;
    ASSERT_OK(supn_dataset_create(table, &options, &data, &error));
    supn_shape shape = {.inputs = 2, .outputs = 1};
    ASSERT_OK(supn_index_set_create(SUPN_INDEX_RULE_TOTAL, 2, 7, NULL, &shape.indices, &error));
    double c[36] = {0};
    for (size_t m = 0; m < shape.indices.count; m++) {
        const size_t a = shape.indices.degrees[2 * m], b = shape.indices.degrees[2 * m + 1];
        c[m] = a == 0 && b == 1 ? -2 : a == 0 && b == 7 ? 2 : 0;
    }
    ASSERT_OK(supn_model_add_part(data.model, &supn_family_poly, &shape, (size_t[]){0}, c, &error));
    const supn_schedule schedule = {
        .optimizer = &supn_optimizer_lm, .backend = &supn_backend_cpu, .threads = 1};
    record_spikes(&data);
    cr_assert_eq(json_object_del(data.model->metadata, "findings"), 0);
    ASSERT_OK(supn_spikes_suppress(&data, &supn_trainable_poly, &schedule, &error));
    record_spikes(&data);
    cr_assert_null(json_object_get(data.model->metadata, "findings"));
    supn_index_set_destroy(&shape.indices);
    supn_dataset_destroy(&data);
    supn_table_destroy(table);
}
