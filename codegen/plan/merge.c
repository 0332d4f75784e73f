#include "plan/merge.h"

#include "families/families.h"

#include <math.h>
#include <string.h>

/* Parts with different terms are padded with zeros. That may add this fraction to their weights.
   Each part may also add as many weights as the call that is saved would have cost in
   multiply-adds. */
static const double PADDING_FRACTION = 0.1, CALL_COST = 64;
/* A gated part keeps a jet for each gate on the stack; joining stops at so many numbers. */
static const double MOST_KEPT = 1024;
/* A part with a larger weight than this is not joined. It may be refused for that weight, and the
   message must name the right part. */
static const double HEAVIEST = 1e20;

static void release_set(void *set) {
    supn_index_set_destroy(set);
}

static bool is_light(const supn_part *part) {
    const size_t count = supn_part_parameter_count(part);
    for (size_t k = 0; k < count; k++)
        if (fabs(part->parameters[k]) > HEAVIEST)
            return false;
    return true;
}

static bool are_alike(const supn_part *a, const supn_part *b) {
    return a->family == b->family && a->shape.outputs == b->shape.outputs &&
           memcmp(a->outputs, b->outputs, a->shape.outputs * sizeof *a->outputs) == 0;
}

/* The shape of the two parts' sum. */
static supn_shape joint_shape(arena *memory, const supn_part *a, const supn_part *b) {
    supn_index_set *terms = arena_own(memory, sizeof *terms, release_set);
    terms->dimension = a->shape.inputs;
    const supn_index_set *sets[] = {&a->shape.indices, &b->shape.indices};
    for (size_t k = 0; k < SUPN_LENGTH(sets); k++)
        for (size_t m = 0; m < sets[k]->count; m++)
            arena_check(memory, supn_index_set_add(terms, supn_index_set_member(sets[k], m),
                                                   memory->error));
    supn_shape shape = a->shape;
    shape.width += b->shape.width;
    shape.indices = *terms;
    return shape;
}

/* Adds `count` of the part's polynomials, from number `from`, to the sum's from number `to`. */
static void add_polynomials(supn_part *sum, size_t to, const supn_part *part, size_t from,
                            size_t count) {
    const supn_index_set *terms = &part->shape.indices, *joint = &sum->shape.indices;
    for (size_t m = 0; m < terms->count; m++) {
        const size_t at = supn_index_set_find(joint, supn_index_set_member(terms, m));
        for (size_t n = 0; n < count; n++)
            sum->parameters[(to + n) * joint->count + at] +=
                part->parameters[(from + n) * terms->count + m];
    }
}

/* Adds the part to the sum, in which its neurons or gates begin at number `first`. */
static void add_part(supn_part *sum, size_t first, const supn_part *part, family_form form) {
    const size_t width = part->shape.width, total = sum->shape.width;
    if (form == FORM_SERIES)
        add_polynomials(sum, 0, part, 0, part->shape.outputs);
    else
        add_polynomials(sum, first, part, 0, width);
    for (size_t j = 0; j < part->shape.outputs; j++)
        if (form == FORM_GATED) {
            const size_t to = total + j * (total + 1), from = width + j * (width + 1);
            add_polynomials(sum, to, part, from, 1);
            add_polynomials(sum, to + 1 + first, part, from + 1, width);
        } else if (form == FORM_TANH_OF_SERIES) {
            memcpy(sum->parameters + total * (sum->shape.indices.count + j) + first,
                   part->parameters + width * (part->shape.indices.count + j),
                   width * sizeof(double));
        }
}

