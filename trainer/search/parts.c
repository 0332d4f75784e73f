#include "search/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* p = S tanh(p / S) to rounding, where S is this power of two times a bound on |p|. */
enum { CONSTRUCTIVE_SHIFT = 26 };
/* The outer weights of a part of polynomials are a square matrix, so it has no more outputs. */
enum { MOST_POLYNOMIALS = 64 };

/* The shares that go into one part. */
typedef struct group {
    const supn_search *search;
    const supn_share **shares;
    size_t *outputs, count;
} group;

static const supn_candidate *candidate_of(const group *g, size_t j) {
    return &g->search->pool.candidates[g->shares[j]->candidate];
}

static supn_status add_network(const group *g, supn_model *model, supn_error *error) {
    const supn_candidate *network = candidate_of(g, 0);
    supn_shape shape = network->shape;
    shape.outputs = g->count;
    const size_t width = shape.width, inner = width * shape.indices.count;
    double *parameters = calloc(inner + g->count * width, sizeof *parameters);
    if (!parameters)
        return SUPN_FAIL_MEMORY(error);
    memcpy(parameters, network->parameters, inner * sizeof *parameters);
    for (size_t j = 0; j < g->count; j++)
        for (size_t n = 0; n < width; n++)
            parameters[inner + j * width + n] =
                g->shares[j]->weight *
                network->parameters[inner + (g->outputs[j] - network->first) * width + n];
    const supn_status status =
        supn_model_add_part(model, &supn_family_supn, &shape, g->outputs, parameters, error);
    free(parameters);
    return status;
}

/* Neuron j carries the j-th polynomial. */
static void construct(const group *g, const supn_shape *shape, double *parameters) {
    const size_t terms = shape->indices.count;
    for (size_t j = 0; j < g->count; j++) {
        const supn_index_set *own = &candidate_of(g, j)->shape.indices;
        const double *alpha = candidate_of(g, j)->parameters + g->outputs[j] * own->count;
        double reach = 1;
        for (size_t m = 0; m < own->count; m++)
            reach += fabs(alpha[m]);
        const double scale = shape->width ? ldexp(1, ilogb(reach) + 1 + CONSTRUCTIVE_SHIFT)
                                          : 1 / g->shares[j]->weight;
        for (size_t m = 0; m < own->count; m++)
            parameters[j * terms +
                       supn_index_set_find(&shape->indices, supn_index_set_member(own, m))] =
                alpha[m] / scale;
        if (shape->width)
            parameters[shape->width * (terms + j) + j] = scale * g->shares[j]->weight;
    }
}

static supn_status add_polynomials(const group *g, supn_model *model, supn_error *error) {
    const supn_terms *terms = &g->search->terms;
    supn_shape shape = {terms->inputs, g->count, fmax(g->count, g->search->options->size.width),
                        .indices.dimension = terms->inputs};
    supn_status status = SUPN_OK;
    if (!terms->adaptive)
        status = supn_terms_grow(terms, 1, &shape.indices, NULL, error);
    for (size_t j = 0; j < g->count; j++) {
        const supn_index_set *own = &candidate_of(g, j)->shape.indices;
        for (size_t m = 0; m < own->count && status == SUPN_OK; m++)
            status = supn_index_set_add(&shape.indices, supn_index_set_member(own, m), error);
    }
    if (status == SUPN_OK)
        status = supn_index_set_close(&shape.indices, error);
    const supn_family *family =
        g->search->options->constructive ? &supn_family_supn : &supn_family_poly;
    shape.width *= g->search->options->constructive;
    double *parameters = calloc(family->parameter_count(&shape) + 1, sizeof *parameters);
    if (status == SUPN_OK && !parameters)
        status = SUPN_FAIL_MEMORY(error);
    if (status == SUPN_OK) {
        construct(g, &shape, parameters);
        status = supn_model_add_part(model, family, &shape, g->outputs, parameters, error);
    }
    free(parameters);
    supn_index_set_destroy(&shape.indices);
    return status;
}

/* Gathers, from the share `from` on, those of one network, or with SUPN_NOT_FOUND those of any
   polynomial. Gives the share to go on from. */
static size_t gather(group *g, size_t network, size_t from) {
    const supn_search *search = g->search;
    const bool polynomials = network == SUPN_NOT_FOUND;
    for (g->count = 0; from < search->share_count && !(polynomials && g->count == MOST_POLYNOMIALS);
         from++) {
        const supn_share *share = &search->shares[from];
        const bool is_polynomial =
            search->pool.candidates[share->candidate].trainable == &supn_trainable_poly;
        if (polynomials ? is_polynomial : !is_polynomial && share->candidate == network) {
            g->shares[g->count] = share;
            g->outputs[g->count++] = share->output;
        }
    }
    return from;
}

static supn_status add_parts(group *g, supn_model *model, supn_error *error) {
    for (size_t from = 0; from < g->search->share_count;) {
        from = gather(g, SUPN_NOT_FOUND, from);
        if (g->count)
            SUPN_TRY(add_polynomials(g, model, error));
    }
    for (size_t k = 0; k < g->search->pool.count; k++) {
        gather(g, k, 0);
        if (g->count)
            SUPN_TRY(add_network(g, model, error));
    }
    return supn_model_check(model, error);
}

supn_status supn_search_export(const supn_search *search, supn_model *model, supn_error *error) {
    supn_model_clear_parts(model);
    group g = {search, calloc(model->output_count, sizeof(void *)),
               calloc(model->output_count, sizeof *g.outputs), 0};
    const supn_status status =
        g.shares && g.outputs ? add_parts(&g, model, error) : SUPN_FAIL_MEMORY(error);
    free((void *)g.shares);
    free(g.outputs);
    return status;
}
