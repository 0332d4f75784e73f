#include "single.h"

#include "emit/writer.h"
#include "plan/samples.h"
#include "plan/splines.h"
#include "transforms/transforms.h"

#include <float.h>
#include <math.h>

/* Errors that earn a warning whatever the model's own: values that keep fewer than four of a
   float's seven digits, and derivatives that keep fewer than three. */
static const double LARGE_ERROR = 1e-4, LARGE_DERIVATIVE_ERROR = 1e-3;
/* A cause is named if it alone can give this fraction of the error. */
static const double BLAME = 0.2;
/* The multiply-adds to spend on the reference's gradients, and on interpreted derivatives. */
static const double GRADIENT_WORK = 5e7, DERIVATIVE_WORK = 2e6;

/* The first of the samples that `work` pays for, at `evaluations` of the model each. Those taken
   are the last ones, as the outputs' extremes are among them. */
static size_t first_affordable(const plan *p, double work, size_t evaluations) {
    enum { FEWEST = 8 };
    const size_t cost = (splines_model_reads(p->model) + p->model->output_count) * evaluations;
    return p->sample_count -
           (size_t)fmin(fmax(work / (double)cost, FEWEST), (double)p->sample_count);
}

/* The distance between floats at x, on the side away from zero. */
static double spacing(double x) {
    return ldexp(FLT_EPSILON, ilogb(fmax(fabs(x), FLT_MIN)));
}

/* The size that the errors of output q are relative to: its range, or its magnitude if it is
   constant. */
static double yardstick(const plan *p, size_t q) {
    const interval range = p->ranges[q];
    if (range.high > range.low)
        return range.high - range.low;
    /* An output that saturates is a logarithm, whose errors are relative ones already. */
    const bool is_relative = transform_compiler_for(p->model->outputs[q].transform)->saturates;
    return is_relative || range.low == 0 ? 1 : fabs(range.low);
}

/* The change in output q, at y, for a unit change after its transform. It is never 0. */
static double output_stretch(const plan *p, size_t q, double y) {
    return fmax(transform_output_stretch(&p->model->outputs[q], y), DBL_MIN);
}

/* Whether output q falls below the least value that f32 code gives. */
static bool is_saturated(const plan *p, size_t q) {
    const supn_output *output = &p->model->outputs[q];
    const transform_compiler *transform = transform_compiler_for(output->transform);
    return transform->saturates &&
           transform_output_values(output, p->ranges[q]).low < transform->single_sizes.low;
}

static double within_box(const supn_input *input, double x) {
    return fmin(fmax(x, input->min), input->max);
}

/* The points that round to a sample form a cell, and all get the sample's result. Gives the largest
   error at the two corners of a cell that the gradient points to, and in shifts[D] the most that
   each input's rounding moves the output. */
static double error_at_corners(const plan *p, const double *y, size_t q, double *shifts) {
    const supn_model *model = p->model;
    const size_t d = model->input_count, outputs = model->output_count;
    supn_evaluator *reference = plan_reference(p, 1);
    double *corner = ARENA_NEW(p->arena, d, double), *exact = ARENA_NEW(p->arena, outputs, double);
    double *jacobian = ARENA_NEW(p->arena, outputs * d, double), largest = 0;
    const double *gradient = jacobian + q * d;
    for (size_t k = first_affordable(p, GRADIENT_WORK, outputs * (d + 3)); k < p->sample_count;
         k++) {
        const double *x = p->sample_x + k * d;
        const double found = samples_transformed(p, q, y[k * outputs + q]);
        supn_evaluator_run(reference, p->meant_x + k * d, exact, jacobian, NULL);
        for (size_t i = 0; i < d; i++)
            shifts[i] = fmax(shifts[i], fabs(gradient[i]) / output_stretch(p, q, exact[q]) *
                                            spacing(x[i]) / 2);
        for (int side = -1; side <= 1; side += 2) {
            for (size_t i = 0; i < d; i++) {
                const float next =
                    nextafterf((float)x[i], side * gradient[i] < 0 ? -FLT_MAX : FLT_MAX);
                corner[i] = within_box(&model->inputs[i], (x[i] + next) / 2);
            }
            supn_evaluator_run(reference, corner, exact, NULL, NULL);
            largest = fmax(largest, fabs(found - samples_transformed(p, q, exact[q])));
        }
    }
    return largest;
}

