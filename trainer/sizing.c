#include "sizing.h"

#include "family.h"
#include "message.h"

#include <math.h>

enum {
    ROWS_PER_PARAMETER = 4,
    MOST_PARAMETERS = 600, /* for one output; more get more, by their square root, up to twice it */
    MOST_DEGREE = 40,
    LEAST_ITERATIONS = 50,
};

/* The highest degree that an input's distinct values determine, up to MOST_DEGREE. */
static supn_degree supported_degree(const double *t, size_t rows) {
    double levels[MOST_DEGREE + 1] = {t[0]};
    size_t count = 1;
    for (size_t k = 1; k < rows && count <= MOST_DEGREE; k++) {
        size_t j = 0;
        while (j < count && levels[j] != t[k])
            j++;
        if (j == count)
            levels[count++] = t[k];
    }
    return count - 1;
}

/* The highest degree with at most that many terms; but at least 1. */
static unsigned degree_for(supn_index_rule rule, size_t inputs, const supn_degree *caps,
                           double terms) {
    unsigned degree = 1;
    for (unsigned next = 2; next <= MOST_DEGREE; next++) {
        const size_t count = supn_index_rule_count(rule, inputs, next, caps);
        if (count > terms)
            break;
        if (count > supn_index_rule_count(rule, inputs, degree, caps))
            degree = next;
    }
    return degree;
}

supn_status supn_sizing_shape(const supn_samples *samples, const supn_fit_options *options,
                              supn_shape *shape, supn_error *error) {
    static const struct {
        supn_index_rule rule;
        const char *name;
    } rules[] = {[SUPN_FIT_INDEX_SET_AUTO] = {SUPN_INDEX_RULE_TOTAL, "total"},
                 [SUPN_FIT_INDEX_SET_TOTAL] = {SUPN_INDEX_RULE_TOTAL, "total"},
                 [SUPN_FIT_INDEX_SET_HYPERBOLIC] = {SUPN_INDEX_RULE_HYPERBOLIC, "hyperbolic"},
                 [SUPN_FIT_INDEX_SET_TENSOR] = {SUPN_INDEX_RULE_TENSOR, "tensor"}};
    const size_t inputs = samples->inputs, outputs = samples->outputs;
    *shape = (supn_shape){.inputs = inputs, .outputs = outputs, .width = options->width};
    if ((size_t)options->index_set >= SUPN_LENGTH(rules))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "unknown index set %d",
                         (int)options->index_set);
    const supn_index_rule rule = rules[options->index_set].rule;
    const double budget = options->parameters
                              ? (double)options->parameters
                              : fmin((double)samples->rows / ROWS_PER_PARAMETER, MOST_PARAMETERS) *
                                    fmin(sqrt(outputs), 2);

    /* Measured tables favour many neurons of low degree: about as many neurons as terms. */
    supn_degree caps[SUPN_MAX_INPUTS];
    for (size_t i = 0; i < inputs; i++)
        caps[i] = options->degree < 0
                      ? supported_degree(samples->t + i * samples->rows, samples->rows)
                      : SUPN_MAX_DEGREE;
    const double terms = shape->width ? budget / shape->width - outputs : 1.2 * sqrt(budget);
    const unsigned degree =
        options->degree < 0 ? degree_for(rule, inputs, caps, terms) : (unsigned)options->degree;
    SUPN_TRY(supn_index_set_create(rule, inputs, degree, caps, &shape->indices, error));
    const size_t per_neuron = shape->indices.count + outputs;
    if (!shape->width)
        shape->width = fmax(1, fmin(budget / per_neuron, 2 * sqrt(budget)));
    if (shape->width > SUPN_MAX_PARAMETERS / per_neuron)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "width %zu with %zu terms is above the limit of %d parameters",
                         shape->width, shape->indices.count, SUPN_MAX_PARAMETERS);

    const size_t parameters = supn_family_supn.parameter_count(shape);
    supn_message(options, SUPN_FIT_NOTE,
                 "size:    width %zu, %s degree %u, %zu terms, %zu parameters", shape->width,
                 rules[options->index_set].name, degree, shape->indices.count, parameters);
    if (parameters > samples->rows * outputs)
        supn_message(options, SUPN_FIT_WARNING,
                     "%zu parameters for %zu values: the model may be far off between the rows",
                     parameters, samples->rows * outputs);
    return SUPN_OK;
}

/* As many as fit in some ten seconds of one core. */
size_t supn_sizing_iterations(const supn_family_entry *family,
                              const supn_optimizer_entry *optimizer, const supn_shape *shape,
                              size_t rows) {
    if (!optimizer->optimizer->needs_normal)
        return optimizer->iterations;
    const double size = family->trainable->family->parameter_count(shape);
    const double operations = rows * size * (3.0 * shape->width + 20) + size * size * size / 3;
    return fmax(LEAST_ITERATIONS, fmin(1e11 / operations, optimizer->iterations));
}
