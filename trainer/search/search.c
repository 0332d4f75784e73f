#include "search/search.h"

#include "search/judge.h"
#include "search/measure.h"

#include <math.h>
#include <stdlib.h>

void supn_search_trace(const supn_search *search, const supn_contest *contest, const char *format,
                       ...) {
    if (!search->request.reporter.trace)
        return;
    supn_text line = {0};
    va_list arguments;
    va_start(arguments, format);
    supn_text_vprintf(&line, format, arguments);
    va_end(arguments);
    supn_message(&search->request.reporter, SUPN_FIT_TRACE, "trace:   %s%s: %s",
                 search->data->model->outputs[contest->first].name,
                 contest->outputs > 1 ? " and others" : "",
                 line.failed ? "out of memory" : line.data);
    free(line.data);
}

static supn_status open_contests(supn_search *search, supn_error *error) {
    const size_t outputs = search->data->model->output_count;
    const size_t count =
        supn_request_is_one_part(&search->request) ? 1 : (size_t)fmin(outputs, MOST_CONTESTS);
    search->contests = calloc(count, sizeof *search->contests);
    if (!search->contests)
        return SUPN_FAIL_MEMORY(error);
    for (; search->contest_count < count; search->contest_count++) {
        const size_t c = search->contest_count, first = c * outputs / count;
        supn_contest *contest = &search->contests[c];
        *contest =
            (supn_contest){first, (c + 1) * outputs / count - first, .folds = search->folds.count,
                           .candidate_count = 1,
                           .candidates = calloc(MOST_CANDIDATES, sizeof *contest->candidates)};
        if (!contest->candidates)
            return SUPN_FAIL_MEMORY(error);
    }
    return SUPN_OK;
}

static supn_status prepare_fold(const supn_search *search, supn_fold *fold, supn_error *error) {
    SUPN_TRY(supn_fold_scale(fold, search->data, true, error));
    return supn_fold_probe(fold, search->data, error);
}

/* Scales the folds under the final transforms, and judges the table itself on them. */
static supn_status prepare_folds(supn_search *search, supn_error *error) {
    supn_folds *folds = &search->folds;
    search->has_splines = search->request.kinds & SUPN_KIND_SPLINE;
    for (size_t f = 0; f < folds->count + folds->has_whole; f++) {
        supn_fold *fold = f < folds->count ? &folds->of[f] : &folds->whole;
        SUPN_TRY(prepare_fold(search, fold, error));
        search->has_splines &= fold->has_splines;
    }
    if (search->request.kinds == SUPN_KIND_SPLINE && !search->has_splines)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: a spline needs rows on a grid of at most %d inputs and %d nodes, of "
                         "which they occupy well over a quarter",
                         supn_table_origin(search->data->roles.columns->table),
                         SUPN_SPLINE_MAX_INPUTS, SUPN_MAX_PARAMETERS);
    for (supn_contest *contest = search->contests;
         contest < search->contests + search->contest_count && search->has_splines; contest++) {
        supn_candidate *table = contest->candidates;
        double work = 0;
        for (size_t f = 0; f < folds->count; f++)
            SUPN_TRY(supn_judge_member(search, contest, &folds->of[f], NULL, table->tallies[f],
                                       &work, error));
        search->budget.counted += supn_budget_operations(work);
        supn_search_trace(search, contest, "interpolation: linear %.2e, cubic %.2e",
                          supn_judge_error(search, contest, table, SUPN_CORRECTED_LINEAR),
                          supn_judge_error(search, contest, table, SUPN_CORRECTED_CUBIC));
    }
    return SUPN_OK;
}

static void announce_folds(const supn_search *search) {
    const supn_folds *folds = &search->folds;
    size_t by_levels = 0;
    for (size_t f = 0; f < folds->count; f++)
        by_levels += folds->of[f].by_levels;
    const char *held = search->data->options.validation ? "the validation table"
                       : by_levels == 0                 ? "rows drawn at random"
                       : by_levels == folds->count      ? "whole levels"
                                                        : "whole levels, and rows drawn at random";
    if (!folds->unchecked)
        supn_message(&search->request.reporter, SUPN_FIT_NOTE,
                     "rows:    %zu, in %zu fold%s; held out: %s", search->data->rows.count,
                     folds->count, folds->count == 1 ? "" : "s", held);
}

supn_status supn_search_run(supn_search *search, const supn_request *request, supn_dataset *data,
                            supn_error *error) {
    *search = (supn_search){.request = *request, .data = data};
    supn_budget_start(&search->budget, &search->request);
    SUPN_TRY(supn_folds_deal(data, &search->folds, error));
    /* Among many terms, one would fit a few rows by chance, and no held row would show it. */
    if (search->folds.unchecked && request->size.index_set == SUPN_FIT_INDEX_SET_AUTO)
        search->request.size.index_set = SUPN_FIT_INDEX_SET_TOTAL;
    announce_folds(search);
    SUPN_TRY(open_contests(search, error));
    SUPN_TRY(supn_search_try_transforms(search, error));
    SUPN_TRY(prepare_folds(search, error));
    SUPN_TRY(supn_measure_prepare(search, error));

    supn_budget_allow(&search->budget, RACE_END);
    SUPN_TRY(supn_search_race(search, error));
    const bool out_of_time = search->cut_short || supn_budget_spent(&search->budget) >= RACE_END;
    search->run.stop = out_of_time ? SUPN_STOP_TIME : SUPN_STOP_CONVERGED;

    for (size_t c = 0; c < search->contest_count; c++)
        SUPN_TRY(supn_search_blend(search, &search->contests[c], error));
    return SUPN_OK;
}

void supn_search_destroy(supn_search *search) {
    for (size_t c = 0; c < search->contest_count; c++) {
        supn_contest *contest = &search->contests[c];
        for (size_t k = 0; k < contest->candidate_count; k++)
            for (size_t f = 0; f < MOST_FOLDS; f++)
                supn_member_destroy(&contest->candidates[k].members[f]);
        free(contest->candidates);
    }
    free(search->contests);
    supn_samples_destroy(&search->points);
    supn_folds_destroy(&search->folds);
}
