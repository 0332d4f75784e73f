/* options -> points in [-1, 1]^D -> the user's box -> a table */
#include "box.h"
#include "choice.h"
#include "designs/design.h"
#include "designs/targets.h"
#include "model.h"
#include "spelling.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/choices.h>

static const supn_sample_options defaults = {.size = sizeof defaults};

typedef struct sampling {
    supn_sample_options options;
    supn_points points;
    const char *names[SUPN_MAX_INPUTS + 2];
    char numbered[SUPN_MAX_INPUTS][24];
    char *given_names;
    supn_input box[SUPN_MAX_INPUTS];
} sampling;

void supn_sample_options_init(supn_sample_options *options, size_t size) {
    supn_options_export(options, size, &defaults, sizeof defaults);
}

static const char *const split_names[] = {"train", "validation", "test"};

const char *supn_sample_split_name(size_t position) {
    return position < SUPN_LENGTH(split_names) ? split_names[position] : NULL;
}

static supn_status refuse_target(const char *name, supn_error *error) {
    supn_suggestion suggestion = {.typed = name, .typed_length = strlen(name)};
    for (size_t i = 0; supn_sample_target(i); i++)
        supn_suggestion_offer(&suggestion, supn_sample_target(i), strlen(supn_sample_target(i)));
    if (suggestion.best)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "unknown target '%s'; did you mean '%s'?",
                         name, suggestion.best);
    return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "unknown target '%s'", name);
}

supn_status supn_design_complete(supn_sample_options *options, size_t *inputs, supn_error *error) {
    static const struct {
        const char *grid;
        size_t counts[3]; /* for one, two and more inputs */
        size_t skip;      /* the Halton points that earlier splits take */
    } splits[] = {{"gauss-legendre", {2000, 200 * 200, SUPN_PAPER_HALTON_POINTS}, 0},
                  {"equidistant", {3001, 130 * 130, 200000}, SUPN_PAPER_HALTON_POINTS},
                  {"equidistant", {17001, 450 * 450, 200000}, SUPN_PAPER_HALTON_POINTS + 200000}};
    const supn_target *target = options->target ? supn_target_find(options->target) : NULL;
    if (options->target && !target)
        return refuse_target(options->target, error);
    if (!target && !(options->domain_count && options->count))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "give a domain and a count, or a target");
    if (!target && options->split)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "only a target has splits");
    *inputs = target ? target->inputs : options->domain_count;

    size_t s = 0;
    SUPN_TRY(
        supn_choose("split", options->split, split_names, SUPN_LENGTH(split_names), &s, error));
    if (!options->design)
        options->design = *inputs <= 2 ? splits[s].grid : "halton";
    if (!options->count)
        options->count = splits[s].counts[*inputs <= 2 ? *inputs - 1 : 2];
    if (options->skip && strcmp(options->design, "halton") != 0)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "only a halton design can skip points");
    options->skip += splits[s].skip;
    options->seed ^= (uint64_t)s << 62; /* random splits share no points either */
    return SUPN_OK;
}

static supn_status name_columns(sampling *job, supn_error *error) {
    const size_t inputs = job->points.inputs;
    job->names[0] = "weight";
    job->names[inputs + 1] = "y";
    for (size_t i = 0; i < inputs; i++) {
        snprintf(job->numbered[i], sizeof *job->numbered, "x%zu", i + 1);
        job->names[1 + i] = inputs > 1 ? job->numbered[i] : "x";
    }
    if (!job->options.names)
        return SUPN_OK;
    char *rest = job->given_names = strdup(job->options.names);
    if (!rest)
        return SUPN_FAIL_MEMORY(error);
    for (size_t i = 1; i <= inputs; i++) {
        job->names[i] = strsep(&rest, ",");
        if (!job->names[i] || !*job->names[i] || (i == inputs && rest))
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                             "'%s' is not a name for each of %zu inputs", job->options.names,
                             inputs);
    }
    for (size_t c = 1; c < job->points.columns; c++)
        for (size_t before = 0; before < c; before++)
            if (strcmp(job->names[c], job->names[before]) == 0)
                return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "two columns would be named '%s'",
                                 job->names[c]);
    return SUPN_OK;
}

