/* The reference evaluator: written to be plainly right, and the yardstick for everything tuned. */
#include "family.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/choices.h>

struct supn_evaluator {
    const supn_model *model;
    supn_outside outside;
    double *nearest, *excess; /* [D]: the nearest point of the box, and x minus that point */
    /* The rest are jets. Their derivatives are taken by x_i / weight[i], so that they stay near 1
       whatever the units. */
    double *weight; /* [D]: dt_i / dx_i */
    double *t, *v, *y, *work;
    double storage[];
};

const char *supn_outside_name(size_t position) {
    static const char *const names[] = {[SUPN_OUTSIDE_CLAMP] = "clamp",
                                        [SUPN_OUTSIDE_NAN] = "nan",
                                        [SUPN_OUTSIDE_LINEAR] = "linear"};
    return position < SUPN_LENGTH(names) ? names[position] : NULL;
}

supn_status supn_evaluator_create(const supn_model *model, int derivatives, supn_outside outside,
                                  supn_evaluator **evaluator, supn_error *error) {
    *evaluator = NULL;
    if (derivatives < 0 || derivatives > 2 || (unsigned)outside > SUPN_OUTSIDE_LINEAR)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "no such derivative order or outside policy");
    const size_t d = model->input_count, q = model->output_count;
    const size_t size = supn_jets_make(d, derivatives + (outside == SUPN_OUTSIDE_LINEAR)).size;
    size_t work = 1;
    for (size_t p = 0; p < model->part_count; p++) {
        const size_t needed = model->parts[p].family->work_jets(&model->parts[p].shape);
        work = needed > work ? needed : work;
    }
    supn_evaluator *e = malloc(sizeof *e + (3 * d + (d + 2 * q + work) * size) * sizeof(double));
    if (!e)
        return SUPN_FAIL_MEMORY(error);
    e->model = model;
    e->outside = outside;
    e->nearest = e->storage;
    e->excess = e->nearest + d;
    e->weight = e->excess + d;
    e->t = e->weight + d;
    e->v = e->t + d * size;
    e->y = e->v + q * size;
    e->work = e->y + q * size;
    *evaluator = e;
    return SUPN_OK;
}

void supn_evaluator_destroy(supn_evaluator *evaluator) {
    free(evaluator);
}

/* The derivatives of t(x) follow from those of its inverse. */
static void seed_inputs(supn_evaluator *e, supn_jets jets) {
    for (size_t i = 0; i < jets.variables; i++) {
        const supn_input *input = &e->model->inputs[i];
        const double slope = supn_input_slope(input), x = e->nearest[i];
        const supn_stretch stretch = supn_mapping_stretch(supn_input_mapping(input), x);
        const double bend = stretch.second / slope, twist = stretch.third / slope / slope;
        e->weight[i] = slope / stretch.first;
        supn_jet_constant(jets, 0, e->work);
        if (jets.order > 0)
            e->work[1 + i] = 1;
        const double g[] = {supn_input_to_unit(input, x), 1, -bend, 3 * bend * bend - twist};
        supn_jet_compose(jets, g, e->work, e->t + i * jets.size);
    }
}

static void evaluate_nearest(supn_evaluator *e, supn_jets jets) {
    const supn_model *model = e->model;
    const size_t size = jets.size;
    seed_inputs(e, jets);
    memset(e->y, 0, model->output_count * size * sizeof *e->y);
    for (size_t p = 0; p < model->part_count; p++) {
        const supn_part *part = &model->parts[p];
        memset(e->v, 0, part->shape.outputs * size * sizeof *e->v);
        part->family->evaluate(part, jets, e->t, e->v, e->work);
        for (size_t k = 0; k < part->shape.outputs; k++)
            supn_jet_add(jets, 1, e->v + k * size, e->y + part->outputs[k] * size);
    }
    for (size_t q = 0; q < model->output_count; q++) {
        const supn_output *output = &model->outputs[q];
        memcpy(e->v, e->y + q * size, size * sizeof *e->v);
        const double y = supn_output_from_unit(output, e->v[0]), s = output->scale;
        const supn_stretch stretch = supn_mapping_stretch(supn_output_mapping(output), y);
        const double rate = stretch.first * s;
        const double g[] = {y, rate, rate * (stretch.second * s), rate * (stretch.third * s * s)};
        supn_jet_compose(jets, g, e->v, e->y + q * size);
    }
}

