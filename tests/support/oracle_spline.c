/* Each B-spline is worked out on its own, by the recursive definition of Cox and de Boor. */
#include "oracle_spline.h"

#include <stdbool.h>

/* Knot m of the full sequence, in which the ends appear degree + 1 times. */
static double knot(const supn_knots *knots, size_t m) {
    if (m <= knots->degree)
        return -1;
    return m - knots->degree < knots->count ? knots->at[m - knots->degree] : 1;
}

/* Whether t lies in [knot m, knot end), which is closed where it ends at 1. */
static bool is_between(const supn_knots *knots, size_t m, size_t end, mpfr_t t) {
    const double low = knot(knots, m), high = knot(knots, end);
    return low < high && mpfr_cmp_d(t, low) >= 0 && (high == 1 || mpfr_cmp_d(t, high) < 0);
}

/* B(m, n) = (t - k[m]) / (k[m + n] - k[m]) B(m, n - 1)
           + (t - k[m + n + 1]) / (k[m + 1] - k[m + n + 1]) B(m + 1, n - 1). */
static void bspline(mpfr_t result, const supn_knots *knots, size_t m, size_t n, mpfr_t t) {
    mpfr_set_ui(result, n == 0 && is_between(knots, m, m + 1, t), MPFR_RNDN);
    mpfr_t lower, ramp, run;
    mpfr_inits2(mpfr_get_prec(t), lower, ramp, run, (mpfr_ptr)NULL);
    for (size_t side = 0; side < 2 && n > 0; side++) {
        const double zero = knot(knots, side ? m + n + 1 : m);
        const double one = knot(knots, side ? m + 1 : m + n);
        if (zero == one)
            continue;
        bspline(lower, knots, m + side, n - 1, t);
        mpfr_set_d(run, one, MPFR_RNDN);
        mpfr_sub_d(run, run, zero, MPFR_RNDN);
        mpfr_sub_d(ramp, t, zero, MPFR_RNDN);
        mpfr_div(ramp, ramp, run, MPFR_RNDN);
        mpfr_fma(result, ramp, lower, result, MPFR_RNDN);
    }
    mpfr_clears(lower, ramp, run, (mpfr_ptr)NULL);
}

/* The B-splines of one input that are not zero at t. */
typedef struct reaching {
    size_t splines, count, numbers[SUPN_SPLINE_SPAN];
    mpfr_t values[SUPN_SPLINE_SPAN];
} reaching;

void oracle_add_spline(const supn_part *part, mpfr_t *t, mpfr_t *sums) {
    const size_t d = part->shape.inputs;
    reaching inputs[SUPN_SPLINE_MAX_INPUTS];
    size_t products = 1, each = 1;
    for (size_t i = 0; i < d; i++) {
        const supn_knots *knots = &part->shape.knots[i];
        reaching *r = &inputs[i];
        *r = (reaching){.splines = knots->count + knots->degree - 1};
        for (size_t m = 0; m < r->splines; m++)
            if (is_between(knots, m, m + knots->degree + 1, t[i])) {
                mpfr_init2(r->values[r->count], mpfr_get_prec(t[i]));
                bspline(r->values[r->count], knots, m, knots->degree, t[i]);
                r->numbers[r->count++] = m;
            }
        products *= r->count;
        each *= r->splines;
    }
    mpfr_t product, term;
    mpfr_inits2(mpfr_get_prec(t[0]), product, term, (mpfr_ptr)NULL);
    for (size_t choice = 0; choice < products; choice++) {
        size_t position = 0;
        mpfr_set_ui(product, 1, MPFR_RNDN);
        for (size_t i = 0, rest = choice; i < d; rest /= inputs[i++].count) {
            mpfr_mul(product, product, inputs[i].values[rest % inputs[i].count], MPFR_RNDN);
            position = position * inputs[i].splines + inputs[i].numbers[rest % inputs[i].count];
        }
        for (size_t k = 0; k < part->shape.outputs; k++) {
            mpfr_mul_d(term, product, part->parameters[k * each + position], MPFR_RNDN);
            mpfr_add(sums[part->outputs[k]], sums[part->outputs[k]], term, MPFR_RNDN);
        }
    }
    mpfr_clears(product, term, (mpfr_ptr)NULL);
    for (size_t i = 0; i < d; i++)
        for (size_t k = 0; k < inputs[i].count; k++)
            mpfr_clear(inputs[i].values[k]);
}
