/* The model's formula, for the head of generated source. */
#include "emit/emit.h"
#include "families/families.h"
#include "transforms/transforms.h"

#include <math.h>
#include <string.h>

/* A longer list of terms is left to the model file. */
enum { LISTED_TERMS = 100 };

static const char *number(arena *a, double value) {
    return arena_printf(a, value < 0 ? "(%s)" : "%s", supn_number_format(value).text);
}

/* The transform, applied to a variable or a number. */
static const char *applied(arena *a, supn_mapping mapping, const char *x) {
    const supn_transform_methods *methods = supn_transform_methods_of(mapping.transform);
    if (transform_compiler_for(mapping.transform)->is_identity)
        return x;
    return methods->has_scale
               ? arena_printf(a, "%s(%s / %s)", methods->name, x, number(a, mapping.scale))
               : arena_printf(a, "%s(%s)", methods->name, x);
}

static void write_inputs(const plan *p, supn_text *text) {
    arena *a = p->arena;
    for (size_t i = 0; i < p->model->input_count; i++) {
        const supn_input *input = &p->model->inputs[i];
        const supn_mapping g = supn_input_mapping(input);
        const char *low = applied(a, g, number(a, input->min));
        supn_text_printf(text, "  t%zu = 2 * (%s - %s) / (%s - %s) - 1\n", i + 1,
                         applied(a, g, arena_printf(a, "x%zu", i + 1)), low,
                         applied(a, g, number(a, input->max)), low);
    }
}

/* What adds up to v_q: the pieces, if there are any, and the parts that they do not replace. */
static const char *summands(const plan *p, size_t q) {
    const char *sum = p->table ? arena_printf(p->arena, "pieces[%zu]", q) : "";
    for (const part_plan *part = p->parts; part < p->parts + p->model->part_count; part++)
        for (size_t j = 0; j < part->part->shape.outputs && !part->replaced; j++)
            if (part->part->outputs[j] == q)
                sum = arena_printf(p->arena, "%s%s%s[%zu]", sum, *sum ? " + " : "", part->name, j);
    return *sum ? sum : "0";
}

static void write_outputs(const plan *p, supn_text *text) {
    arena *a = p->arena;
    for (size_t q = 0; q < p->model->output_count; q++) {
        const supn_output *output = &p->model->outputs[q];
        const char *y = arena_printf(a, "y%zu", q + 1);
        supn_text_printf(text, "  %s = %s + %s * (%s)", applied(a, supn_output_mapping(output), y),
                         number(a, p->offsets[q]), number(a, output->scale), summands(p, q));
        if (isfinite(p->bounds[q].low))
            supn_text_printf(text, "; then %s = max(%s, %s)", y, y, number(a, p->bounds[q].low));
        if (isfinite(p->bounds[q].high))
            supn_text_printf(text, "; then %s = min(%s, %s)", y, y, number(a, p->bounds[q].high));
        supn_text_puts(text, "\n");
    }
}

static void write_terms(const series *s, supn_text *text) {
    supn_text_printf(text, " It keeps %zu term%s", s->terms->count, s->terms->count > 1 ? "s" : "");
    for (size_t m = 0; m < s->terms->count && s->terms->count <= LISTED_TERMS; m++) {
        supn_text_puts(text, m ? " (" : ", whose degrees in each t are (");
        for (size_t i = 0; i < s->terms->dimension; i++)
            supn_text_printf(text, i ? ",%u" : "%u", series_degree(s, m, i));
        supn_text_puts(text, ")");
    }
    supn_text_puts(text, ".");
}

/* Names the portable code's arrays of reals that belong to the part. */
static void write_arrays(const emission *e, const part_plan *part, supn_text *text) {
    const char *prefix = arena_printf(e->arena, "%s_", part->name);
    size_t count = 0;
    for (const ir_symbol *table = e->check->module->tables; table; table = table->next)
        if (table->type.kind == IR_REAL && strncmp(table->name, prefix, strlen(prefix)) == 0)
            supn_text_printf(text, count++ ? ", %s" : " Arrays: %s", table->name);
    supn_text_puts(text, count ? ".\n" : "\n");
}

static void write_part(const emission *e, const part_plan *part, supn_text *text) {
    const supn_family *family = part->part->family;
    supn_text_printf(text, "%s is a part of the family %s (", part->name, family->name);
    family->describe(&part->part->shape, text);
    supn_text_puts(text, ").");
    if (part->replaced) {
        supn_text_puts(text, " The pieces stand in for it.\n");
        return;
    }
    if (part->series)
        write_terms(part->series, text);
    write_arrays(e, part, text);
}

static bool is_first_of_family(const plan *p, const part_plan *part) {
    const part_plan *first = p->parts;
    while (first->family != part->family)
        first++;
    return first == part;
}

void emit_formula(const emission *e, supn_text *text) {
    const plan *p = e->plan;
    const part_plan *end = p->parts + p->model->part_count;
    supn_text_puts(text, "Within the box, the inputs x1, ... give the outputs y1, ... by\n");
    write_inputs(p, text);
    write_outputs(p, text);
    if (p->table)
        supn_text_puts(text,
                       "pieces[q] is a polynomial on each piece of the box, in variables that "
                       "run from -1/2 to 1/2 across it. Arrays: pieces.\n");
    for (const part_plan *part = p->parts; part < end; part++)
        write_part(e, part, text);
    bool any_series = false;
    for (const part_plan *part = p->parts; part < end; part++) {
        any_series |= part->series != NULL;
        if (is_first_of_family(p, part))
            supn_text_printf(text, "In the family %s, a part's output j is\n  %s\n",
                             part->part->family->name, part->family->formula);
    }
    if (any_series)
        supn_text_puts(text, "The term T[m] of degrees (d1, d2, ...) is a product of Chebyshev "
                             "polynomials, cos(d1 acos(t1)) cos(d2 acos(t2)) ...\n");
    if (any_series && p->options->simd != SUPN_SIMD_NONE)
        supn_text_puts(text, "An array whose name ends in _tree holds the same polynomials in "
                             "another basis and order; --simd none keeps to the one above.\n");
}