/* Clauses that say why output q is off by `error`, each after a semicolon. */
static const char *causes(const plan *p, size_t q, double error, const double *shifts) {
    supn_text *text = arena_text(p->arena);
    supn_text_puts(text, "");
    double total = 0, most = 0;
    for (size_t i = 0; i < p->model->input_count; i++) {
        total += shifts[i];
        most = fmax(most, shifts[i]);
    }
    for (size_t i = 0; i < p->model->input_count && total >= BLAME * error; i++) {
        const supn_input *input = &p->model->inputs[i];
        const double size = fmax(-input->min, input->max);
        if (shifts[i] >= BLAME * most)
            supn_text_printf(text, "; the input %s spans %.3g, and floats near %.3g are %.3g apart",
                             text_quoted(p->arena, input->name), input->max - input->min, size,
                             spacing(size));
    }
    const supn_output *output = &p->model->outputs[q];
    const interval y = transform_output_values(output, p->ranges[q]);
    const double size = fmax(-y.low, y.high);
    if (is_saturated(p, q))
        supn_text_printf(text, "; it falls to %.2g, and f32 code gives no less than %.2g", y.low,
                         transform_compiler_for(output->transform)->single_sizes.low);
    else if (spacing(size) / output_stretch(p, q, size) >= BLAME * error)
        supn_text_printf(text, "; it spans %.3g, and floats near %.3g are %.3g apart",
                         y.high - y.low, size, spacing(size));
    return arena_string(p->arena, text);
}

double single_judge_output(const plan *p, const double *y, size_t q) {
    const size_t outputs = p->model->output_count;
    const supn_output *output = &p->model->outputs[q];
    double *shifts = ARENA_NEW(p->arena, p->model->input_count, double);
    double error = error_at_corners(p, y, q, shifts);
    for (size_t k = 0; k < p->sample_count; k++)
        error = fmax(error, fabs(samples_transformed(p, q, y[k * outputs + q]) -
                                 samples_transformed(p, q, p->meant_y[k * outputs + q])));
    const double fraction = error / yardstick(p, q), tolerance = p->options->tolerance;
    const char *range =
        transform_compiler_for(output->transform)->is_identity
            ? "its range"
            : arena_printf(p->arena, "the range of its %s", supn_transform_name(output->transform));
    /* The automatic tolerance promises nothing of rounding, which check.c sets against the model's
     * own error. */
    const bool bounded =
        tolerance > 0 && !p->options->auto_tolerance && p->ranges[q].high > p->ranges[q].low;
    const bool exceeds = fraction > (bounded ? tolerance : LARGE_ERROR);
    if (exceeds || is_saturated(p, q))
        supn_text_printf(
            p->warnings, "in f32, %s is off by up to %.1e of %s%s%s; f64 avoids that\n",
            text_quoted(p->arena, output->name), fraction, range,
            bounded && exceeds ? ", more than the tolerance" : "", causes(p, q, error, shifts));
    return fraction;
}

/* Names an entry of the Jacobian [Q][D] or of the Hessian [Q][D][D]. */
static const char *derivative_name(const plan *p, int order, size_t entry) {
    arena *a = p->arena;
    const supn_model *model = p->model;
    const size_t d = model->input_count;
    const char *last = text_quoted(a, model->inputs[entry % d].name);
    if (order == 1)
        return arena_printf(a, "the derivative of %s by %s",
                            text_quoted(a, model->outputs[entry / d].name), last);
    return arena_printf(a, "the second derivative of %s by %s and %s",
                        text_quoted(a, model->outputs[entry / d / d].name),
                        text_quoted(a, model->inputs[entry / d % d].name), last);
}

/* |dx/dt| of input i at the point x[D]. */
static double stretch(const plan *p, const double *x, size_t i) {
    return transform_input_stretch(&p->model->inputs[i], x[i]);
}

/* For one output's scaled derivatives: the largest of them, the largest error, and the entry that
   has that error. */
typedef struct derivative_errors {
    double size, error;
    size_t entry;
} derivative_errors;

