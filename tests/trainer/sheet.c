#include "sheet.h"

#include "fit/fitting.h"

#include <stdlib.h>
#include <string.h>
#include <supn/inspect.h>

static const double EFFORT = 0.02;

void sheet_add(sheet *self, const double *row) {
    const size_t columns = self->inputs + 1;
    cr_assert_leq((self->rows + 1) * columns, SHEET_MOST_CELLS);
    memcpy(self->cells + self->rows++ * columns, row, columns * sizeof *row);
}

sheet sheet_grid(size_t first_levels, size_t second_levels, double (*function)(double, double)) {
    sheet made = {.inputs = 2};
    for (size_t i = 0; i < first_levels; i++)
        for (size_t j = 0; j < second_levels; j++) {
            const double a = (double)i / (first_levels - 1), b = (double)j / (second_levels - 1);
            sheet_add(&made, (double[]){a, b, function(a, b)});
        }
    return made;
}

void sheet_shuffle(sheet *self) {
    const size_t columns = self->inputs + 1;
    supn_random random = {1};
    for (size_t k = 1; k < self->rows; k++) {
        const size_t other = supn_random_next(&random) % (k + 1);
        for (size_t c = 0; c < columns; c++) {
            const double kept = self->cells[k * columns + c];
            self->cells[k * columns + c] = self->cells[other * columns + c];
            self->cells[other * columns + c] = kept;
        }
    }
}

double sheet_round(double x, int digits) {
    return strtod(format("%.*g", digits, x), NULL);
}

static supn_table *make_table(const sheet *self) {
    const char *names[] = {"a", "b", "c", "d", "e", "f", "g", "h"};
    cr_assert_lt(self->inputs, SUPN_LENGTH(names));
    names[self->inputs] = "y";
    supn_table *table;
    ASSERT_OK(
        supn_table_create(self->rows, self->inputs + 1, self->cells, names, "t", &table, &error));
    return table;
}

void sheet_open(const sheet *self, const char *transform, sheet_data *data) {
    data->table = make_table(self);
    const supn_data_options options = {.log = "none", .transform = transform};
    ASSERT_OK(supn_dataset_create(data->table, &options, &data->set, &error));
}

void sheet_close(sheet_data *data) {
    supn_dataset_destroy(&data->set);
    supn_table_destroy(data->table);
}

supn_status sheet_try_fit(const sheet *self, supn_fit_options options, supn_model **model,
                          supn_error *error) {
    supn_table *table = make_table(self);
    options.size = sizeof options;
    options.threads = 1;
    const supn_status status = supn_fit_with_effort(table, &options, EFFORT, model, error);
    supn_table_destroy(table);
    return status;
}

supn_model *sheet_fit(const sheet *self, supn_fit_options options) {
    supn_model *model;
    ASSERT_OK(sheet_try_fit(self, options, &model, &error));
    return model;
}

double model_value(const supn_model *model, const double *x) {
    supn_evaluator *evaluator;
    double y;
    ASSERT_OK(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, &error));
    supn_evaluator_run(evaluator, x, &y, NULL, NULL);
    supn_evaluator_destroy(evaluator);
    return y;
}

const char *model_findings(const supn_model *model, const char *kind) {
    const char *texts = "";
    for (size_t f = 0; f < supn_model_finding_count(model); f++)
        if (strcmp(supn_model_finding_kind(model, f), kind) == 0)
            texts = format("%s%s\n", texts, supn_model_finding_text(model, f));
    return texts;
}
