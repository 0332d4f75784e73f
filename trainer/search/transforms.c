/* Choosing transforms by trial. A trial is a quick fit that stands in for the whole search: the
 * splines of a complete grid, or else a small polynomial. Each column that the user left open tries
 * the transforms that its range admits, and keeps one that does clearly better. */
#include "data/neighbours.h"
#include "data/spread.h"
#include "search/judge.h"
#include "search/stage.h"

#include <math.h>
#include <stdlib.h>

typedef struct trials {
    supn_search *search;
    bool by_splines;
    double errors[MOST_CONTESTS]; /* under the transforms so far; NaN before the first trial */
} trials;

static supn_status try_splines(supn_search *search, supn_contest *contest, double *result,
                               supn_error *error) {
    supn_candidate table = {0};
    double work = 0;
    for (size_t f = 0; f < contest->folds; f++)
        SUPN_TRY(supn_judge_member(search, contest, &search->folds.of[f], NULL, table.tallies[f],
                                   &work, error));
    search->budget.counted += supn_budget_operations(work);
    *result = supn_judge_error(search, contest, &table,
                               supn_judge_best_correction(search, contest, &table));
    return SUPN_OK;
}

/* A few held rows at the sparse end of an input can swamp their error, so the error on the training
 * rows counts as much. */
static supn_status try_polynomial(supn_search *search, const supn_contest *contest, double *result,
                                  supn_error *error) {
    supn_contest single = *contest;
    single.folds = 1;
    supn_candidate trial = {
        .count = 1, .members = {supn_stage_first_member(search, contest, SUPN_LINE_POLYNOMIAL, 0)}};
    const double terms =
        fmin(TRIAL_TERMS, (double)search->folds.of->training.rows / TRIAL_ROWS_PER_TERM);
    supn_stage stage = {&single,
                        &(supn_line){.kind = SUPN_LINE_POLYNOMIAL},
                        search->folds.of,
                        trial.members,
                        terms * contest->outputs,
                        .rows = TRIAL_ROWS,
                        .tallies = trial.tallies[0]};
    const supn_status status = supn_stages_run(search, &stage, 1, error);
    *result = sqrt(fmax(trial.members->training, ROUNDING) *
                   supn_judge_error(search, &single, &trial, SUPN_UNCORRECTED));
    supn_member_destroy(trial.members);
    return status;
}

/* Sets errors[contests], for the contests that the column bears on. */
static supn_status run_trial(const trials *self, size_t column, double *errors, supn_error *error) {
    supn_search *search = self->search;
    const size_t inputs = search->data->roles.inputs;
    search->has_splines = self->by_splines;
    for (size_t f = 0; f < (self->by_splines ? search->folds.count : 1); f++) {
        supn_fold *fold = &search->folds.of[f];
        SUPN_TRY(supn_fold_scale(fold, search->data, self->by_splines, error));
        search->has_splines &= fold->has_splines;
        search->budget.counted +=
            supn_budget_operations(200.0 * fold->training.rows * (inputs + fold->training.outputs));
    }
    for (size_t c = 0; c < search->contest_count; c++) {
        supn_contest *contest = &search->contests[c];
        errors[c] = self->errors[c];
        if (column < inputs || column - inputs == contest->first)
            SUPN_TRY(self->by_splines ? try_splines(search, contest, &errors[c], error)
                                      : try_polynomial(search, contest, &errors[c], error));
    }
    return SUPN_OK;
}

/* The geometric mean of the errors' ratios; infinite if any has clearly risen. */
static double change_of(const trials *self, const double *errors) {
    double logs = 0;
    for (size_t c = 0; c < self->search->contest_count; c++) {
        if (!(errors[c] < TRANSFORM_GAIN * self->errors[c]))
            return INFINITY;
        logs += log(errors[c] / self->errors[c]);
    }
    return exp(logs / self->search->contest_count);
}

static supn_status try_mapping(trials *self, size_t column, supn_mapping mapping,
                               supn_error *error) {
    supn_search *search = self->search;
    const supn_role *role = &search->data->roles.columns[column];
    const supn_mapping before = role->mapping;
    if (mapping.transform == before.transform || supn_budget_spent(&search->budget) > TRIALS_END)
        return SUPN_OK;
    double errors[MOST_CONTESTS] = {0};
    if (isnan(self->errors[0]))
        SUPN_TRY(run_trial(self, 0, self->errors, error));
    double change = INFINITY;
    if (supn_dataset_transform(search->data, column, mapping, NULL) == SUPN_OK) {
        SUPN_TRY(run_trial(self, column, errors, error));
        change = change_of(self, errors);
    }
    /* An output's transform bears on its own contest alone. */
    const bool kept = pow(change, column < search->data->roles.inputs ? 1 : search->contest_count) *
                          TRANSFORM_GAIN * exp(CHANCE_GAIN_ROWS / search->data->rows.count) <
                      1;
    const char *name = supn_transform_name(mapping.transform);
    supn_message(&search->request.reporter, SUPN_FIT_TRACE,
                 "trace:   %s: the transform %s multiplies the error by %.2g, and is %s",
                 role->name, name, change, kept ? "kept" : "dropped");
    if (!kept)
        return supn_dataset_transform(search->data, column, before, error);
    for (size_t c = 0; c < search->contest_count; c++)
        self->errors[c] = errors[c];
    return SUPN_OK;
}

