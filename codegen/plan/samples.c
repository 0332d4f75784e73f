#include "plan/samples.h"

#include "emit/writer.h"
#include "plan/splines.h"
#include "random.h"
#include "transforms/transforms.h"

#include <float.h>
#include <math.h>
#include <string.h>

double samples_transformed(const plan *p, size_t q, double y) {
    return transform_output_forward(&p->model->outputs[q], y, DBL_MIN);
}

/* Appends the point with the unit coordinates t[D]. */
static void add_sample(plan *p, supn_evaluator *reference, const double *t) {
    const size_t d = p->model->input_count, outputs = p->model->output_count;
    const size_t k = p->sample_count++;
    double *meant = p->meant_x + k * d, *x = p->sample_x + k * d;
    for (size_t i = 0; i < d; i++) {
        meant[i] = supn_input_from_unit(&p->model->inputs[i], t[i]);
        x[i] = p->single ? (float)meant[i] : meant[i];
    }
    supn_evaluator_run(reference, meant, p->meant_y + k * outputs, NULL, NULL);
    if (p->single)
        supn_evaluator_run(reference, x, p->sample_y + k * outputs, NULL, NULL);
    for (size_t q = 0; q < outputs; q++) {
        const double y = p->meant_y[k * outputs + q], value = samples_transformed(p, q, y);
        if (!isfinite(y))
            arena_fail(p->arena, SUPN_ERROR_INPUT, "the output %s overflows %s inside the box",
                       text_quoted(p->arena, p->model->outputs[q].name), p->single ? "f32" : "f64");
        p->ranges[q] = (interval){fmin(p->ranges[q].low, value), fmax(p->ranges[q].high, value)};
    }
}

/* Adds the point where sign times the transformed output q is largest, as far as a compass search
   from the best sample finds it. */
static void add_extreme(plan *p, supn_evaluator *reference, size_t q, double sign) {
    enum { HALVINGS = 16, SWEEPS = 2 }; /* of the step, and over the inputs at each step */
    const supn_model *model = p->model;
    const size_t d = model->input_count, outputs = model->output_count;
    size_t start = 0;
    for (size_t k = 1; k < p->sample_count; k++)
        if (sign * samples_transformed(p, q, p->meant_y[k * outputs + q]) >
            sign * samples_transformed(p, q, p->meant_y[start * outputs + q]))
            start = k;
    double *t = ARENA_NEW(p->arena, d, double), *x = ARENA_NEW(p->arena, d, double);
    double *y = ARENA_NEW(p->arena, outputs, double),
           best = sign * samples_transformed(p, q, p->meant_y[start * outputs + q]);
    memcpy(x, p->meant_x + start * d, d * sizeof *x);
    for (size_t i = 0; i < d; i++)
        t[i] = fmin(fmax(supn_input_to_unit(&model->inputs[i], x[i]), -1), 1);
    for (int sweep = 0; sweep < HALVINGS * SWEEPS; sweep++)
        for (size_t move = 0; move < 2 * d; move++) {
            const size_t i = move / 2;
            const double step = ldexp(move % 2 ? 1 : -1, -(sweep / SWEEPS));
            const double trial = fmin(fmax(t[i] + step, -1), 1), before = x[i];
            x[i] = supn_input_from_unit(&model->inputs[i], trial);
            supn_evaluator_run(reference, x, y, NULL, NULL);
            if (sign * samples_transformed(p, q, y[q]) > best) {
                best = sign * samples_transformed(p, q, y[q]);
                t[i] = trial;
            } else {
                x[i] = before;
            }
        }
    add_sample(p, reference, t);
}

/* Fails if output q reaches its transform's pole. Random points miss an output's extremes, so these
   are sought where the sampled range comes within its own width of the pole. */
static void refuse_pole(plan *p, supn_evaluator *reference, size_t q) {
    const supn_output *output = &p->model->outputs[q];
    const interval *range = &p->ranges[q];
    if (fmin(fabs(range->low), fabs(range->high)) < range->high - range->low)
        add_extreme(p, reference, q, range->low > 0 ? -1 : 1);
    if (range->low <= 0 && range->high >= 0)
        arena_fail(p->arena, SUPN_ERROR_INPUT,
                   "the output %s is infinite inside the box, where its %s passes through 0; fit "
                   "it with another transform",
                   text_quoted(p->arena, output->name), supn_transform_name(output->transform));
}