/* Resolves the selection against a table of just the inputs, so that 1 is the first input. */
static supn_status mark_logs(sampling *job, supn_error *error) {
    const double row[SUPN_MAX_INPUTS] = {0.5};
    size_t columns[SUPN_MAX_INPUTS], count = 0;
    supn_table *inputs;
    if (!job->options.log || strcmp(job->options.log, "none") == 0)
        return SUPN_OK;
    SUPN_TRY(supn_table_create(1, job->points.inputs, row, job->names + 1, "the design", &inputs,
                               error));
    const supn_status status = supn_table_select(inputs, job->options.log, columns, &count, error);
    supn_table_destroy(inputs);
    for (size_t i = 0; status == SUPN_OK && i < count; i++)
        job->box[columns[i]].transform = SUPN_TRANSFORM_LOG;
    return status;
}

static supn_status set_box(sampling *job, supn_error *error) {
    const supn_sample_options *options = &job->options;
    SUPN_TRY(
        supn_box_check_count(options->domain, options->domain_count, job->points.inputs, error));
    SUPN_TRY(mark_logs(job, error));
    for (size_t i = 0; i < job->points.inputs; i++) {
        supn_input *input = &job->box[i];
        input->min = options->domain_count ? options->domain[2 * i] : -1;
        input->max = options->domain_count ? options->domain[2 * i + 1] : 1;
        SUPN_TRY(supn_box_check_range((const double[]){input->min, input->max}, input->transform,
                                      job->names[1 + i], error));
    }
    return SUPN_OK;
}

/* Rounding must not carry a point over a face of the box, nor off it. */
static double place(const supn_input *input, double t) {
    if (fabs(t) == 1)
        return t < 0 ? input->min : input->max;
    return fmin(fmax(supn_input_from_unit(input, t), input->min), input->max);
}

static supn_status tabulate(sampling *job, supn_table **table, supn_error *error) {
    supn_sample_options *options = &job->options;
    supn_points *points = &job->points;
    const supn_design *design;
    SUPN_TRY(supn_design_complete(options, &points->inputs, error));
    SUPN_TRY(supn_design_find(options->design, &design, error));
    if (points->inputs > SUPN_MAX_INPUTS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "%zu inputs are more than the limit of %d",
                         points->inputs, SUPN_MAX_INPUTS);
    const supn_target *target = options->target ? supn_target_find(options->target) : NULL;
    points->columns = 1 + points->inputs + (target != NULL);
    points->skip = options->skip;
    /* The seed is hashed, so that a fit with the same seed does not draw the same numbers. */
    points->random.state = supn_random_next(&(supn_random){options->seed});
    SUPN_TRY(name_columns(job, error));
    SUPN_TRY(set_box(job, error));
    SUPN_TRY(supn_design_place(design, options->count, points, error));
    for (size_t k = 0; k < points->rows; k++) {
        double *x = points->values + k * points->columns + 1;
        for (size_t i = 0; options->domain_count && i < points->inputs; i++)
            x[i] = place(&job->box[i], x[i]);
        if (target)
            x[points->inputs] = target->evaluate(x);
    }
    return supn_table_create(points->rows, points->columns, points->values, job->names,
                             target ? target->name : design->name, table, error);
}

supn_status supn_sample(const supn_sample_options *options, supn_table **table, supn_error *error) {
    sampling job = {.options = defaults};
    *table = NULL;
    SUPN_TRY(supn_options_adopt(&job.options, sizeof job.options, options, error));
    const supn_status status = tabulate(&job, table, error);
    free(job.points.values);
    free(job.given_names);
    return status;
}
