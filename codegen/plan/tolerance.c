#include "plan/tolerance.h"

#include "emit/writer.h"
#include "metadata.h"
#include "plan/samples.h"
#include "transforms/transforms.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Independent errors add in squares, so one of sqrt(1.01^2 - 1) times another adds 1 % to it. */
static const double UNNOTICED = 0.14;
/* Held-out levels leave gaps twice as wide as the table's own, so the recorded error overstates the
   true one: by 4 if it falls like a straight line's, and by 16 like a cubic's. The first factor is
   allowed for here. The rest is about what a worst-case bound exceeds the rms error by. The
   training error is no better guide, since a spline through the rows has none. */
static const double GAP_FACTOR = 4;

/* The standard deviation of the transformed output q, which the recorded rms error is divided by. A
   fit makes it the output's scale. The model's own over the box is taken if that is less, as it may
   be in a model from elsewhere. */
static double spread_of(const plan *p, size_t q) {
    const size_t outputs = p->model->output_count;
    const double count = (double)p->random_count;
    double mean = 0, spread = 0;
    for (size_t k = 0; k < p->random_count; k++)
        mean += samples_transformed(p, q, p->meant_y[k * outputs + q]) / count;
    for (size_t k = 0; k < p->random_count; k++)
        spread = hypot(spread, samples_transformed(p, q, p->meant_y[k * outputs + q]) - mean);
    return fmin(spread / sqrt(count), fabs(p->model->outputs[q].scale));
}

/* The least change in the transformed output q that changes y by its own size, at any sample. */
static double least_size(const plan *p, size_t q) {
    double least = INFINITY;
    for (size_t k = 0; k < p->sample_count; k++) {
        const double y = p->meant_y[k * p->model->output_count + q];
        const double stretch = transform_output_stretch(&p->model->outputs[q], y);
        least = fmin(least, fabs(y) / fmax(stretch, DBL_MIN));
    }
    return least;
}

double tolerance_unnoticed(const plan *p, size_t q) {
    const supn_errors errors = supn_metadata_errors(p->model, q);
    const double range = p->ranges[q].high - p->ranges[q].low;
    if (!(errors.rms > 0 && isfinite(errors.rms) && range > 0))
        return 0;
    double own = fmin(errors.rms * spread_of(p, q), range);
    /* A model that was fitted to a relative error keeps that too, where its values are small. */
    const char *metric = supn_metadata_provenance(p->model).metric;
    if (metric && strcmp(metric, supn_metric_name(SUPN_METRIC_RELATIVE)) == 0)
        own = fmin(own, fmax(errors.relative, 0) * least_size(p, q));
    double overstated = supn_metadata_error_basis(p->model).by_levels ? GAP_FACTOR : 1;
    const double refinement = supn_metadata_interpolation(p->model, q).refinement;
    if (refinement > 0) /* the fit's own estimate, which is cautious */
        overstated = fmax(overstated, 1 / refinement);
    return UNNOTICED * own / overstated / range;
}

static void settle_by_own_error(plan *p) {
    supn_compile_options *options = ARENA_NEW(p->arena, 1, supn_compile_options);
    *options = *p->options;
    for (size_t q = 0; q < p->model->output_count; q++) {
        p->tolerances[q] = tolerance_unnoticed(p, q);
        p->allowed[q] = p->tolerances[q] * (p->ranges[q].high - p->ranges[q].low);
        options->tolerance = fmax(options->tolerance, p->tolerances[q]);
        if (!isnan(supn_metadata_errors(p->model, q).rms))
            continue;
        const char *lack = arena_printf(
            p->arena,
            "records no error for %s, so --tolerance auto spends nothing there; give a number",
            supn_metadata_has_errors(p->model) ? text_quoted(p->arena, p->model->outputs[q].name)
                                               : "any output");
        if (options->scheme == SUPN_SCHEME_TABLE)
            arena_fail(p->arena, SUPN_ERROR_INPUT, "the model %s, which the table scheme needs",
                       lack);
        plan_note(p, "The model %s instead.", lack);
    }
    p->options = options;
}

void tolerance_settle(plan *p) {
    const size_t outputs = p->model->output_count;
    p->tolerances = ARENA_NEW(p->arena, outputs, double);
    p->allowed = ARENA_NEW(p->arena, outputs, double);
    if (p->options->auto_tolerance) {
        settle_by_own_error(p);
        return;
    }
    /* A sampled range is never too wide, so these are safe. */
    for (size_t q = 0; q < outputs; q++) {
        p->tolerances[q] = p->options->tolerance;
        p->allowed[q] = transform_compiler_for(p->model->outputs[q].transform)
                            ->allowance(p->ranges[q], p->tolerances[q]);
    }
}
