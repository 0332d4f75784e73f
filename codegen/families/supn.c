/* sum_q += sum_n c_qn tanh z_n, a tile of neurons at a time. */
#include "families/families.h"
#include "lower/elementary.h"
#include "lower/polynomials.h"
#include "plan/neurons.h"

typedef struct network {
    const kernel *k;
    const neurons *neurons;
    polynomials inner;
    ir_symbol *outer, *sum;
} network;

/* Adds component `at` of the tile's neurons, h, to each output. */
static void accumulate(const network *net, const tile *of, ir_value at, const ir_value *h) {
    const kernel *k = net->k;
    ir_builder *b = k->b;
    ir_value q = ir_range(b, "q", 0, net->outer->extent[0]);
    ir_value place = ir_at(b, net->sum, ir_flat(b, q, jets_size(k->l, k->order), at));
    for (unsigned j = 0; j < of->count; j++)
        ir_assign(b, place, ir_fma(b, tile_weight(k, of, net->outer, q, j), h[j], place));
    ir_end(b);
}

/* With one output and no derivatives, the neurons of a tile share their divisions. */
static void add_fused(const network *net, const tile *of, const tanh_form *form,
                      const ir_value *z) {
    ir_builder *b = net->k->b;
    ir_value zero = ir_index(b, 0), place = ir_at(b, net->sum, zero), c[MAX_TILE];
    for (unsigned j = 0; j < of->count; j++)
        c[j] = tile_weight(net->k, of, net->outer, zero, j);
    const unsigned group = of->count == 4 ? 2 : 3;
    for (unsigned j = 0; j < of->count; j += group) {
        const unsigned count = of->count - j < group ? of->count - j : group;
        ir_assign(b, place, ir_add(b, place, lower_tanh_sum(net->k, form, count, c + j, z + j)));
    }
}

static void add_tile(const network *net, ir_value first, unsigned count, const tanh_form *form) {
    const kernel *k = net->k;
    ir_builder *b = k->b;
    tile of = {first, count, jets_open(k, 0)};
    ir_value z[MAX_TILE], h[MAX_TILE], g[MAX_TILE][MAX_ORDER + 1];
    polynomials_evaluate(&net->inner, &of, z);
    if (k->order == 0 && net->outer->extent[0] == 1 && net->neurons->may_fuse && count > 1 &&
        form->q_count > 1) {
        add_fused(net, &of, form, z);
        return;
    }
    for (unsigned j = 0; j < count; j++) {
        lower_tanh_jet(k, form, z[j], g[j]);
        h[j] = g[j][0];
    }
    accumulate(net, &of, of.component.at, h);

    /* The chain rule needs the lower derivatives of each z. */
    const size_t kept = jets_size(k->l, k->order - 1);
    ir_symbol *jets = k->order > 1 ? ir_array(b, "dz", z[0]->type, count * kept) : NULL;
    for (int order = 1; order <= k->order; order++) {
        of.component = jets_open(k, order);
        polynomials_evaluate(&net->inner, &of, z);
        for (unsigned j = 0; j < count; j++) {
            ir_value jet = ir_index(b, j * kept);
            if (order < k->order)
                ir_assign(b, ir_at(b, jets, ir_add(b, jet, of.component.at)), z[j]);
            h[j] = ir_let(b, "h", jets_chain(k, &of.component, g[j], z[j], jets, jet));
        }
        accumulate(net, &of, of.component.at, h);
        jets_close(k, &of.component);
    }
}

static void add_neurons(const network *net, size_t from, size_t end, const tanh_form *form) {
    if (from == end)
        return;
    ir_builder *b = net->k->b;
    const size_t lanes = net->k->neurons, vectors = (end - from + lanes - 1) / lanes;
    const unsigned count = polynomials_tile(&net->inner, vectors), rest = vectors % count;
    const size_t tiled = from + (vectors - rest) * lanes;
    ir_value n = ir_loop(b, "n", ir_index(b, from), ir_index(b, tiled), count * lanes, 1);
    add_tile(net, n, count, form);
    ir_end(b);
    if (rest)
        add_tile(net, ir_index(b, tiled), rest, form);
}

static size_t breadth(const part_plan *part) {
    return ((const neurons *)part->details)->inner.count;
}

static void lower(const kernel *k, const part_plan *part, ir_symbol *t, ir_symbol *sum) {
    const lowering *l = k->l;
    const neurons *planned = part->details;
    const size_t width = planned->inner.count;
    network net = {k, planned, .sum = sum};
    net.inner =
        polynomials_begin(k, &planned->inner, arena_printf(l->arena, "%s_inner", part->name), t);
    net.outer = lower_table(l, arena_printf(l->arena, "%s_outer", part->name),
                            "The weight of each neuron in each output.", part->part->shape.outputs,
                            width, lower_stride(l, width), planned->outer);
    /* Neurons that share a vector share a form. */
    const size_t mild = k->neurons > 1 ? 0 : planned->mild_count;
    add_neurons(&net, 0, mild, &planned->mild);
    add_neurons(&net, mild, width, &planned->general);
}

const family_compiler supn_compiler = {&supn_family_supn, neurons_plan, breadth, lower};