/* Joins the part to `into` if their sum has at most `allowed` weights, and says whether it did. */
static bool join(const plan *p, supn_part *into, const supn_part *part, double allowed) {
    const family_form form = family_compiler_for(p->arena, part->family)->form;
    if ((form != FORM_SERIES && form != FORM_TANH_OF_SERIES && form != FORM_GATED) ||
        !are_alike(into, part) || !is_light(into) || !is_light(part))
        return false;
    supn_part sum = {part->family, joint_shape(p->arena, into, part), part->outputs, NULL};
    const size_t count = supn_part_parameter_count(&sum);
    const size_t jet = supn_jets_make(sum.shape.inputs, plan_order(p)).size;
    if ((double)count > allowed ||
        (form == FORM_GATED && (double)(sum.shape.width * jet) > MOST_KEPT))
        return false;
    sum.parameters = ARENA_NEW(p->arena, count, double);
    add_part(&sum, 0, into, form);
    add_part(&sum, into->shape.width, part, form);
    *into = sum;
    return true;
}

static bool have_same_knots(const supn_shape *a, const supn_shape *b) {
    for (size_t i = 0; i < a->inputs; i++) {
        const supn_knots *x = &a->knots[i], *y = &b->knots[i];
        if (x->degree != y->degree || x->count != y->count)
            return false;
        for (size_t k = 0; k < x->count; k++)
            if (x->at[k] != y->at[k])
                return false;
    }
    return true;
}

/* Adds a spline's coefficients to those of the sum, which has all its outputs. */
static void add_spline(supn_part *sum, const supn_part *part) {
    size_t each = 1;
    for (size_t i = 0; i < part->shape.inputs; i++)
        each *= supn_knots_splines(&part->shape.knots[i]);
    for (size_t to = 0; to < sum->shape.outputs; to++)
        for (size_t from = 0; from < part->shape.outputs; from++)
            for (size_t k = 0; k < each && sum->outputs[to] == part->outputs[from]; k++)
                sum->parameters[to * each + k] += part->parameters[from * each + k];
}

static bool has_output(const supn_part *part, size_t q) {
    for (size_t j = 0; j < part->shape.outputs; j++)
        if (part->outputs[j] == q)
            return true;
    return false;
}

/* Joins the part to `into` if both are splines on the same knots, and says whether it did. */
static bool join_splines(const plan *p, supn_part *into, const supn_part *part) {
    if (into->family != part->family ||
        family_compiler_for(p->arena, part->family)->form != FORM_PIECEWISE ||
        !have_same_knots(&into->shape, &part->shape) || !is_light(into) || !is_light(part))
        return false;
    supn_part sum = {part->family, part->shape, ARENA_NEW(p->arena, p->model->output_count, size_t),
                     NULL};
    sum.shape.outputs = 0;
    for (size_t q = 0; q < p->model->output_count; q++)
        if (has_output(into, q) || has_output(part, q))
            sum.outputs[sum.shape.outputs++] = q;
    sum.parameters = ARENA_NEW(p->arena, supn_part_parameter_count(&sum), double);
    add_spline(&sum, into);
    add_spline(&sum, part);
    *into = sum;
    return true;
}

const size_t *merge_parts(plan *p) {
    const supn_model *given = p->model;
    supn_model *merged = ARENA_NEW(p->arena, 1, supn_model);
    *merged = *given;
    merged->parts = ARENA_NEW(p->arena, given->part_count, supn_part);
    merged->part_count = 0;
    size_t *origins = ARENA_NEW(p->arena, given->part_count, size_t);
    double *allowed = ARENA_NEW(p->arena, given->part_count, double); /* weights, in each */
    for (size_t k = 0; k < given->part_count; k++) {
        const supn_part *part = &given->parts[k];
        const double own =
            (1 + PADDING_FRACTION) * (double)supn_part_parameter_count(part) + CALL_COST;
        size_t at = 0;
        while (at < merged->part_count && !join_splines(p, &merged->parts[at], part) &&
               !(given->part_count > FEW_PARTS &&
                 join(p, &merged->parts[at], part, allowed[at] + own)))
            at++;
        if (at == merged->part_count) {
            merged->parts[merged->part_count++] = *part;
            origins[at] = k;
        }
        allowed[at] += own;
    }
    p->model = merged;
    return origins;
}
