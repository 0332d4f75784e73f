/* A Kolmogorov-Arnold network: each node is the sum of a function on each edge into it. */
#include "bspline.h"
#include "family.h"
#include "json.h"

#include <string.h>

static size_t edge_count(const supn_shape *shape, size_t layer) {
    return supn_shape_fan_out(shape, layer) * supn_shape_fan_in(shape, layer);
}

static size_t parameter_count(const supn_shape *shape) {
    const size_t n = shape->width;
    return SUPN_KAN_EDGE * n * (shape->inputs + (shape->depth - 1) * n + shape->outputs);
}

static supn_status read_part(const json_t *object, supn_part *part, supn_error *error) {
    supn_shape *shape = &part->shape;
    const json_t *layers = json_object_get(object, "edges");
    if (json_array_size(layers) < 2)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "\"edges\" needs at least two layers");
    shape->depth = json_array_size(layers) - 1;
    shape->width = (json_array_size(json_array_get(layers, 0)) + shape->inputs - 1) / shape->inputs;
    SUPN_TRY(supn_part_allocate(part, error));
    double *next = part->parameters;
    for (size_t l = 0; l <= shape->depth; next += edge_count(shape, l++) * SUPN_KAN_EDGE)
        SUPN_TRY(supn_json_read_matrix(json_array_get(layers, l), supn_json_label("edges", l).text,
                                       edge_count(shape, l), SUPN_KAN_EDGE, next, error));
    return SUPN_OK;
}

static bool write_part(const supn_part *part, json_t *object) {
    const supn_shape *shape = &part->shape;
    const double *next = part->parameters;
    json_t *layers = json_array();
    for (size_t l = 0; l <= shape->depth; next += edge_count(shape, l++) * SUPN_KAN_EDGE)
        layers =
            supn_json_push(layers, supn_json_matrix(edge_count(shape, l), SUPN_KAN_EDGE, next));
    return supn_json_set(object, "edges", layers);
}

static size_t work_jets(const supn_shape *shape) {
    return 1 + 2 * shape->width;
}

/* Sets g to the edge's function and its derivatives, from those of SiLU and the splines. */
static void combine(const double *edge, double features[1 + SUPN_KAN_SPLINES][4], double g[4]) {
    for (size_t k = 0; k < 4; k++) {
        double spline = 0;
        for (size_t m = 0; m < SUPN_KAN_SPLINES; m++)
            spline += edge[2 + m] * features[1 + m][k];
        g[k] = edge[0] * features[0][k] + edge[1] * spline;
    }
}

static void evaluate(const supn_part *part, supn_jets jets, const double *t, double *v,
                     double *work) {
    const supn_shape *shape = &part->shape;
    const size_t size = jets.size;
    const double *edges = part->parameters, *below = t;
    for (size_t l = 0; l <= shape->depth; edges += edge_count(shape, l++) * SUPN_KAN_EDGE) {
        const size_t fan_in = supn_shape_fan_in(shape, l), fan_out = supn_shape_fan_out(shape, l);
        double *layer = l == shape->depth ? v : work + (1 + l % 2 * shape->width) * size;
        memset(layer, 0, fan_out * size * sizeof *layer);
        for (size_t i = 0; i < fan_in; i++) {
            double features[1 + SUPN_KAN_SPLINES][4], g[4];
            supn_silu(below[i * size], features[0]);
            for (unsigned m = 0; m < SUPN_KAN_SPLINES; m++)
                supn_bspline(m, below[i * size], features[1 + m]);
            for (size_t n = 0; n < fan_out; n++) {
                combine(edges + (n * fan_in + i) * SUPN_KAN_EDGE, features, g);
                supn_jet_compose(jets, g, below + i * size, work);
                supn_jet_add(jets, 1, work, layer + n * size);
            }
        }
        below = layer;
    }
}

const supn_family supn_family_kan = {"kan",
                                     parameter_count,
                                     read_part,
                                     write_part,
                                     work_jets,
                                     evaluate,
                                     supn_shape_describe_layers,
                                     .version = 1};
