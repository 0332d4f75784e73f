#include "lower/elementary.h"

#include "plan/shortened.h"

#include <math.h>

/* Gives the function for this argument's type if it exists already. Otherwise it sets *b to a
   builder for it. */
static ir_function *find_or_begin(const kernel *k, const char *stem, const char *comment,
                                  ir_value argument, ir_builder **b) {
    const unsigned lanes = argument->type.lanes;
    const vector_unit *unit = lanes > 1 ? k->unit : NULL;
    const kernel typed = {.l = k->l, .unit = unit, .points = k->points};
    const char *name = kernel_name(&typed, stem);
    ir_function *function = ir_find_function(k->l->module, name);
    if (!function)
        *b = ir_begin(k->l->module, name, unit ? NULL : comment, IR_INLINE, unit);
    return function;
}

static ir_value horner(ir_builder *b, const char *name, const double *coefficients, unsigned count,
                       ir_value x) {
    ir_value sum = ir_real(b, coefficients[count - 1]);
    if (count == 1)
        return sum;
    ir_value variable =
        ir_variable(b, name, ir_fma(b, sum, x, ir_real(b, coefficients[count - 2])));
    for (unsigned j = count - 2; j-- > 0;)
        ir_assign(b, variable, ir_fma(b, variable, x, ir_real(b, coefficients[j])));
    return variable;
}

/* The polynomial with these coefficients, which it overwrites. Vectors of points take Horner's
   rule, which has the fewest operations, and so does a GPU. One point waits on each result, and
   takes Estrin's scheme, whose chains are the shortest. */
static ir_value polynomial(const kernel *k, ir_builder *b, ir_value *c, unsigned count,
                           ir_value x) {
    if (k->points > 1 || k->l->target->gpu) {
        for (; count > 1; count--)
            c[count - 2] = ir_let(b, "p", ir_fma(b, c[count - 1], x, c[count - 2]));
        return c[0];
    }
    for (unsigned step = 1; step < count; step *= 2) {
        for (unsigned j = 0; j + step < count; j += 2 * step)
            c[j] = ir_let(b, "p", ir_fma(b, c[j + step], x, c[j]));
        x = ir_let(b, "power", ir_mul(b, x, x));
    }
    return c[0];
}

/* The same, with the coefficients in a constant table that all kernels share. */
static ir_value tabulated(const kernel *k, ir_builder *b, const char *name,
                          const double *coefficients, unsigned count, ir_value x) {
    ir_symbol *table = lower_table(k->l, name, "A power series, from the constant term up.", count,
                                   1, 0, coefficients);
    table->opaque = !k->l->target->gpu;
    ir_value *c = ARENA_NEW(k->l->arena, count, ir_value);
    for (unsigned j = 0; j < count; j++)
        c[j] = ir_at(b, table, ir_index(b, j));
    return polynomial(k, b, c, count, x);
}

/* A whole number k and 2^(k + shift), which must be normal. */
typedef struct power {
    ir_value k, of_two;
} power;

/* k is the nearest whole number to x factor. Adding a constant whose last bit is worth 1 rounds it,
   and leaves it in the last bits, ready to become an exponent. Without the fence, fast-math could
   add the terms of x to that constant one by one, and round each. */
static power nearest_power(ir_builder *b, ir_value x, double factor, int shift) {
    ir_value carrier = ir_real(b, (b->module->single ? 0x1.8p23 + 127 : 0x1.8p52 + 1023) + shift);
    ir_value sum = ir_let(b, "rounded", ir_fma(b, ir_fence(b, x), ir_real(b, factor), carrier));
    return (power){ir_binary(b, IR_STEPS, sum, carrier), ir_unary(b, IR_SHIFT, sum)};
}

typedef struct named_form {
    struct named_form *next;
    tanh_form form;
    unsigned number;
} named_form;

static bool same_code(const tanh_form *x, const tanh_form *y) {
    bool same = x->reduce == y->reduce && x->clamp == y->clamp && x->p_count == y->p_count &&
                x->q_count == y->q_count;
    for (unsigned j = 0; j < TANH_MAX_TERMS; j++)
        same = same && x->p[j] == y->p[j] && x->q[j] == y->q[j];
    return same;
}