double single_judge_derivatives(const plan *p, const ir_module *module, int order) {
    const size_t d = p->model->input_count, outputs = p->model->output_count;
    const size_t entries = order == 1 ? d : d * d;
    const size_t first = first_affordable(p, DERIVATIVE_WORK, 1 + entries);
    const size_t strides[] = {d, outputs, outputs * d, order == 2 ? outputs * entries : 0};
    double *found[4] = {p->sample_x + first * d}, *exact[4] = {NULL};
    for (size_t n = 1; n < SUPN_LENGTH(strides); n++) {
        found[n] = ARENA_NEW(p->arena, (p->sample_count - first) * strides[n], double);
        exact[n] = ARENA_NEW(p->arena, strides[n], double);
    }
    ir_interpret(module, ir_find_function(module, order == 1 ? "jacobian" : "hessian"), found,
                 p->sample_count - first, strides);
    supn_evaluator *reference = plan_reference(p, order);
    derivative_errors *errors = ARENA_NEW(p->arena, outputs, derivative_errors);
    for (size_t k = first; k < p->sample_count; k++) {
        const double *x = p->meant_x + k * d;
        /* Within rounding of a knot, the derivative on either side of it is right. */
        if (splines_jump_order(p, x, true) <= order)
            continue;
        supn_evaluator_run(reference, x, exact[1], exact[2], order == 2 ? exact[3] : NULL);
        for (size_t entry = 0; entry < outputs * entries; entry++) {
            const size_t q = entry / entries;
            const double right = exact[order + 1][entry];
            const double given = found[order + 1][(k - first) * outputs * entries + entry];
            if (!isfinite(given) || fabs(right) > FLT_MAX)
                arena_fail(p->arena, SUPN_ERROR_INPUT,
                           "%s overflows f32 where it is %.2g; use f64, %s, or fit in other units",
                           derivative_name(p, order, entry), right,
                           order == 2 ? "ask for fewer derivatives"
                                      : "ask for no derivatives and no linear policy");
            const double scale = stretch(p, x, entry % d) *
                                 (order == 2 ? stretch(p, x, entry / d % d) : 1) /
                                 output_stretch(p, q, exact[1][q]);
            errors[q].size = fmax(errors[q].size, fabs(right) * scale);
            if (fabs(given - right) * scale > errors[q].error) {
                errors[q].error = fabs(given - right) * scale;
                errors[q].entry = entry;
            }
        }
    }
    /* A tolerance E lets the table scheme's Hessians be off by about its square root. */
    const double allowed = fmax(LARGE_DERIVATIVE_ERROR, 3 * sqrt(p->options->tolerance));
    double largest = 0;
    for (size_t q = 0; q < outputs; q++) {
        const double fraction = errors[q].error / fmax(errors[q].size, yardstick(p, q));
        if (fraction > allowed)
            supn_text_printf(p->warnings, "in f32, %s is off by up to %.1e of the largest\n",
                             derivative_name(p, order, errors[q].entry), fraction);
        largest = fmax(largest, fraction);
    }
    return largest;
}

/* Warns if flushing subnormals to zero would spoil the variable. `span` is its transformed range,
   in the user's units where it is nearest to 0. A variable that cannot pass through 0 is kept clear
   of subnormals by other checks. */
static void judge_flushing(const plan *p, const char *name, supn_transform transform, double span) {
    if (transform_compiler_for(transform)->single_sizes.low == 0 && FLT_MIN > LARGE_ERROR * span)
        supn_text_printf(p->warnings,
                         "in f32, a program that flushes subnormals to zero, as -Ofast does, loses "
                         "up to %.1e of the range of %s; f64 avoids that\n",
                         FLT_MIN / span, text_quoted(p->arena, name));
}

void single_judge_subnormals(const plan *p) {
    const supn_model *model = p->model;
    for (size_t i = 0; i < model->input_count; i++) {
        const supn_input *input = &model->inputs[i];
        judge_flushing(p, input->name, input->transform,
                       2 * transform_input_stretch(input, within_box(input, 0)));
    }
    for (size_t q = 0; q < model->output_count; q++) {
        const supn_output *output = &model->outputs[q];
        const interval y = transform_output_values(output, p->ranges[q]);
        judge_flushing(p, output->name, output->transform,
                       yardstick(p, q) * output_stretch(p, q, fmin(fmax(0, y.low), y.high)));
    }
}
