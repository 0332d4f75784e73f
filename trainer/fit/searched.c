/* A fit whose size is searched for: axes -> search -> parts -> refit. */
#include "fit/fitting.h"
#include "fit/notes.h"
#include "message.h"
#include "search/axes.h"
#include "search/parts.h"

#include <omp.h>

typedef struct job {
    supn_dataset *data;
    supn_search search;
    supn_probes probes;
    supn_samples all;
} job;

static void announce(const supn_fit_options *options, const supn_model *model) {
    const supn_shape *shape = &model->parts->shape;
    const size_t parameters = supn_model_parameter_count(model);
    if (model->part_count == 1)
        supn_message(options, SUPN_FIT_NOTE, "size:    width %zu, %zu terms, %zu parameters",
                     shape->width, shape->indices.count, parameters);
    else
        supn_message(options, SUPN_FIT_NOTE, "size:    %zu parts, %zu parameters",
                     model->part_count, parameters);
}

static supn_status refit(job *j, supn_error *error) {
    supn_dataset *data = j->data;
    size_t rows;
    SUPN_TRY(supn_notes_measure(data, error));
    SUPN_TRY(supn_dataset_all_samples(data, &j->all, error));
    SUPN_TRY(supn_search_refit(&j->search, &j->all, &rows, error));
    if (rows < j->all.rows)
        supn_message(j->search.options, SUPN_FIT_NOTE,
                     "refit:   on a sample of %zu of all %zu rows, for lack of time", rows,
                     j->all.rows);
    data->refitted = true;
    return supn_search_export(&j->search, data->model, error);
}

static supn_status search_and_refit(job *j, supn_error *error) {
    supn_dataset *data = j->data;
    supn_search *search = &j->search;
    if (supn_checkpoint_is_loading(search->checkpoint))
        supn_axes_load(data, search->checkpoint);
    else if (!search->options->log && data->validation.rows)
        SUPN_TRY(supn_axes_try_logs(data, search, error));
    SUPN_TRY(supn_probes_create(&data->training, &j->probes, error));
    SUPN_TRY(supn_search_run(search, error));
    SUPN_TRY(supn_search_export(search, data->model, error));
    announce(search->options, data->model);
    if (data->refittable && !search->budget.interrupted)
        SUPN_TRY(refit(j, error));
    if (search->budget.interrupted)
        search->run.stop = SUPN_STOP_REQUESTED;
    return supn_notes_record(data, search->options, "lm", &search->run, error);
}

supn_status supn_fitting_searched(supn_fitting *fit, supn_error *error) {
    supn_dataset *data = &fit->data;
    job j = {.data = data};
    j.search = (supn_search){.options = &fit->options,
                             .backend = fit->device.backend,
                             .checkpoint = fit->checkpoint,
                             .training = &data->training,
                             .will_refit = data->refittable,
                             .judge = {data->model,
                                       data->validation.rows ? &data->validation : &data->training,
                                       &j.probes, fit->metric}};
    supn_budget_start(&j.search.budget, &fit->options, fit->ranks, fit->began, fit->effort);
    const int threads = omp_get_max_threads();
    omp_set_num_threads(1); /* OpenBLAS's, whose products here are too small to share */
    const supn_status status = search_and_refit(&j, error);
    omp_set_num_threads(threads);
    supn_search_destroy(&j.search);
    supn_probes_destroy(&j.probes);
    supn_samples_destroy(&j.all);
    return status;
}