/* Entry `at` of the jet, extended linearly from the nearest point of the box to x. */
static double extended(const supn_evaluator *e, const double *jet, size_t at) {
    const size_t d = e->model->input_count;
    double value = jet[at];
    for (size_t i = 0; i < d && e->outside == SUPN_OUTSIDE_LINEAR; i++)
        if (e->excess[i] != 0)
            value += jet[at * d + 1 + i] * e->weight[i] * e->excess[i];
    return value;
}

/* Beyond a face the nearest point stops moving with that input. So a derivative by it vanishes
   under clamp; under linear the first one is the tangent's slope, and a second one vanishes. */
static double derivative(const supn_evaluator *e, const double *jet, size_t at, int inputs_beyond) {
    if (inputs_beyond == 0)
        return extended(e, jet, at);
    return inputs_beyond == 1 && e->outside == SUPN_OUTSIDE_LINEAR ? jet[at] : 0;
}

static void fill(double *values, size_t count, double value) {
    for (size_t k = 0; values && k < count; k++)
        values[k] = value;
}

void supn_evaluator_run(supn_evaluator *e, const double *x, double *y, double *dydx,
                        double *d2ydx2) {
    const supn_model *model = e->model;
    const size_t d = model->input_count, outputs = model->output_count;
    const bool inside = supn_model_contains(model, x);
    bool undefined = !inside && e->outside == SUPN_OUTSIDE_NAN;
    for (size_t i = 0; i < d; i++) {
        undefined |= isnan(x[i]) != 0;
        e->nearest[i] = fmin(fmax(x[i], model->inputs[i].min), model->inputs[i].max);
        e->excess[i] = e->nearest[i] == x[i] ? 0 : x[i] - e->nearest[i];
    }
    if (undefined) {
        fill(y, outputs, NAN);
        fill(dydx, outputs * d, NAN);
        fill(d2ydx2, outputs * d * d, NAN);
        return;
    }
    const int order = d2ydx2 ? 2 : dydx != NULL;
    const supn_jets jets =
        supn_jets_make(d, order + (!inside && e->outside == SUPN_OUTSIDE_LINEAR));
    evaluate_nearest(e, jets);
    for (size_t q = 0; q < outputs; q++) {
        const double *jet = e->y + q * jets.size;
        const double unbounded = extended(e, jet, 0);
        y[q] = supn_output_bound(&model->outputs[q], unbounded);
        if (y[q] < unbounded || y[q] > unbounded) {
            fill(dydx ? dydx + q * d : NULL, d, 0);
            fill(d2ydx2 ? d2ydx2 + q * d * d : NULL, d * d, 0);
            continue;
        }
        for (size_t i = 0; i < d && order > 0; i++) {
            const int beyond = e->excess[i] != 0;
            if (dydx)
                dydx[q * d + i] = derivative(e, jet, 1 + i, beyond) * e->weight[i];
            for (size_t j = 0; j < d && d2ydx2; j++)
                d2ydx2[(q * d + i) * d + j] =
                    derivative(e, jet, (1 + i) * d + 1 + j, beyond + (e->excess[j] != 0)) *
                    e->weight[i] * e->weight[j];
        }
    }
}

void supn_evaluator_run_batch(supn_evaluator *evaluator, size_t count, const double *x, double *y,
                              double *dydx, double *d2ydx2) {
    const size_t d = evaluator->model->input_count, q = evaluator->model->output_count;
    for (size_t k = 0; k < count; k++)
        supn_evaluator_run(evaluator, x + k * d, y + k * q, dydx ? dydx + k * q * d : NULL,
                           d2ydx2 ? d2ydx2 + k * q * d * d : NULL);
}
