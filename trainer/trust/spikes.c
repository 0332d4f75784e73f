#include "trust/spikes.h"

#include "data/probes.h"
#include "message.h"
#include "trust/findings.h"
#include "trust/residuals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROUNDS = 4, ITERATIONS_PER_ROUND = 25 };

/* In the validation rows' mean square error, which flatters the iterate that they chose. */
static const double ALLOWED_LOSS = 1.1 * 1.1;

typedef struct verdict {
    size_t spikes;     /* probes at which some output has one */
    double excess;     /* summed over them, in margins */
    double validation; /* mean square error */
} verdict;

typedef struct mending {
    const supn_dataset *data;
    supn_probes probes;
    supn_samples rows; /* the training rows, then the probes */
    double *heights;   /* [probes]: the largest |f - v| of any output, in margins */
    double *kept;      /* [P] */
} mending;

static supn_status judge(mending *self, verdict *result, supn_error *error) {
    const supn_samples *points = &self->probes.points, *validation = &self->data->validation;
    double *between = NULL, *unseen = NULL;
    *result = (verdict){0};
    supn_status status = supn_residuals_of(self->data->model, points, &between, error);
    for (size_t k = 0; status == SUPN_OK && k < points->rows; k++) {
        double height = 0;
        for (size_t at = k; at < points->rows * points->outputs; at += points->rows)
            height = fmax(height, fabs(between[at]) / self->probes.margin[at]);
        self->heights[k] = height;
        result->spikes += height > 1;
        result->excess += fmax(height - 1, 0);
    }
    if (status == SUPN_OK)
        status = supn_residuals_of(self->data->model, validation, &unseen, error);
    for (size_t at = 0; status == SUPN_OK && at < validation->rows * validation->outputs; at++)
        result->validation += validation->weights[at % validation->rows] * unseen[at] * unseen[at];
    free(between);
    free(unseen);
    return status;
}

/* The interpolated values are rough, so the probes must not outweigh the rows: the offenders, once
   back at their margins, cost as much together as the validation error. So would all the rest. */
static void add_probes(mending *self, size_t spikes, double validation) {
    const supn_samples *training = &self->data->training, *points = &self->probes.points;
    const size_t split = training->rows, rows = self->rows.rows;
    for (size_t c = 0; c <= training->inputs + training->outputs; c++) { /* t, v and the weights */
        memcpy(self->rows.t + c * rows, training->t + c * split, split * sizeof(double));
        memcpy(self->rows.t + c * rows + split, points->t + c * points->rows,
               points->rows * sizeof(double));
    }
    double *weights = self->rows.weights, total = 1;
    for (size_t k = 0; k < points->rows; k++) {
        double squares = 0;
        for (size_t q = 0; q < points->outputs; q++)
            squares += pow(self->probes.margin[q * points->rows + k], 2);
        const size_t peers = self->heights[k] > 1 ? spikes : points->rows;
        total += weights[split + k] = fmin(validation / (squares * peers), 0.25 / split);
    }
    for (size_t k = 0; k < rows; k++)
        weights[k] /= total;
}

static supn_status mend(mending *self, const supn_fit_options *options,
                        const supn_trainable *trainable, supn_schedule schedule,
                        supn_error *error) {
    const supn_samples *training = &self->data->training;
    supn_part *part = self->data->model->parts;
    const size_t bytes = supn_part_parameter_count(part) * sizeof(double);
    SUPN_TRY(supn_probes_create(training, &self->probes, error));
    self->heights = calloc(self->probes.points.rows + 1, sizeof *self->heights);
    self->kept = malloc(bytes);
    if (!self->heights || !self->kept)
        return SUPN_FAIL_MEMORY(error);
    verdict first;
    SUPN_TRY(judge(self, &first, error));
    if (!first.spikes)
        return SUPN_OK;

    SUPN_TRY(supn_samples_create(training->rows + self->probes.points.rows, training->inputs,
                                 training->outputs, &self->rows, error));
    const supn_problem problem = {
        .trainable = trainable, .shape = &part->shape, .training = &self->rows};
    schedule.iterations = ITERATIONS_PER_ROUND;
    schedule.seconds /= ROUNDS;
    schedule.observe = NULL;
    memcpy(self->kept, part->parameters, bytes);
    verdict now = first, best = first;
    for (int round = 0; round < ROUNDS && best.spikes; round++) {
        supn_run run;
        add_probes(self, now.spikes, first.validation);
        SUPN_TRY(supn_train(&problem, &schedule, part->parameters, &run, error));
        SUPN_TRY(judge(self, &now, error));
        if (now.excess < best.excess && now.validation <= ALLOWED_LOSS * first.validation) {
            best = now;
            memcpy(self->kept, part->parameters, bytes);
        }
    }
    memcpy(part->parameters, self->kept, bytes);
    if (best.excess < first.excess)
        supn_message(options, SUPN_FIT_NOTE,
                     "spikes:  at %zu points between the rows; %zu after smoothing", first.spikes,
                     best.spikes);
    return SUPN_OK;
}

supn_status supn_spikes_suppress(const supn_dataset *data, const supn_fit_options *options,
                                 const supn_trainable *trainable, const supn_schedule *schedule,
                                 supn_error *error) {
    mending self = {.data = data};
    const supn_status status = mend(&self, options, trainable, *schedule, error);
    supn_probes_destroy(&self.probes);
    supn_samples_destroy(&self.rows);
    free(self.heights);
    free(self.kept);
    return status;
}

static supn_status report_output(supn_model *model, const supn_fit_options *options,
                                 const supn_probes *probes, const double *residuals, size_t q,
                                 supn_error *error) {
    const size_t rows = probes->points.rows;
    const double *r = residuals + q * rows, *margin = probes->margin + q * rows;
    size_t count = 0, worst = 0;
    for (size_t k = 0; k < rows; k++) {
        count += fabs(r[k]) > margin[k];
        worst = fabs(r[k]) - margin[k] > fabs(r[worst]) - margin[worst] ? k : worst;
    }
    if (!count)
        return SUPN_OK;
    const supn_output *output = &model->outputs[q];
    const double v = probes->points.v[q * rows + worst];
    supn_text text = {0};
    supn_text_printf(&text,
                     "'%s' has a spike at %zu of %zu points between the rows. It is %.4g, where "
                     "the rows suggest %.4g, at",
                     output->name, count, rows, supn_output_from_unit(output, v - r[worst]),
                     supn_output_from_unit(output, v));
    for (size_t i = 0; i < model->input_count; i++)
        supn_text_printf(
            &text, "%s %s = %.5g", i ? "," : "", model->inputs[i].name,
            supn_input_from_unit(&model->inputs[i], probes->points.t[i * rows + worst]));
    supn_text_puts(&text, ". Add rows there, or try another size");
    return supn_finding_add(model, options, "spike", &text, error);
}

supn_status supn_spikes_report(const supn_dataset *data, const supn_fit_options *options,
                               supn_error *error) {
    supn_probes probes;
    double *residuals = NULL;
    supn_status status = supn_probes_create(&data->training, &probes, error);
    if (status == SUPN_OK)
        status = supn_residuals_of(data->model, &probes.points, &residuals, error);
    for (size_t q = 0; status == SUPN_OK && q < data->model->output_count; q++)
        status = report_output(data->model, options, &probes, residuals, q, error);
    free(residuals);
    supn_probes_destroy(&probes);
    return status;
}