static const char *form_name(lowering *l, const tanh_form *form) {
    named_form *named = l->forms;
    while (named && !same_code(&named->form, form))
        named = named->next;
    if (!named) {
        named = ARENA_NEW(l->arena, 1, named_form);
        *named = (named_form){l->forms, *form, l->forms ? l->forms->number + 1 : 1};
        l->forms = named;
    }
    return named->number > 1 ? arena_printf(l->arena, "tanh%u", named->number) : "tanh";
}

/* plan/tanh.h derives the formula. One rounded ln(2)/2 is enough for the reduction: the error in r
   grows like k, and tanh's slope falls like 2^-|k|. */
static ir_function *fraction_function(const kernel *k, const tanh_form *form, ir_value argument) {
    const char *comment = arena_printf(
        k->l->arena, "The numerator and denominator of tanh z, to a relative %.1e%s.",
        fmax(form->error, 1e-16),
        form->clamp > 0 ? "" : arena_printf(k->l->arena, " for |z| <= %.3g", form->bound));
    ir_builder *b = NULL;
    ir_function *function = find_or_begin(k, form_name(k->l, form), comment, argument, &b);
    if (function)
        return function;
    ir_value r = ir_parameter(b, "z", argument->type), h = ir_real(b, 0), both = h;
    ir_symbol *f = ir_array_parameter(b, "f", argument->type, 1, true);
    if (form->clamp > 0)
        r = ir_let(b, "limited", ir_clamp(b, r, ir_real(b, -form->clamp), ir_real(b, form->clamp)));
    if (form->reduce) {
        const power half = nearest_power(b, r, 2 / M_LN2, -1);
        r = ir_let(b, "r", ir_fma(b, half.k, ir_real(b, -M_LN2 / 2), r));
        h = ir_sub(b, half.of_two, ir_real(b, 0.5));
    }
    ir_value square = ir_let(b, "square", ir_mul(b, r, r));
    ir_value even = horner(b, "even", form->q, form->q_count, square);
    ir_value odd = ir_let(b, "odd", ir_mul(b, horner(b, "p", form->p, form->p_count, square), r));
    if (form->reduce) {
        h = ir_let(b, "h", h);
        both = ir_let(b, "both", ir_add(b, even, odd));
    }
    ir_assign(b, ir_at(b, f, ir_index(b, 0)), ir_fma(b, h, both, odd));
    ir_assign(b, ir_at(b, f, ir_index(b, 1)), ir_fma(b, h, both, even));
    return ir_finish(b, NULL);
}

typedef struct fraction {
    ir_value above, below;
} fraction;

static fraction tanh_fraction(const kernel *k, const tanh_form *form, ir_value z) {
    ir_builder *b = k->b;
    ir_symbol *f = ir_array(b, "f", z->type, 2);
    ir_perform(b, fraction_function(k, form, z), (ir_value[]){z, ir_whole(b, f)});
    const bool polynomial = form->q_count == 1 && !form->reduce;
    return (fraction){ir_at(b, f, ir_index(b, 0)),
                      polynomial ? ir_real(b, 1) : ir_at(b, f, ir_index(b, 1))};
}

ir_value lower_tanh(const kernel *k, const tanh_form *form, ir_value z) {
    const fraction f = tanh_fraction(k, form, z);
    return ir_div(k->b, f.above, f.below);
}

ir_value lower_tanh_sum(const kernel *k, const tanh_form *form, unsigned count, const ir_value *c,
                        const ir_value *z) {
    ir_builder *b = k->b;
    fraction sum = tanh_fraction(k, form, z[0]);
    sum.above = ir_mul(b, c[0], sum.above);
    for (unsigned j = 1; j < count; j++) {
        const fraction f = tanh_fraction(k, form, z[j]);
        ir_value added = ir_mul(b, ir_mul(b, c[j], f.above), sum.below);
        sum.above = ir_let(b, "above", ir_fma(b, sum.above, f.below, added));
        sum.below = ir_let(b, "below", ir_mul(b, sum.below, f.below));
    }
    return ir_div(b, sum.above, sum.below);
}

