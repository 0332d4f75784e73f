#include "search/stage.h"

#include <math.h>
#include <omp.h>

static bool side_by_side(const supn_search *search, size_t count) {
    return search->backend == &supn_backend_cpu && !search->budget.ranks && count > 1 &&
           2 * count > search->options->threads;
}

static double stage_seconds(const supn_stage *stage) {
    const supn_shape *shape = &stage->network->shape;
    return stage->iterations * supn_budget_iteration(stage->rows, shape->inputs, shape->outputs,
                                                     shape->width, shape->indices.count);
}

double supn_stages_duration(const supn_search *search, const supn_stage *stages, size_t count) {
    const double threads = search->options->threads * supn_ranks_count(search->budget.ranks);
    double total = 0, longest = 0;
    for (size_t s = 0; s < count; s++) {
        /* Threads share the rows, but not the factorisation. */
        const double serial =
            stage_seconds(&(supn_stage){stages[s].network, .iterations = stages[s].iterations});
        const double seconds = stage_seconds(&stages[s]);
        const double useful = fmax(1, fmin(0.9 * threads, stages[s].rows / 256.0));
        total +=
            side_by_side(search, count) ? seconds / threads : serial + (seconds - serial) / useful;
        longest = fmax(longest, seconds);
    }
    return side_by_side(search, count) ? fmax(total, (total + longest) / 2) : total;
}

static bool is_over(const supn_run *run, const double *best, void *budget) {
    (void)run, (void)best;
    return supn_budget_over(budget, omp_get_thread_num() == 0);
}

static supn_status train(supn_search *search, const supn_stage *stage, size_t threads,
                         supn_error *error) {
    supn_candidate *network = stage->network;
    supn_samples rows;
    SUPN_TRY(supn_samples_thin(stage->samples, stage->rows, &rows, error));
    const supn_samples view = supn_candidate_view(network, &rows);
    const supn_problem problem = {network->trainable, &network->shape, &view,
                                  .ridge = network->ridge};
    const supn_schedule schedule = {.optimizer = &supn_optimizer_lm_cautious,
                                    .backend = search->backend,
                                    .threads = threads,
                                    .iterations = stage->iterations,
                                    .observe = is_over,
                                    .context = &search->budget,
                                    .ranks = search->budget.ranks,
                                    .learnt_ridge = stage->keep_prior ? NULL : network->ridge};
    supn_run run;
    const supn_status status = supn_descend(&problem, &schedule, network->parameters, &run, error);
    network->training = run.best.training;
    supn_samples_destroy(&rows);
    return status;
}

supn_status supn_stages_train(supn_search *search, supn_stage *stages, size_t count,
                              supn_error *error) {
    const size_t threads = search->options->threads;
    const bool together = side_by_side(search, count);
    for (size_t first = 0; first < count; first += together ? count : 1) {
        const size_t end = together ? count : first + 1;
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (together)
        for (size_t s = first; s < end; s++) {
            supn_stage *stage = &stages[s];
            stage->status = train(search, stage, together ? 1 : threads, &stage->error);
        }
    }
    search->budget.counted += supn_stages_duration(search, stages, count);
    for (size_t s = 0; s < count; s++) {
        search->run.latest.iteration += stages[s].iterations;
        if (stages[s].status != SUPN_OK)
            return SUPN_FAIL(error, stages[s].status, "%s", stages[s].error.message);
    }
    return SUPN_OK;
}
