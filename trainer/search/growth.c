/* Both families begin with the neurons' polynomials, a[width][terms]. After them a SUPN has one
 * outer weight for each neuron and output, and a gated SUPN one more polynomial. */
#include "search/growth.h"

#include "search/tuning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_gated(const supn_member *network) {
    return network->trainable->plant != NULL;
}

/* How many polynomials the parameters begin with. */
static size_t polynomials(const supn_member *network) {
    const supn_shape *shape = &network->shape;
    return is_gated(network) ? shape->width + shape->outputs * (shape->width + 1) : shape->width;
}

/* weight[terms]: the mean square of each term's weights. No polynomial counts for more than a unit
 * vector, since a sharp neuron would outvote all the others. */
static void weigh_terms(const supn_member *network, double *weight) {
    const size_t terms = network->shape.indices.count, count = polynomials(network);
    for (size_t n = 0; n < count; n++) {
        const double *a = network->parameters + n * terms;
        double squares = 0;
        for (size_t m = 0; m < terms; m++)
            squares += a[m] * a[m];
        for (size_t m = 0; m < terms; m++)
            weight[m] += (a[m] * a[m] / fmax(squares, 1) + ROUNDING) / count;
    }
}

/* Gives the polynomial at `to` the prior of the one at `from`, and its weights if `kept`. New terms
 * start at 0, under the strongest prior of any old term. */
static void carry_polynomial(const supn_member *old, size_t from, supn_member *grown, size_t to,
                             bool kept) {
    const size_t terms = grown->shape.indices.count, old_terms = old->shape.indices.count;
    double strongest = 0;
    for (size_t m = 0; m < terms; m++) {
        const bool known = m < old_terms;
        strongest = known ? fmax(strongest, old->ridge[from * old_terms + m]) : strongest;
        grown->parameters[to * terms + m] =
            known && kept ? old->parameters[from * old_terms + m] : 0;
        grown->ridge[to * terms + m] = known ? old->ridge[from * old_terms + m] : strongest;
    }
}

static void carry_neurons(const supn_member *old, supn_member *grown) {
    for (size_t n = 0; n < grown->shape.width; n++)
        carry_polynomial(old, n < old->shape.width ? n : 0, grown, n, n < old->shape.width);
}

static void carry_gated(const supn_member *old, supn_member *grown) {
    const size_t width = grown->shape.width, old_width = old->shape.width;
    carry_neurons(old, grown);
    for (size_t q = 0; q < grown->shape.outputs; q++)
        for (size_t n = 0; n <= width; n++)
            carry_polynomial(old, old_width + q * (old_width + 1) + (n <= old_width ? n : 1), grown,
                             width + q * (width + 1) + n, n <= old_width);
}

/* New neurons are drawn like the old, and enter with almost no outer weight. */
static void carry_supn(const supn_member *old, supn_member *grown, const double *weight) {
    const size_t width = grown->shape.width, terms = grown->shape.indices.count;
    const size_t old_width = old->shape.width, old_terms = old->shape.indices.count;
    carry_neurons(old, grown);
    for (size_t n = old_width; n < width; n++)
        for (size_t m = 0; m < old_terms; m++)
            grown->parameters[n * terms + m] =
                NEW_INNER_SPREAD * sqrt(weight[m]) * supn_random_uniform(&grown->random, -1, 1);
    for (size_t q = 0; q < grown->shape.outputs; q++)
        for (size_t n = 0; n < width; n++) {
            const size_t from = old_width * (old_terms + q), to = width * (terms + q) + n;
            grown->parameters[to] = n < old_width ? old->parameters[from + n]
                                                  : NEW_OUTER_SPREAD * old->training *
                                                        supn_random_uniform(&grown->random, -1, 1);
            grown->ridge[to] = old->ridge[from];
        }
}

static void start(supn_member *network, size_t rows) {
    network->trainable->start(&network->shape, &network->random, network->parameters);
    for (size_t p = 0, size = supn_member_size(network); p < size; p++)
        network->ridge[p] = FIRST_NOISE / rows;
    network->training = 1;
}

static double term_count(const supn_member *network, supn_target target) {
    const double outputs = network->shape.outputs, width = target.width;
    if (!target.width)
        return target.proportion * sqrt(target.size / (is_gated(network) ? outputs : 1));
    return is_gated(network) ? target.size / (width + outputs * (width + 1))
                             : target.size / width - outputs;
}