void lower_tanh_jet(const kernel *k, const tanh_form *form, ir_value z, ir_value *g) {
    ir_builder *b = k->b;
    g[0] = ir_let(b, "g", lower_tanh(k, form, z));
    if (k->order >= 1) {
        ir_value one = ir_real(b, 1);
        g[1] = ir_let(b, "slope", ir_mul(b, ir_sub(b, one, g[0]), ir_add(b, one, g[0])));
    }
    if (k->order >= 2)
        g[2] = ir_let(b, "bend", ir_mul(b, ir_mul(b, g[0], g[1]), ir_real(b, -2)));
    if (k->order >= 3)
        g[3] = ir_let(b, "twist", ir_mul(b, g[1], ir_fma(b, g[1], ir_real(b, -6), ir_real(b, 4))));
}

/* exp(x - n ln 2), by Taylor's series. ln 2 is split so that n times its leading part is exact, and
   a fence keeps fast-math from joining the parts again. */
static ir_value reduced_exp(const kernel *k, ir_builder *b, ir_value x, ir_value n) {
    const double lead = 355.0 / 512, trail = -2.12194440054690583e-4;
    double taylor[13] = {1};
    for (unsigned j = 1; j < SUPN_LENGTH(taylor); j++)
        taylor[j] = taylor[j - 1] / j;
    ir_value rough = ir_fence(b, ir_fma(b, n, ir_real(b, -lead), x));
    ir_value r = ir_let(b, "r", ir_fma(b, n, ir_real(b, -trail), rough));
    return tabulated(k, b, "exp_series", taylor, b->module->single ? 8 : 13, r);
}

/* exp x = 2^n exp(x - n ln 2), for the nearest whole number n. */
ir_value lower_exp(const kernel *k, ir_value x) {
    ir_builder *b = NULL;
    ir_function *function = find_or_begin(k, "exp", "exp x, short of overflow.", x, &b);
    if (!function) {
        const bool single = k->l->module->single;
        const shortened *s = k->l->plan->short_exp;
        ir_value limited =
            ir_let(b, "limited",
                   ir_clamp(b, ir_parameter(b, "x", x->type), ir_real(b, single ? -87 : -708),
                            ir_real(b, single ? 88.3 : 709.4)));
        const power nearest = nearest_power(b, limited, M_LOG2E, 0);
        ir_value n = ir_let(b, "k", nearest.k);
        ir_value r = ir_let(b, "r", ir_apply(b, IR_FMS, limited, ir_real(b, M_LOG2E), n));
        ir_value p = s ? tabulated(k, b, "exp2_series", s->coefficients, s->count, r)
                       : reduced_exp(k, b, limited, n);
        function = ir_finish(b, ir_mul(b, p, nearest.of_two));
    }
    return ir_call(k->b, function, &x);
}

/* log((1 + s) / (1 - s)) = 2 atanh s, by Taylor's series. */
static ir_value log_quotient(const kernel *k, ir_builder *b, ir_value s) {
    double taylor[10];
    for (unsigned j = 0; j < SUPN_LENGTH(taylor); j++)
        taylor[j] = 2.0 / (2 * j + 1);
    ir_value square = ir_let(b, "square", ir_mul(b, s, s));
    return ir_mul(b, s,
                  tabulated(k, b, "atanh_series", taylor, b->module->single ? 5 : 10, square));
}

/* x = 2^e m with m within a factor sqrt 2 of 1, and log m = 2 atanh s for s = (m - 1)/(m + 1). */
ir_value lower_log(const kernel *k, ir_value x) {
    ir_builder *b = NULL;
    ir_function *function = find_or_begin(k, "log", "log x, for a positive normal x.", x, &b);
    if (!function) {
        ir_value given = ir_parameter(b, "x", x->type), one = ir_real(b, 1);
        ir_value e =
            ir_let(b, "e", ir_unary(b, IR_EXPONENT, ir_mul(b, given, ir_real(b, M_SQRT2))));
        ir_value m = ir_let(b, "m", ir_mul(b, given, nearest_power(b, e, -1, 0).of_two));
        ir_value s = ir_let(b, "s", ir_div(b, ir_sub(b, m, one), ir_add(b, m, one)));
        function = ir_finish(b, ir_fma(b, e, ir_real(b, M_LN2), log_quotient(k, b, s)));
    }
    return ir_call(k->b, function, &x);
}

