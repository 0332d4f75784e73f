/* The method that searches for a size. */
#include "fit/record.h"
#include "search/axes.h"
#include "search/parts.h"

#include <omp.h>
#include <stdlib.h>

typedef struct job {
    supn_request request;
    supn_search search;
    supn_probes probes;
    supn_samples all;
    int threads;
} job;

static supn_status train(supn_fitting *fit, supn_error *error) {
    const supn_specification *spec = &fit->spec;
    supn_dataset *data = &fit->data;
    job *j = fit->state = calloc(1, sizeof *j);
    if (!j)
        return SUPN_FAIL_MEMORY(error);
    j->threads = omp_get_max_threads();
    omp_set_num_threads(1);
    j->request = (supn_request){
        spec->size,         spec->family_given || spec->size.width || spec->size.degree >= 0,
        spec->tolerance,    spec->seconds,
        spec->seed,         spec->threads,
        spec->data.reporter};
    supn_search *search = &j->search;
    *search = (supn_search){.options = &j->request,
                            .backend = fit->device.backend,
                            .checkpoint = fit->checkpoint,
                            .training = &data->training,
                            .will_refit = data->refittable,
                            .judge = {data->model,
                                      data->validation.rows ? &data->validation : &data->training,
                                      &j->probes, spec->metric}};
    supn_budget_start(&search->budget, &j->request, fit->ranks, fit->began, fit->effort);
    if (supn_checkpoint_is_loading(search->checkpoint))
        supn_axes_load(data, search->checkpoint);
    else if (data->validation.rows)
        SUPN_TRY(supn_axes_try_logs(data, search, error));
    SUPN_TRY(supn_probes_create(&data->training, &j->probes, error));
    SUPN_TRY(supn_search_run(search, error));
    return supn_search_export(search, data->model, error);
}

static supn_status refit(supn_fitting *fit, supn_error *error) {
    job *j = fit->state;
    supn_dataset *data = &fit->data;
    size_t rows;
    if (data->refittable && !j->search.budget.interrupted) {
        SUPN_TRY(supn_dataset_samples(data, &data->rows, &j->all, error));
        SUPN_TRY(supn_search_refit(&j->search, &j->all, &rows, error));
        data->refitted = true;
    }
    fit->solver = "lm";
    fit->run = j->search.run;
    if (j->search.budget.interrupted)
        fit->run.stop = SUPN_STOP_REQUESTED;
    return supn_search_export(&j->search, data->model, error);
}

static void destroy(void *state) {
    job *j = state;
    omp_set_num_threads(j->threads);
    supn_search_destroy(&j->search);
    supn_probes_destroy(&j->probes);
    supn_samples_destroy(&j->all);
    free(j);
}

const supn_method supn_method_search = {"search", train, supn_record_errors, refit, destroy};