/* The width that makes up the size, once the terms are known. */
static size_t width_for(const supn_member *network, supn_target target, double terms) {
    const double outputs = network->shape.outputs;
    const double width = is_gated(network) ? (target.size / terms - outputs) / (1 + outputs)
                                           : target.size / (terms + outputs);
    return target.width ? target.width : (size_t)fmax(fmax(round(width), 1), network->shape.width);
}

supn_status supn_growth_enlarge(supn_member *network, const supn_terms *terms, supn_target target,
                                const supn_samples *rows, supn_error *error) {
    const size_t count = fmax(round(term_count(network, target)), terms->inputs + 1),
                 old_width = network->shape.width;
    double *weight = calloc(count + network->shape.indices.count + 1, sizeof *weight);
    if (!weight)
        return SUPN_FAIL_MEMORY(error);
    if (network->parameters)
        weigh_terms(network, weight);
    supn_shape shape;
    supn_member grown = {0};
    supn_status status = supn_shape_copy(&network->shape, &shape, error);
    if (status == SUPN_OK)
        status = supn_terms_grow(terms, count, &shape.indices, weight, error);
    if (status == SUPN_OK) {
        shape.width = width_for(network, target, shape.indices.count);
        status = supn_member_reshape(network, &shape, &grown, error);
    }
    if (status == SUPN_OK && !network->parameters)
        start(&grown, rows->rows);
    else if (status == SUPN_OK && is_gated(network))
        carry_gated(network, &grown);
    else if (status == SUPN_OK)
        carry_supn(network, &grown, weight);
    if (status == SUPN_OK && is_gated(network) && shape.width > old_width)
        status = grown.trainable->plant(&grown.shape, rows, old_width, &grown.random,
                                        grown.parameters, error);
    supn_member_replace(network, &grown);
    supn_shape_destroy(&shape);
    free(weight);
    return status;
}

/* Whether no term that is left lies above term m. A term that has been dropped weighs NaN. */
static bool is_outermost(const supn_index_set *set, const double *weight, size_t m) {
    supn_degree index[SUPN_MAX_INPUTS];
    memcpy(index, supn_index_set_member(set, m), set->dimension * sizeof *index);
    for (size_t i = 0; i < set->dimension; index[i++]--) {
        index[i]++;
        const size_t above = supn_index_set_find(set, index);
        if (above != SUPN_NOT_FOUND && !isnan(weight[above]))
            return false;
    }
    return true;
}

static supn_status keep_heavy_terms(const supn_member *network, double *weight,
                                    supn_index_set *kept, supn_error *error) {
    const supn_index_set *set = &network->shape.indices;
    weigh_terms(network, weight);
    for (size_t left = (size_t)ceil(PRUNED_FRACTION * set->count); left > 0; left--) {
        size_t lightest = SUPN_NOT_FOUND;
        for (size_t m = 0; m < set->count; m++)
            if (!isnan(weight[m]) && is_outermost(set, weight, m) &&
                (lightest == SUPN_NOT_FOUND || weight[m] < weight[lightest]))
                lightest = m;
        weight[lightest] = NAN;
    }
    for (size_t m = 0; m < set->count; m++)
        if (!isnan(weight[m]))
            SUPN_TRY(supn_index_set_add(kept, supn_index_set_member(set, m), error));
    return SUPN_OK;
}

supn_status supn_growth_prune(supn_member *network, supn_error *error) {
    const size_t terms = network->shape.indices.count, weights = polynomials(network) * terms;
    supn_shape shape = network->shape;
    shape.indices = (supn_index_set){.dimension = shape.inputs};
    supn_member pruned = {0};
    double *weight = calloc(terms, sizeof *weight);
    supn_status status =
        weight ? keep_heavy_terms(network, weight, &shape.indices, error) : SUPN_FAIL_MEMORY(error);
    if (status == SUPN_OK)
        status = supn_member_reshape(network, &shape, &pruned, error);
    for (size_t p = 0, place = 0; p < supn_member_size(network) && status == SUPN_OK; p++)
        if (p >= weights || !isnan(weight[p % terms])) {
            pruned.parameters[place] = network->parameters[p];
            pruned.ridge[place++] = network->ridge[p];
        }
    supn_member_replace(network, &pruned);
    supn_index_set_destroy(&shape.indices);
    free(weight);
    return status;
}
