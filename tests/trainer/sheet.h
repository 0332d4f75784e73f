/* Small tables for tests, made a row at a time, and what a fit makes of them. */
#ifndef SUPN_TESTS_TRAINER_SHEET_H
#define SUPN_TESTS_TRAINER_SHEET_H

#include "data/dataset.h"
#include "support.h"

#include <supn/fit.h>

enum { SHEET_MOST_CELLS = 8000 };

/* The columns are named a, b, c and so on, but the last is y. */
typedef struct sheet {
    size_t inputs, rows;
    double cells[SHEET_MOST_CELLS];
} sheet;

/* Appends row[inputs + 1]. */
void sheet_add(sheet *self, const double *row);
/* An even grid of [0, 1]^2. */
sheet sheet_grid(size_t first_levels, size_t second_levels, double (*function)(double, double));
void sheet_shuffle(sheet *self);
/* The number as it reads back from so many significant digits. */
double sheet_round(double x, int digits);

/* The table and the data set stay alive until sheet_close. */
typedef struct sheet_data {
    supn_table *table;
    supn_dataset set;
} sheet_data;

void sheet_open(const sheet *self, const char *transform, sheet_data *data);
void sheet_close(sheet_data *data);

/* Fits on one thread. A search gets a small share of its budget. */
supn_status sheet_try_fit(const sheet *self, supn_fit_options options, supn_model **model,
                          supn_error *error);
supn_model *sheet_fit(const sheet *self, supn_fit_options options);
/* The value of a model with one output. */
double model_value(const supn_model *model, const double *x);
/* The texts of the model's findings of one kind, a line for each. */
const char *model_findings(const supn_model *model, const char *kind);

#endif
