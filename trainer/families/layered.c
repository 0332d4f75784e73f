/* A dot is the derivative along a direction in the parameters. Going back, g is the derivative of
   <seeds, f> by a layer's outputs, and e = W'g that by its features. */
#include "families/layered.h"

#include "kernels/block.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A layer, and where its arrays start in the work space. */
typedef struct stage {
    supn_layer layer;
    size_t columns;                   /* of W */
    supn_link *links;                 /* [outputs][columns] */
    size_t phi, slope, bend, phi_dot; /* block arrays [columns] */
    size_t x_dot;                     /* block array [inputs] */
    size_t w, w_dot;                  /* [outputs][columns] */
} stage;

typedef struct chain {
    size_t count, size;        /* stages, and parameters */
    size_t g, g_dot, e, e_dot; /* block arrays as wide as any layer, which stages use in turn */
    size_t matrix;             /* as large as any W */
    size_t jacobian;           /* block array [size] */
    stage stages[];
} chain;

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static size_t entry_count(const stage *s) {
    return s->layer.outputs * s->columns;
}

/* Sets aside whole lines for that many doubles. */
static size_t reserve(supn_plan *plan, size_t doubles) {
    const size_t start = plan->work_lines * SUPN_BLOCK;
    plan->work_lines += (doubles + SUPN_BLOCK - 1) / SUPN_BLOCK;
    return start;
}

static bool create_stage(stage *s, size_t first_parameter, supn_plan *plan) {
    const supn_layer *layer = &s->layer;
    s->columns = layer->inputs * layer->features + layer->biased;
    s->phi = reserve(plan, s->columns * SUPN_BLOCK);
    s->slope = reserve(plan, s->columns * SUPN_BLOCK);
    s->bend = reserve(plan, s->columns * SUPN_BLOCK);
    s->phi_dot = reserve(plan, s->columns * SUPN_BLOCK);
    s->x_dot = reserve(plan, layer->inputs * SUPN_BLOCK);
    s->w = reserve(plan, entry_count(s));
    s->w_dot = reserve(plan, entry_count(s));
    s->links = calloc(entry_count(s), sizeof *s->links);
    for (size_t i = 0; s->links && i < entry_count(s); i++) {
        s->links[i] = layer->link(layer, i / s->columns, i % s->columns);
        s->links[i].factor += first_parameter;
        if (s->links[i].gain != SUPN_NO_GAIN)
            s->links[i].gain += first_parameter;
    }
    return s->links != NULL;
}

supn_status supn_layered_plan(const supn_shape *shape, size_t normal_rows,
                              void (*describe)(supn_layer *layer, bool first, bool last),
                              supn_plan *plan, supn_error *error) {
    chain *net = calloc(1, sizeof *net + (shape->depth + 1) * sizeof *net->stages);
    *plan = (supn_plan){.detail = net};
    if (!net)
        return SUPN_FAIL_MEMORY(error);
    net->count = shape->depth + 1;
    size_t widest = 0, largest = 0;
    for (size_t l = 0; l < net->count; l++) {
        stage *s = &net->stages[l];
        s->layer.inputs = supn_shape_fan_in(shape, l);
        s->layer.outputs = supn_shape_fan_out(shape, l);
        describe(&s->layer, l == 0, l == shape->depth);
        if (!create_stage(s, net->size, plan))
            return SUPN_FAIL_MEMORY(error);
        net->size += s->layer.parameter_count;
        widest = larger(widest, larger(s->columns, s->layer.outputs));
        largest = larger(largest, entry_count(s));
    }
    net->g = reserve(plan, widest * SUPN_BLOCK);
    net->g_dot = reserve(plan, widest * SUPN_BLOCK);
    net->e = reserve(plan, widest * SUPN_BLOCK);
    net->e_dot = reserve(plan, widest * SUPN_BLOCK);
    net->matrix = reserve(plan, largest);
    if (normal_rows) {
        net->jacobian = reserve(plan, net->size * SUPN_BLOCK);
        plan->sum_count = net->size * net->size;
    }
    return SUPN_OK;
}

void supn_layered_destroy(supn_plan *plan) {
    chain *net = plan->detail;
    for (size_t l = 0; net && l < net->count; l++)
        free(net->stages[l].links);
    free(net);
}

static void clear(size_t lines, double *x) {
    memset(x, 0, lines * SUPN_BLOCK * sizeof *x);
}

/* z += scale x y, on one line. */
SUPN_VECTORISED static void add_product(double scale, const double *x, const double *y, double *z) {
#pragma omp simd
    for (size_t k = 0; k < SUPN_BLOCK; k++)
        z[k] += scale * x[k] * y[k];
}

