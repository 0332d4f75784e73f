#include "search/growth.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double FIRST_NOISE = 1e-3; /* a variance, as a share of the outputs' */

/* weight[terms]: the mean square of each term's weights, counting no neuron for more than a unit
   vector, since a sharp one would outvote all the others. */
static void weigh_terms(const supn_candidate *network, double *weight) {
    const size_t terms = network->shape.indices.count, width = network->shape.width;
    for (size_t n = 0; n < width; n++) {
        const double *a = network->parameters + n * terms;
        double squares = 0;
        for (size_t m = 0; m < terms; m++)
            squares += a[m] * a[m];
        for (size_t m = 0; m < terms; m++)
            weight[m] += (a[m] * a[m] / fmax(squares, 1) + 1e-12) / width;
    }
}

/* Old neurons get zeros for the new terms, under the strongest prior of any old term. New ones
   are drawn like the old, and enter with no outer weight to speak of. */
static void transplant(const supn_candidate *old, supn_candidate *grown, const double *weight,
                       supn_random *random) {
    const size_t width = grown->shape.width, terms = grown->shape.indices.count;
    const size_t old_width = old->shape.width, old_terms = old->shape.indices.count;
    double strongest = 0;
    for (size_t m = 0; m < old_terms; m++)
        strongest = fmax(strongest, old->ridge[m]);
    for (size_t n = 0; n < width; n++)
        for (size_t m = 0; m < terms; m++) {
            double a = m < old_terms && n < old_width ? old->parameters[n * old_terms + m] : 0;
            if (n >= old_width && m < old_terms)
                a = 2.5 * sqrt(weight[m]) * supn_random_uniform(random, -1, 1);
            grown->parameters[n * terms + m] = a;
            grown->ridge[n * terms + m] = m < old_terms ? old->ridge[m] : strongest;
        }
    for (size_t q = 0; q < grown->shape.outputs; q++)
        for (size_t n = 0; n < width; n++) {
            const size_t from = old_width * old_terms + q * old_width, to = width * (terms + q) + n;
            grown->parameters[to] = n < old_width
                                        ? old->parameters[from + n]
                                        : 0.1 * old->training * supn_random_uniform(random, -1, 1);
            grown->ridge[to] = old->ridge[from];
        }
}

static void start(supn_candidate *network, size_t rows, supn_random *random) {
    network->trainable->start(&network->shape, random, network->parameters);
    for (size_t p = 0, size = supn_candidate_size(network); p < size; p++)
        network->ridge[p] = FIRST_NOISE / rows;
    network->training = 1;
}

supn_status supn_growth_enlarge(supn_candidate *network, const supn_terms *terms, size_t width,
                                size_t count, size_t rows, supn_random *random, supn_error *error) {
    supn_shape shape = {terms->inputs, network->shape.outputs,
                        .width = fmax(width, network->shape.width)};
    supn_candidate grown = {0};
    double *weight = calloc(count + network->shape.indices.count + 1, sizeof *weight);
    if (!weight)
        return SUPN_FAIL_MEMORY(error);
    weigh_terms(network, weight);
    supn_status status = supn_index_set_copy(&network->shape.indices, &shape.indices, error);
    shape.indices.dimension = terms->inputs;
    if (status == SUPN_OK)
        status = supn_terms_grow(terms, count, &shape.indices, weight, error);
    if (status == SUPN_OK)
        status = supn_candidate_create(network->trainable, &shape, network->first, &grown, error);
    if (status == SUPN_OK) {
        grown.lineage = network->lineage;
        grown.training = network->training;
        if (network->parameters)
            transplant(network, &grown, weight, random);
        else
            start(&grown, rows, random);
        const supn_candidate old = *network;
        *network = grown;
        grown = old;
    }
    supn_candidate_destroy(&grown);
    supn_index_set_destroy(&shape.indices);
    free(weight);
    return status;
}