/* x = 2^e m with m in [1, 2), and a polynomial gives log m without a division. */
ir_value lower_input_log(const kernel *k, ir_value x) {
    const shortened *s = k->l->plan->short_log;
    if (!s)
        return lower_log(k, x);
    ir_builder *b = NULL;
    const char *comment =
        arena_printf(k->l->arena, "log x to within %.1e, for a positive normal x.", s->error);
    ir_function *function = find_or_begin(k, "short_log", comment, x, &b);
    if (!function) {
        ir_value given = ir_parameter(b, "x", x->type), centre = ir_real(b, SHORTENED_LOG_CENTRE);
        ir_value r = ir_let(b, "r", ir_sub(b, ir_unary(b, IR_MANTISSA, given), centre));
        ir_value p = tabulated(k, b, "log_series", s->coefficients, s->count, r);
        function = ir_finish(b, ir_fma(b, ir_unary(b, IR_EXPONENT, given), ir_real(b, M_LN2), p));
    }
    return ir_call(k->b, function, &x);
}

ir_value lower_log_quotient(const kernel *k, ir_value s) {
    return log_quotient(k, k->b, s);
}

ir_value lower_small_sinh(const kernel *k, ir_value x) {
    ir_builder *b = k->b;
    double taylor[9] = {1};
    for (unsigned j = 1; j < SUPN_LENGTH(taylor); j++)
        taylor[j] = taylor[j - 1] / (2 * j * (2 * j + 1));
    x = ir_let(b, "argument", x);
    ir_value square = ir_let(b, "square", ir_mul(b, x, x));
    return ir_mul(b, x, horner(b, "p", taylor, b->module->single ? 5 : 9, square));
}

/* The result is the larger argument times sqrt w, for a w in [1, 2]. A line gives 1 / sqrt w to
   within 2.3 %, and each step of Newton's method takes an error e to under 1.6 e^2. */
ir_value lower_hypot(const kernel *k, ir_value x, ir_value y) {
    ir_builder *b = NULL;
    ir_function *function =
        find_or_begin(k, "hypot", "sqrt(x^2 + y^2), for x >= 0 and y > 0.", x, &b);
    if (!function) {
        const double intercept = 1.2641, slope = -0.2864;
        ir_value first = ir_parameter(b, "x", x->type), second = ir_parameter(b, "y", x->type);
        ir_value larger = ir_let(b, "larger", ir_binary(b, IR_MAX, first, second));
        ir_value ratio =
            ir_let(b, "ratio", ir_fence(b, ir_div(b, ir_binary(b, IR_MIN, first, second), larger)));
        ir_value w = ir_let(b, "w", ir_fma(b, ratio, ratio, ir_real(b, 1)));
        ir_value minus_half = ir_let(b, "minus_half", ir_mul(b, w, ir_real(b, -0.5)));
        ir_value h = ir_variable(b, "h", ir_fma(b, w, ir_real(b, slope), ir_real(b, intercept)));
        const shortened *s = k->l->plan->short_log;
        double error = 0.023;
        for (int step = 0; step < (b->module->single ? 3 : 4) && !(s && error <= s->error);
             step++) {
            ir_assign(b, h, ir_mul(b, h, ir_fma(b, ir_mul(b, minus_half, h), h, ir_real(b, 1.5))));
            error *= 1.6 * error;
        }
        function = ir_finish(b, ir_fence(b, ir_mul(b, larger, ir_fence(b, ir_mul(b, w, h)))));
    }
    return ir_call(k->b, function, (ir_value[]){x, y});
}
