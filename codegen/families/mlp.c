/* Layers of tanh(W h + b), with derivatives carried forward. */
#include "families/families.h"
#include "lower/layer.h"
#include "plan/budget.h"

#include <math.h>

typedef struct perceptron {
    const double *weights[SUPN_MAX_DEPTH + 1]; /* each layer's, with its biases; then the outer */
    tanh_form forms[SUPN_MAX_DEPTH];
    bool may_fuse;
} perceptron;

/* How far each output can move if every tanh is off by 1: tanh' <= 1, so the magnitudes of the
   weights carry an error forward. */
static double *sensitivities(const plan *p, const supn_shape *shape, const perceptron *net) {
    const size_t width = shape->width;
    double *total = ARENA_NEW(p->arena, shape->outputs, double);
    for (size_t q = 0; q < shape->outputs; q++) {
        const double *gain = net->weights[shape->depth] + q * width;
        for (size_t l = shape->depth; l-- > 0;) {
            double *below = ARENA_NEW(p->arena, width, double);
            for (size_t n = 0; n < width; n++) {
                total[q] += fabs(gain[n]);
                for (size_t i = 0; i < width && l > 0; i++)
                    below[i] += fabs(gain[n] * net->weights[l][n * width + i]);
            }
            gain = below;
        }
    }
    return total;
}

static void plan_layers(const plan *p, part_plan *part) {
    const supn_shape *shape = &part->part->shape;
    const size_t width = shape->width;
    perceptron *net = ARENA_NEW(p->arena, 1, perceptron);
    net->weights[0] = part->part->parameters;
    for (size_t l = 0; l < shape->depth; l++)
        net->weights[l + 1] = net->weights[l] + width * (supn_shape_fan_in(shape, l) + 1);
    const double *sensitivity = sensitivities(p, shape, net), rounding = tanh_rounding(p->single);
    const double allowed = fmax(rounding, fmin(budget_left(part, sensitivity), 1e-3));
    double error = 0;
    for (size_t l = 0; l < shape->depth; l++) {
        const size_t fan_in = supn_shape_fan_in(shape, l);
        double bound = 0;
        for (size_t n = 0; n < width; n++) {
            double reach = fabs(net->weights[l][width * fan_in + n]);
            for (size_t i = 0; i < fan_in; i++)
                reach += 1.01 * fabs(net->weights[l][n * fan_in + i]); /* |h| <= 1, nearly */
            bound = fmax(bound, reach);
        }
        net->forms[l] = tanh_choose(bound, allowed, p->single);
        part->cost += (double)width * tanh_cost(&net->forms[l]);
        error = fmax(error, net->forms[l].error);
    }
    if (error > rounding)
        budget_spend(part, 1, error, sensitivity, 1);
    net->may_fuse = tanh_may_fuse(&net->forms[shape->depth - 1], net->weights[shape->depth],
                                  shape->outputs * width, p->single);
    part->details = net;
}

static size_t breadth(const part_plan *part) {
    return part->part->shape.width;
}

typedef struct affine_map {
    const kernel *k;
    ir_symbol *weights; /* [fan in + 1][neurons]: the biases come last */
    ir_symbol *below;   /* component c of node i is at c * by_component + i * by_node */
    size_t by_component, by_node;
} affine_map;

static void apply_weights(const void *source, const tile *of, ir_value *z) {
    const affine_map *map = source;
    const kernel *k = map->k;
    ir_builder *b = k->b;
    const unsigned lanes = k->points * k->neurons;
    const size_t fan_in = map->weights->extent[0] - 1;
    for (unsigned j = 0; j < of->count; j++)
        z[j] = ir_variable(b, "z",
                           of->component.order
                               ? ir_splat(b, ir_real(b, 0), lanes)
                               : tile_weight(k, of, map->weights, ir_index(b, fan_in), j));
    ir_value m = ir_range(b, "m", 0, fan_in);
    ir_value at =
        ir_flat(b, of->component.at, map->by_component, ir_mul(b, m, ir_index(b, map->by_node)));
    ir_value node = ir_let(b, "node", ir_splat(b, ir_at(b, map->below, at), lanes));
    for (unsigned j = 0; j < of->count; j++)
        ir_assign(b, z[j], ir_fma(b, tile_weight(k, of, map->weights, m, j), node, z[j]));
    ir_end(b);
}

static ir_symbol *weights_table(const lowering *l, const part_plan *part, size_t depth) {
    const size_t width = part->part->shape.width;
    const size_t fan_in = supn_shape_fan_in(&part->part->shape, depth);
    const double *weights = ((const perceptron *)part->details)->weights[depth];
    double *rows = ARENA_NEW(l->arena, (fan_in + 1) * width, double);
    for (size_t i = 0; i <= fan_in; i++)
        for (size_t n = 0; n < width; n++)
            rows[i * width + n] = weights[i < fan_in ? n * fan_in + i : width * fan_in + n];
    return lower_table(l, arena_printf(l->arena, "%s_layer%zu", part->name, depth + 1),
                       "A row of weights for each node below, and then the biases.", fan_in + 1,
                       width, lower_stride(l, width), rows);
}

static void lower(const kernel *k, const part_plan *part, ir_symbol *t, ir_symbol *sum) {
    const supn_shape *shape = &part->part->shape;
    const perceptron *net = part->details;
    const size_t size = jets_size(k->l, k->order);
    const size_t stride = (shape->width + k->neurons - 1) / k->neurons * k->neurons;
    affine_map map = {k, NULL, jets_of_inputs(k, t), 1, size};
    ir_symbol *nodes[2] = {NULL, NULL}; /* hidden layers take turns in these */
    for (size_t l = 0; l < shape->depth; l++) {
        map.weights = weights_table(k->l, part, l);
        layer hidden = {k,
                        apply_weights,
                        &map,
                        1,
                        &net->forms[l],
                        .sum = sum,
                        .stride = stride,
                        .may_fuse = net->may_fuse};
        if (l + 1 == shape->depth)
            hidden.outer = family_outer_table(k->l, part, shape->width, net->weights[l + 1]);
        else if (l < 2)
            nodes[l] = ir_array(k->b, "nodes", ir_reals(k->points), size * stride);
        hidden.next = nodes[l % 2];
        layer_lower(&hidden, 0, shape->width);
        map = (affine_map){k, NULL, hidden.next, stride, 1};
    }
}

static const char formula[] =
    "the sum over the last layer's nodes n of outer[j][n] h[n]. At first h = t, and then each "
    "layer makes h[n] = tanh(its bias + the sum over the nodes i below of layer[i][n] h[i]).";

const family_compiler mlp_compiler = {&supn_family_mlp, plan_layers, breadth, lower,
                                      FORM_OTHER,       formula,     NULL};
