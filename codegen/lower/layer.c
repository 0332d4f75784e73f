#include "lower/layer.h"

#include "lower/elementary.h"

ir_value tile_weight(const kernel *k, const tile *of, ir_symbol *table, ir_value row, unsigned j) {
    ir_value column = ir_plus(k->b, of->first, (size_t)j * k->neurons);
    return ir_splat(k->b, ir_lanes(k->b, ir_at2(k->b, table, row, column), k->neurons),
                    k->points * k->neurons);
}

/* How many of `count` vectors to hold at once, so that the tiles come out even. */
static unsigned tile_size(const kernel *k, size_t count, unsigned live) {
    size_t most = k->unit ? MAX_TILE : 4;
    if (k->unit && k->points > 1) {
        const size_t registers = kernel_registers(k);
        const size_t spare = k->unit->file - registers - 1; /* beside a term and a weight */
        const size_t sums = spare < k->unit->sums ? spare : k->unit->sums;
        const size_t room = sums / registers / live;
        most = room < most ? room : most;
    }
    const size_t tiles = (count + most - 1) / most;
    return (unsigned)((count + tiles - 1) / tiles);
}

void tiles_visit(const kernel *k, size_t from, size_t end, unsigned live,
                 void (*visit)(const void *context, tile of), const void *context) {
    if (from == end)
        return;
    ir_builder *b = k->b;
    const size_t lanes = k->neurons, vectors = (end - from + lanes - 1) / lanes;
    const unsigned count = tile_size(k, vectors, live), rest = vectors % count;
    const size_t tiled = from + (vectors - rest) * lanes;
    ir_value n = ir_loop(b, "n", ir_index(b, from), ir_index(b, tiled), count * lanes, 1);
    visit(context, (tile){n, count, jets_open(k, 0)});
    ir_end(b);
    if (rest)
        visit(context, (tile){ir_index(b, tiled), rest, jets_open(k, 0)});
}

/* Passes h, one component of the tile's neurons, on to the outputs' sums or to the next layer. */
static void pass_on(const layer *neurons, const tile *of, const ir_value *h) {
    const kernel *k = neurons->k;
    ir_builder *b = k->b;
    if (!neurons->outer) {
        ir_value first = ir_flat(b, of->component.at, neurons->stride, of->first);
        for (unsigned j = 0; j < of->count; j++) {
            ir_value place = ir_at(b, neurons->next, ir_plus(b, first, (size_t)j * k->neurons));
            ir_assign(b, ir_lanes(b, place, k->points * k->neurons), h[j]);
        }
        return;
    }
    ir_value q = ir_range(b, "q", 0, neurons->outer->extent[0]);
    ir_value place =
        ir_at(b, neurons->sum, ir_flat(b, q, jets_size(k->l, k->order), of->component.at));
    for (unsigned j = 0; j < of->count; j++)
        ir_assign(b, place, ir_fma(b, tile_weight(k, of, neurons->outer, q, j), h[j], place));
    ir_end(b);
}

/* With one output and no derivatives, the neurons of a tile share their divisions. */
static void add_fused(const layer *neurons, const tile *of, const ir_value *z) {
    const kernel *k = neurons->k;
    ir_builder *b = k->b;
    ir_value zero = ir_index(b, 0), place = ir_at(b, neurons->sum, zero), c[MAX_TILE];
    for (unsigned j = 0; j < of->count; j++)
        c[j] = tile_weight(k, of, neurons->outer, zero, j);
    const unsigned group = of->count == 4 ? 2 : 3;
    for (unsigned j = 0; j < of->count; j += group) {
        const unsigned count = of->count - j < group ? of->count - j : group;
        ir_assign(b, place,
                  ir_add(b, place, lower_tanh_sum(k, neurons->form, count, c + j, z + j)));
    }
}

static void lower_tile(const void *context, tile of) {
    const layer *neurons = context;
    const kernel *k = neurons->k;
    ir_builder *b = k->b;
    ir_value z[MAX_TILE], h[MAX_TILE], g[MAX_TILE][MAX_ORDER + 1];
    neurons->arguments(neurons->source, &of, z);
    if (k->order == 0 && neurons->outer && neurons->outer->extent[0] == 1 && neurons->may_fuse &&
        of.count > 1 && neurons->form->q_count > 1) {
        add_fused(neurons, &of, z);
        return;
    }
    for (unsigned j = 0; j < of.count; j++) {
        lower_tanh_jet(k, neurons->form, z[j], g[j]);
        h[j] = g[j][0];
    }
    pass_on(neurons, &of, h);

    /* The chain rule needs the lower derivatives of each z. */
    const size_t kept = jets_size(k->l, k->order - 1);
    ir_symbol *jets =
        k->order > 1 ? ir_array(b, "dz", ir_reals(k->points * k->neurons), of.count * kept) : NULL;
    for (int order = 1; order <= k->order; order++) {
        of.component = jets_open(k, order);
        neurons->arguments(neurons->source, &of, z);
        for (unsigned j = 0; j < of.count; j++) {
            ir_value jet = ir_index(b, j * kept);
            if (order < k->order)
                ir_assign(b, ir_at(b, jets, ir_add(b, jet, of.component.at)), z[j]);
            h[j] = ir_let(b, "h", jets_chain(k, &of.component, g[j], z[j], jets, jet));
        }
        pass_on(neurons, &of, h);
        jets_close(k, &of.component);
    }
}

void layer_lower(const layer *neurons, size_t from, size_t end) {
    /* Without the pin, a compiler may move a tile's tanh below the next tile's loop, where its
       arguments would take registers that the loop needs. */
    if (neurons->outer && neurons->k->points > 1)
        neurons->sum->pinned = true;
    tiles_visit(neurons->k, from, end, neurons->live, lower_tile, neurons);
}
