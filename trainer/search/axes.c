#include "search/axes.h"

#include "message.h"
#include "search/greedy.h"
#include "search/snapshot.h"

#include <math.h>

enum { TRIAL_TERMS = 200, TRIAL_ROWS = 3000 };
static const double LEAST_SPAN = 30, LEAST_GAIN = 1.25, MOST_SHARE = 0.1 /* of the budget */;

static void toggle(supn_dataset *data, size_t i) {
    supn_input *input = &data->model->inputs[i];
    const supn_input before = *input;
    input->transform =
        before.transform == SUPN_TRANSFORM_LOG ? SUPN_TRANSFORM_NONE : SUPN_TRANSFORM_LOG;
    const supn_row_list *lists[] = {&data->training_rows, &data->validation_rows, &data->test_rows};
    supn_samples *samples[] = {&data->training, &data->validation, &data->test};
    for (size_t s = 0; s < SUPN_LENGTH(samples); s++)
        for (size_t k = 0; k < samples[s]->rows; k++)
            samples[s]->t[i * samples[s]->rows + k] =
                supn_input_to_unit(input, supn_rows_value(lists[s], i, k));
}

/* A few validation rows at the sparse end of an axis swamp that error, so trials of one size are
   told apart by their training error, and the validation error only has a veto. */
typedef struct outcome {
    double training, validation;
} outcome;

static supn_status run_trial(const supn_search *pattern, outcome *result, supn_error *error) {
    supn_search trial = *pattern;
    supn_request exact = *pattern->options;
    exact.tolerance = 0;
    trial.options = &exact;
    supn_status status = supn_search_prepare(&trial, error);
    if (status == SUPN_OK)
        status = supn_greedy_run(&trial, (supn_greedy_limits){TRIAL_TERMS, TRIAL_ROWS, MOST_SHARE},
                                 error);
    if (status == SUPN_OK)
        *result = (outcome){
            fmax(trial.pool.candidates[trial.pool.count - 1].training, SUPN_SEARCH_ROUNDING),
            supn_search_level(&trial)};
    supn_search_destroy(&trial);
    return status;
}

supn_status supn_axes_try_logs(supn_dataset *data, const supn_search *pattern, supn_error *error) {
    outcome best = {NAN, NAN};
    for (size_t i = 0;
         i < data->model->input_count && supn_budget_spent(&pattern->budget) < MOST_SHARE; i++) {
        const supn_input *input = &data->model->inputs[i];
        if (data->roles.columns[i].prescribed || input->transform == SUPN_TRANSFORM_LOG ||
            input->min <= 0 || input->max < LEAST_SPAN * input->min)
            continue;
        if (isnan(best.training))
            SUPN_TRY(run_trial(pattern, &best, error));
        outcome logged = {NAN, NAN};
        toggle(data, i);
        SUPN_TRY(run_trial(pattern, &logged, error));
        if (LEAST_GAIN * logged.training < best.training &&
            logged.validation < LEAST_GAIN * best.validation) {
            best = logged;
            supn_message(&pattern->options->reporter, SUPN_FIT_NOTE,
                         "log:     %s too, which fits better that way", input->name);
        } else {
            toggle(data, i);
        }
    }
    return SUPN_OK;
}

void supn_axes_save(const supn_model *model, supn_checkpoint *checkpoint) {
    for (size_t i = 0; i < model->input_count; i++)
        SUPN_TRANSFER(checkpoint, model->inputs[i].transform);
}

void supn_axes_load(supn_dataset *data, supn_checkpoint *checkpoint) {
    for (size_t i = 0; i < data->model->input_count; i++) {
        supn_input saved = data->model->inputs[i];
        SUPN_TRANSFER(checkpoint, saved.transform);
        if (saved.transform != data->model->inputs[i].transform)
            toggle(data, i);
    }
}