/* The variance of the logarithms of the gaps between the levels, after the mapping. */
static double unevenness(const supn_levels *levels, supn_mapping mapping) {
    double mean = 0, squares = 0;
    for (size_t k = 1; k < levels->count; k++) {
        const double gap = log(supn_mapping_forward(mapping, levels->values[k]) -
                               supn_mapping_forward(mapping, levels->values[k - 1]));
        mean += gap / (levels->count - 1);
        squares += gap * gap / (levels->count - 1);
    }
    return squares - mean * mean;
}

/* A table that is to be matched is interpolated along its own axes, as its user would: in the
 * logarithm where that spaces the levels more evenly. Nothing else is worth its time. */
static supn_status follow_levels(supn_dataset *data, size_t i, supn_error *error) {
    const supn_levels *levels = &data->grid.levels[i];
    const supn_mapping none = {.transform = SUPN_TRANSFORM_NONE},
                       logarithm = {.transform = SUPN_TRANSFORM_LOG};
    const bool evener = data->model->inputs[i].min > 0 && levels->count > 2 &&
                        unevenness(levels, logarithm) < EVENER * unevenness(levels, none);
    return supn_dataset_transform(data, i, evener ? logarithm : none, error);
}

static supn_status try_input(trials *self, size_t i, supn_error *error) {
    const supn_dataset *data = self->search->data;
    const supn_input *input = &data->model->inputs[i];
    const double min = input->min, max = input->max;
    SUPN_TRY(try_mapping(self, i, (supn_mapping){.transform = SUPN_TRANSFORM_NONE}, error));
    if (min > 0 && max >= LEAST_TRIAL_SPAN * min) {
        SUPN_TRY(try_mapping(self, i, (supn_mapping){.transform = SUPN_TRANSFORM_LOG}, error));
        if (supn_transform_reciprocal.admits(min, max))
            SUPN_TRY(try_mapping(self, i, (supn_mapping){.transform = SUPN_TRANSFORM_RECIPROCAL},
                                 error));
    } else if (min == 0) {
        supn_mapping mapping = {.transform = SUPN_TRANSFORM_ASINH};
        SUPN_TRY(supn_spread_scale(&data->roles.columns[i], &mapping.scale, error));
        SUPN_TRY(try_mapping(self, i, mapping, error));
    }
    return SUPN_OK;
}

/* Between a zero or a change of sign and the rows next to it, the table says nothing of the
 * logarithm. So asinh gets a scale above most of the sizes in such rows. `sizes` has room for each
 * row. */
static double scale_near_zeros(const supn_row_tree *tree, const supn_row_list *list, size_t column,
                               double *sizes) {
    size_t count = 0;
    for (size_t k = 0; k < list->count; k += list->count / TRIAL_ROWS + 1) {
        const double y = supn_rows_value(list, column, k);
        supn_neighbours around;
        supn_neighbours_find(tree, k, &around);
        bool borders = false;
        for (size_t n = 0; n < around.count && y != 0; n++)
            borders |= copysign(1, y) * supn_rows_value(list, column, around.of[n].row) <= 0;
        if (borders)
            sizes[count++] = fabs(y);
    }
    supn_order_values(sizes, count);
    return count ? sizes[(size_t)(ASINH_QUANTILE * count)] : 0;
}

static supn_status choose_scale(const supn_dataset *data, size_t column, double *scale,
                                supn_error *error) {
    SUPN_TRY(supn_spread_scale(&data->roles.columns[column], scale, error));
    supn_samples points = {0};
    supn_row_tree tree = {0};
    double *sizes = calloc(data->rows.count, sizeof *sizes);
    supn_status status =
        sizes ? supn_dataset_samples(data, &data->rows, &points, error) : SUPN_FAIL_MEMORY(error);
    if (status == SUPN_OK)
        status = supn_row_tree_create(&points, &tree, error);
    if (status == SUPN_OK)
        *scale = fmax(*scale, scale_near_zeros(&tree, &data->rows, column, sizes));
    supn_row_tree_destroy(&tree);
    supn_samples_destroy(&points);
    free(sizes);
    return status;
}