/* Extremes are also sought where the sampled range comes within its own width of what f32 holds. */
static void fit_output_in_single(plan *p, supn_evaluator *reference, size_t q) {
    const supn_output *output = &p->model->outputs[q];
    const transform_compiler *transform = transform_compiler_for(output->transform);
    const interval held = transform->single_sizes, sampled = p->ranges[q];
    for (int sign = -1; sign <= 1; sign += 2) {
        const double u =
            (sign < 0 ? sampled.low : sampled.high) + sign * (sampled.high - sampled.low);
        const double reached = fabs(supn_mapping_inverse(supn_output_mapping(output), u));
        if (reached < held.low || reached > held.high)
            add_extreme(p, reference, q, sign);
    }
    const char *name = text_quoted(p->arena, output->name);
    const interval y = transform_output_values(output, p->ranges[q]);
    const double size = fmax(-y.low, y.high), least = fmin(fabs(y.low), fabs(y.high));
    const double smallest = fmax(held.low, FLT_MIN), largest = held.high;
    if (least < held.low && !transform->saturates)
        arena_fail(p->arena, SUPN_ERROR_INPUT,
                   "the output %s falls to %.2g in size, and f32 code gives no less than %.2g; use "
                   "f64, or fit it in other units",
                   name, least, held.low);
    if (size > largest)
        arena_fail(p->arena, SUPN_ERROR_INPUT,
                   "the output %s reaches %.2g in size, and f32 code gives no more than %.2g; use "
                   "f64, or fit it in other units",
                   name, size, largest);
    if (size > 0 && size < smallest)
        arena_fail(p->arena, SUPN_ERROR_INPUT,
                   "the output %s is at most %.2g in size, and f32 code underflows below %.2g; use "
                   "f64, or fit it in other units",
                   name, size, smallest);
}

/* A quarter of the coordinates lie on a face, where polynomials are at their least accurate. The
   first points, which the self-test records, keep clear of the faces. */
void samples_draw(plan *p) {
    const size_t d = p->model->input_count, outputs = p->model->output_count;
    const size_t affordable = 10000000 / (splines_model_reads(p->model) + outputs);
    const size_t count = affordable < 32 ? 32 : affordable > 2000 ? 2000 : affordable;
    size_t steep_count;
    const double *steep = splines_steepest_points(p, &steep_count);
    const size_t room =
        count + steep_count + 3 * outputs; /* with the extremes that are sought above */
    p->meant_x = ARENA_NEW(p->arena, room * d, double);
    p->meant_y = ARENA_NEW(p->arena, room * outputs, double);
    p->sample_x = p->single ? ARENA_NEW(p->arena, room * d, double) : p->meant_x;
    p->sample_y = p->single ? ARENA_NEW(p->arena, room * outputs, double) : p->meant_y;
    p->ranges = ARENA_NEW(p->arena, outputs, interval);
    for (size_t q = 0; q < outputs; q++)
        p->ranges[q] = (interval){INFINITY, -INFINITY};
    supn_evaluator *reference = plan_reference(p, 0);
    supn_random random = {0};
    double *t = ARENA_NEW(p->arena, d, double);
    for (size_t k = 0; k < count; k++) {
        const double reach = k < 8 ? 0.9 : 4.0 / 3;
        for (size_t i = 0; i < d; i++)
            t[i] = fmin(fmax(supn_random_uniform(&random, -reach, reach), -1), 1);
        add_sample(p, reference, t);
    }
    p->random_count = count;
    for (size_t k = 0; k < steep_count; k++)
        add_sample(p, reference, steep + k * d);
    for (size_t q = 0; q < outputs; q++) {
        if (transform_compiler_for(p->model->outputs[q].transform)->has_pole)
            refuse_pole(p, reference, q);
        if (p->single)
            fit_output_in_single(p, reference, q);
    }
}
