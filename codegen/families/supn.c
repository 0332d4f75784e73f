/* sum_q += sum_n c_qn tanh z_n, where each z_n is a polynomial. */
#include "families/families.h"
#include "lower/polynomials.h"
#include "plan/neurons.h"

static size_t breadth(const part_plan *part) {
    return ((const neurons *)part->details)->inner.count;
}

static void lower(const kernel *k, const part_plan *part, ir_symbol *t, ir_symbol *sum) {
    const lowering *l = k->l;
    const neurons *planned = part->details;
    const size_t width = planned->inner.count;
    const polynomials inner =
        polynomials_begin(k, &planned->inner, arena_printf(l->arena, "%s_inner", part->name), t);
    layer hidden = {k,
                    polynomials_evaluate,
                    &inner,
                    polynomials_live(&inner),
                    &planned->mild,
                    family_outer_table(l, part, width, planned->outer),
                    sum,
                    .may_fuse = planned->may_fuse};
    /* Neurons in the same vector must use the same form of tanh. */
    const size_t mild = k->neurons > 1 ? 0 : planned->mild_count;
    layer_lower(&hidden, 0, mild);
    hidden.form = &planned->general;
    layer_lower(&hidden, mild, width);
}

static const char formula[] =
    "the sum over the neurons n of outer[j][n] tanh(the sum over the terms m of inner[m][n] T[m]).";

const family_compiler supn_compiler = {&supn_family_supn,   neurons_plan, breadth,          lower,
                                       FORM_TANH_OF_SERIES, formula,      steepness_of_supn};