/* Adds the view of the output under its present transform. */
static void add_view(const supn_search *search, supn_contest *contest) {
    const supn_output *output = &search->data->model->outputs[contest->first];
    contest->views[contest->view_count++] = (supn_view){supn_output_mapping(output), output->scale};
}

/* The transform of a wide, positive output says how its errors count, and is settled. Any other
 * output keeps its errors as they stand, whichever transform fits it best. One that is wide but
 * reaches zero is judged both ways. `mapping` gets the transform to try, if any. */
static supn_status set_views(supn_search *search, supn_contest *contest, supn_mapping *mapping,
                             supn_error *error) {
    supn_dataset *data = search->data;
    const size_t column = data->roles.inputs + contest->first;
    const supn_role *role = &data->roles.columns[column];
    const supn_mapping plain = role->mapping;
    *mapping = plain;
    /* A tolerance bounds the error after the transform, so it must not change under the user. */
    if (contest->outputs > 1 || role->prescribed || plain.transform != SUPN_TRANSFORM_NONE ||
        search->request.tolerance > 0)
        return SUPN_OK;
    double min, max;
    bool wide;
    supn_dataset_range(data, column, &min, &max);
    SUPN_TRY(supn_spread_is_wide(role, &wide, error));
    if (min > 0 && max >= LEAST_TRIAL_SPAN * min) {
        add_view(search, contest);
        mapping->transform = SUPN_TRANSFORM_LOG;
    } else if (wide) {
        add_view(search, contest);
        mapping->transform = SUPN_TRANSFORM_ASINH;
        SUPN_TRY(choose_scale(data, column, &mapping->scale, error));
        SUPN_TRY(supn_dataset_transform(data, column, *mapping, error));
        add_view(search, contest);
        SUPN_TRY(supn_dataset_transform(data, column, plain, error));
    }
    return SUPN_OK;
}

static supn_status try_all(supn_search *search, const supn_mapping *for_outputs,
                           supn_error *error) {
    supn_dataset *data = search->data;
    const size_t inputs = data->roles.inputs;
    const bool match_table = search->request.match_table;
    for (size_t i = 0; i < inputs && match_table; i++)
        if (!data->roles.columns[i].prescribed)
            SUPN_TRY(follow_levels(data, i, error));
    trials self = {search,
                   search->request.kinds & SUPN_KIND_SPLINE && data->grid.holes == 0 &&
                       supn_interpolation_is_possible(&data->grid, data->model->inputs),
                   {NAN}};
    for (size_t c = 0; c < search->contest_count; c++)
        SUPN_TRY(try_mapping(&self, inputs + search->contests[c].first, for_outputs[c], error));
    for (size_t i = 0; i < inputs && !match_table; i++)
        if (!data->roles.columns[i].prescribed && data->grid.levels[i].count != 1 &&
            data->grid.levels[i].count != 2)
            SUPN_TRY(try_input(&self, i, error));
    return SUPN_OK;
}

supn_status supn_search_try_transforms(supn_search *search, supn_error *error) {
    const supn_roles *roles = &search->data->roles;
    supn_mapping for_outputs[MOST_CONTESTS];
    for (size_t c = 0; c < search->contest_count; c++)
        SUPN_TRY(set_views(search, &search->contests[c], &for_outputs[c], error));
    supn_transform before[SUPN_MAX_INPUTS + SUPN_MAX_OUTPUTS] = {0};
    for (size_t c = 0; c < roles->inputs + roles->outputs; c++)
        before[c] = roles->columns[c].mapping.transform;

    if (supn_checkpoint_is_loading(search->request.checkpoint))
        SUPN_TRY(supn_search_transfer_transforms(search, error));
    else if (!search->folds.unchecked)
        SUPN_TRY(try_all(search, for_outputs, error));

    for (size_t c = 0; c < roles->inputs + roles->outputs; c++)
        if (roles->columns[c].mapping.transform != before[c])
            supn_message(&search->request.reporter, SUPN_FIT_NOTE,
                         "trial:   %s fits better with the transform %s", roles->columns[c].name,
                         supn_transform_name(roles->columns[c].mapping.transform));
    /* Without a transform that can see small values, there is no use in judging them. */
    for (supn_contest *contest = search->contests;
         contest < search->contests + search->contest_count; contest++)
        if (search->data->model->outputs[contest->first].transform == SUPN_TRANSFORM_NONE)
            contest->view_count = 0;
    return SUPN_OK;
}
