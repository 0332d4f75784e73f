/* A multi-layer perceptron with tanh. */
#include "family.h"
#include "json.h"

static size_t parameter_count(const supn_shape *shape) {
    const size_t n = shape->width;
    return n * (shape->inputs + 1 + shape->outputs) + (shape->depth - 1) * n * (n + 1);
}

static supn_status read_part(const json_t *object, supn_part *part, supn_error *error) {
    supn_shape *shape = &part->shape;
    const json_t *weights = json_object_get(object, "weights");
    SUPN_TRY(supn_json_read_length(object, "weights", &shape->depth, error));
    shape->width = json_array_size(json_array_get(weights, 0));
    SUPN_TRY(supn_part_allocate(part, error));
    const json_t *biases = json_object_get(object, "biases");
    if (json_array_size(biases) != shape->depth)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "\"biases\" has %zu layers; expected %zu",
                         json_array_size(biases), shape->depth);
    double *next = part->parameters;
    for (size_t l = 0; l < shape->depth; l++) {
        const size_t fan_in = supn_shape_fan_in(shape, l);
        SUPN_TRY(supn_json_read_matrix(json_array_get(weights, l),
                                       supn_json_label("weights", l).text, shape->width, fan_in,
                                       next, error));
        next += shape->width * fan_in;
        SUPN_TRY(supn_json_read_vector(json_array_get(biases, l), supn_json_label("biases", l).text,
                                       shape->width, next, error));
        next += shape->width;
    }
    return supn_json_read_matrix(json_object_get(object, "outer"), "outer", shape->outputs,
                                 shape->width, next, error);
}

static bool write_part(const supn_part *part, json_t *object) {
    const supn_shape *shape = &part->shape;
    const double *next = part->parameters;
    json_t *weights = json_array(), *biases = json_array();
    for (size_t l = 0; l < shape->depth; l++) {
        const size_t fan_in = supn_shape_fan_in(shape, l);
        weights = supn_json_push(weights, supn_json_matrix(shape->width, fan_in, next));
        next += shape->width * fan_in;
        biases = supn_json_push(biases, supn_json_vector(shape->width, next));
        next += shape->width;
    }
    const bool has_weights = supn_json_set(object, "weights", weights);
    return supn_json_set(object, "biases", biases) && has_weights &&
           supn_json_set(object, "outer", supn_json_matrix(shape->outputs, shape->width, next));
}

static size_t work_jets(const supn_shape *shape) {
    return 1 + 2 * shape->width;
}

static void evaluate(const supn_part *part, supn_jets jets, const double *t, double *v,
                     double *work) {
    const supn_shape *shape = &part->shape;
    const size_t width = shape->width, size = jets.size;
    const double *weights = part->parameters, *below = t;
    double *z = work;
    for (size_t l = 0; l < shape->depth; l++) {
        const size_t fan_in = supn_shape_fan_in(shape, l);
        const double *biases = weights + width * fan_in;
        double *layer = work + (1 + l % 2 * width) * size;
        for (size_t n = 0; n < width; n++) {
            supn_jet_constant(jets, biases[n], z);
            for (size_t i = 0; i < fan_in; i++)
                supn_jet_add(jets, weights[n * fan_in + i], below + i * size, z);
            supn_jet_tanh(jets, z, layer + n * size);
        }
        below = layer;
        weights = biases + width;
    }
    for (size_t q = 0; q < shape->outputs; q++)
        for (size_t n = 0; n < width; n++)
            supn_jet_add(jets, weights[q * width + n], below + n * size, v + q * size);
}

const supn_family supn_family_mlp = {"mlp",
                                     parameter_count,
                                     read_part,
                                     write_part,
                                     work_jets,
                                     evaluate,
                                     supn_shape_describe_layers,
                                     .version = 1};