/* out[columns] += factor[columns] x[inputs], each feature with its own input. */
static void spread(const supn_layer *layer, const double *factor, const double *x, double *out) {
    for (size_t j = 0; j < layer->inputs * layer->features; j++)
        add_product(1, factor + j * SUPN_BLOCK, x + j / layer->features * SUPN_BLOCK,
                    out + j * SUPN_BLOCK);
}

/* Its transpose: out[inputs] += the sum of factor[columns] e[columns] over each one's features. */
static void collect(const supn_layer *layer, const double *factor, const double *e, double *out) {
    for (size_t j = 0; j < layer->inputs * layer->features; j++)
        add_product(1, factor + j * SUPN_BLOCK, e + j * SUPN_BLOCK,
                    out + j / layer->features * SUPN_BLOCK);
}

static double gain_of(supn_link link, const double *p, double if_none) {
    return link.gain == SUPN_NO_GAIN ? if_none : p[link.gain];
}

/* Adds the correlation of g[outputs] with phi[columns], which is a derivative by W, to sum[P]
   through dW/dp. Given a direction for p and 0 for `unit`, it goes through (dW/dp). instead. */
static void pull_back(const supn_visit *visit, const stage *s, const double *g, const double *phi,
                      const double *p, double unit, double *sum) {
    const chain *net = visit->detail;
    double *by_w = visit->work + net->matrix;
    memset(by_w, 0, entry_count(s) * sizeof *by_w);
    supn_block_correlate(s->layer.outputs, s->columns, g, phi, by_w, s->columns);
    for (size_t i = 0; i < entry_count(s); i++) {
        const supn_link link = s->links[i];
        sum[link.factor] += by_w[i] * gain_of(link, p, unit);
        if (link.gain != SUPN_NO_GAIN)
            sum[link.gain] += by_w[i] * p[link.factor];
    }
}

/* From the stage's g to the g of the one before, leaving e. */
static void step_back(const chain *net, const stage *s, double *work) {
    supn_block_apply_transpose(s->layer.outputs, s->columns, work + s->w, work + net->g,
                               work + net->e);
    clear(s->layer.inputs, work + net->g);
    collect(&s->layer, work + s->slope, work + net->e, work + net->g);
}

/* Sets g for the last stage, and gives that stage. */
static const stage *seed(const chain *net, const double *seeds, double *work) {
    const stage *last = &net->stages[net->count - 1];
    memcpy(work + net->g, seeds, last->layer.outputs * SUPN_BLOCK * sizeof *seeds);
    return last;
}

void supn_layered_forward(const supn_visit *visit, double *values) {
    const chain *net = visit->detail;
    const double *p = visit->parameters, *x = visit->t;
    double *work = visit->work;
    for (size_t l = 0; l < net->count; l++) {
        const stage *s = &net->stages[l];
        double *y = l + 1 == net->count ? values : work + net->g;
        for (size_t i = 0; i < entry_count(s); i++)
            work[s->w + i] = p[s->links[i].factor] * gain_of(s->links[i], p, 1);
        s->layer.expand(s->layer.inputs, x, work + s->phi, work + s->slope, work + s->bend);
        for (size_t k = 0; s->layer.biased && k < SUPN_BLOCK; k++)
            work[s->phi + (s->columns - 1) * SUPN_BLOCK + k] = 1;
        supn_block_apply(s->layer.outputs, s->columns, work + s->w, work + s->phi, 0, y);
        x = y;
    }
}

void supn_layered_backward(const supn_visit *visit, const double *seeds, double *sum) {
    const chain *net = visit->detail;
    double *work = visit->work;
    for (const stage *s = seed(net, seeds, work);; s--) {
        pull_back(visit, s, work + net->g, work + s->phi, visit->parameters, 1, sum);
        if (s == net->stages)
            return;
        step_back(net, s, work);
    }
}

/* y.. = W phi.. + 2 W. phi. + W.. phi,  where phi.. = phi'' x.^2 + phi' x..  It replaces x.. in g.
 */
static void second_along(const chain *net, const stage *s, const double *direction, double *work) {
    const size_t outputs = s->layer.outputs;
    double *y = work + net->g, *square = work + net->e_dot, *phi_ddot = work + net->e;
    double *half_w_ddot = work + net->matrix;
    supn_block_multiply(s->layer.inputs, work + s->x_dot, work + s->x_dot, square);
    clear(s->columns, phi_ddot);
    spread(&s->layer, work + s->bend, square, phi_ddot);
    spread(&s->layer, work + s->slope, y, phi_ddot);
    for (size_t i = 0; i < entry_count(s); i++)
        half_w_ddot[i] = direction[s->links[i].factor] * gain_of(s->links[i], direction, 0);
    supn_block_apply(outputs, s->columns, half_w_ddot, work + s->phi, 0, y);
    supn_block_apply(outputs, s->columns, work + s->w_dot, work + s->phi_dot, 1, y);
    supn_block_apply(outputs, s->columns, work + s->w, phi_ddot, 2, y);
}

/* y. = W. phi + W phi.,  where phi. = phi' x. */
void supn_layered_forward_along(const supn_visit *visit, const double *direction, double *first,
                                double *second) {
    const chain *net = visit->detail;
    const stage *last = &net->stages[net->count - 1];
    const double *p = visit->parameters;
    double *work = visit->work;
    clear(net->stages->layer.inputs, work + net->stages->x_dot);
    clear(net->stages->layer.inputs, work + net->g);
    for (const stage *s = net->stages; s <= last; s++) {
        for (size_t i = 0; i < entry_count(s); i++) {
            const supn_link link = s->links[i];
            work[s->w_dot + i] = direction[link.factor] * gain_of(link, p, 1) +
                                 p[link.factor] * gain_of(link, direction, 0);
        }
        clear(s->columns, work + s->phi_dot);
        spread(&s->layer, work + s->slope, work + s->x_dot, work + s->phi_dot);
        double *y_dot = s == last ? first : work + s[1].x_dot;
        if (y_dot) {
            supn_block_apply(s->layer.outputs, s->columns, work + s->w_dot, work + s->phi, 0,
                             y_dot);
            supn_block_apply(s->layer.outputs, s->columns, work + s->w, work + s->phi_dot, 1,
                             y_dot);
        }
        if (second)
            second_along(net, s, direction, work);
    }
    if (second)
        memcpy(second, work + net->g, last->layer.outputs * SUPN_BLOCK * sizeof *second);
}

/* The product rule on `backward`. The stage before gets g. = phi' (W'g. + W.'g) + phi'' e x. */
void supn_layered_backward_along(const supn_visit *visit, const double *direction,
                                 const double *seeds, double *sum) {
    const chain *net = visit->detail;
    double *work = visit->work, *g = work + net->g, *g_dot = work + net->g_dot;
    double *e = work + net->e, *e_dot = work + net->e_dot;
    const stage *s = seed(net, seeds, work);
    for (clear(s->layer.outputs, g_dot);; s--) {
        const supn_layer *layer = &s->layer;
        pull_back(visit, s, g_dot, work + s->phi, visit->parameters, 1, sum);
        pull_back(visit, s, g, work + s->phi_dot, visit->parameters, 1, sum);
        pull_back(visit, s, g, work + s->phi, direction, 0, sum);
        if (s == net->stages)
            return;
        supn_block_apply_transpose(layer->outputs, s->columns, work + s->w, g_dot, e_dot);
        supn_block_apply_transpose(layer->outputs, s->columns, work + s->w_dot, g, e);
        clear(layer->inputs, g_dot);
        collect(layer, work + s->slope, e_dot, g_dot);
        collect(layer, work + s->slope, e, g_dot);
        step_back(net, s, work);
        clear(s->columns, e_dot);
        spread(layer, work + s->bend, work + s->x_dot, e_dot);
        collect(layer, e_dot, e, g_dot);
    }
}

/* As pull_back, but lane by lane: the stage's lines of the Jacobian. */
static void add_jacobian(const chain *net, const stage *s, const double *p, double *work) {
    const supn_link *link = s->links;
    double *jacobian = work + net->jacobian;
    for (size_t i = 0; i < s->layer.outputs; i++)
        for (size_t j = 0; j < s->columns; j++, link++) {
            const double *g = work + net->g + i * SUPN_BLOCK, *phi = work + s->phi + j * SUPN_BLOCK;
            add_product(gain_of(*link, p, 1), g, phi, jacobian + (size_t)link->factor * SUPN_BLOCK);
            if (link->gain != SUPN_NO_GAIN)
                add_product(p[link->factor], g, phi, jacobian + (size_t)link->gain * SUPN_BLOCK);
        }
}

/* The sums are J'WJ itself, from sqrt(W) J of one output at a time. */
void supn_layered_add_sums(const supn_visit *visit, const double *weights, double *sums) {
    const chain *net = visit->detail;
    const stage *last = &net->stages[net->count - 1];
    double *work = visit->work;
    for (size_t q = 0; q < last->layer.outputs; q++) {
        clear(net->size, work + net->jacobian);
        clear(last->layer.outputs, work + net->g);
        for (size_t k = 0; k < SUPN_BLOCK; k++)
            work[net->g + q * SUPN_BLOCK + k] = sqrt(weights[k]);
        for (const stage *s = last; s > net->stages; s--) {
            add_jacobian(net, s, visit->parameters, work);
            step_back(net, s, work);
        }
        add_jacobian(net, net->stages, visit->parameters, work);
        supn_block_gram(net->size, work + net->jacobian, sums);
    }
}

void supn_layered_assemble(const void *detail, const double *parameters, const double *sums,
                           double *matrix) {
    (void)parameters;
    const chain *net = detail;
    memcpy(matrix, sums, net->size * net->size * sizeof *matrix);
}
