#include "plan/tanh.h"

#include <float.h>
#include <math.h>

enum { MAX_UNKNOWNS = 2 * TANH_MAX_TERMS, ERROR_SAMPLES = 256 };

static long double tanh_over(long double r) {
    return r == 0 ? 1 : tanhl(r) / r;
}

/* Gauss-Jordan with partial pivoting; the right-hand side is column n, and so is the solution. */
static void solve(unsigned n, long double system[MAX_UNKNOWNS][MAX_UNKNOWNS + 1]) {
    for (unsigned k = 0; k < n; k++) {
        unsigned pivot = k;
        for (unsigned i = k + 1; i < n; i++)
            if (fabsl(system[i][k]) > fabsl(system[pivot][k]))
                pivot = i;
        const long double divisor = system[pivot][k];
        for (unsigned j = 0; j <= n; j++) {
            const long double scaled = system[pivot][j] / divisor;
            system[pivot][j] = system[k][j];
            system[k][j] = scaled;
        }
        for (unsigned i = 0; i < n; i++)
            for (unsigned j = n + 1; i != k && j-- > k;)
                system[i][j] -= system[i][k] * system[k][j];
    }
}

/* Interpolates tanh(r)/r at Chebyshev points of r^2, which comes within a small factor of the best
   approximation. A fraction is scaled so that P is monic, which saves a multiplication. */
static void interpolate(tanh_form *form, long double radius) {
    const unsigned np = form->p_count, n = np + form->q_count - 1;
    long double system[MAX_UNKNOWNS][MAX_UNKNOWNS + 1] = {{0}};
    for (unsigned i = 0; i < n; i++) {
        const long double s = cosl(M_PI * (2 * i + 1) / (4 * n)), f = tanh_over(s * radius);
        for (unsigned j = 0; j < n; j++)
            system[i][j] = j < np ? powl(s, 2 * j) : -f * powl(s, 2 * (j - np + 1));
        system[i][n] = f;
    }
    solve(n, system);
    const long double lead = form->q_count > 1 ? system[np - 1][n] / powl(radius, 2 * (np - 1)) : 1;
    for (unsigned j = 0; j < np; j++)
        form->p[j] = (double)(system[j][n] / powl(radius, 2 * j) / lead);
    for (unsigned j = 0; j < form->q_count; j++)
        form->q[j] = (double)((j ? system[np + j - 1][n] : 1) / powl(radius, 2 * j) / lead);
}

static long double horner(const double *coefficients, unsigned count, long double w) {
    long double sum = 0;
    while (count-- > 0)
        sum = sum * w + coefficients[count];
    return sum;
}

/* The error curve has at most a dozen extrema, so these samples miss its peak by under 1 %. A pole
   or a NaN gives infinity. */
static double largest_error(const tanh_form *form, long double radius) {
    long double largest = 0;
    for (unsigned i = 0; i <= ERROR_SAMPLES; i++) {
        const long double r = radius * cos(M_PI / 2 * i / ERROR_SAMPLES);
        const long double q = horner(form->q, form->q_count, r * r);
        const long double p = horner(form->p, form->p_count, r * r);
        if (!(q > 0) || !isfinite(p))
            return INFINITY;
        largest = fmaxl(largest, fabsl(p / q / tanh_over(r) - 1));
    }
    return 1.05 * (double)largest;
}

static bool fits(tanh_form *form, double error) {
    /* Rounding may leave r a little beyond half a step. */
    const long double radius = form->reduce ? 1.001 * M_LN2 / 4 : form->bound;
    if (form->p_count + form->q_count > 2)
        interpolate(form, radius);
    /* Reduction never enlarges the relative error: sinh(2r) / sinh(2z) is at most about 1. */
    form->error = largest_error(form, radius) * (form->reduce ? 1.01 : 1);
    return form->error <= error;
}

double tanh_cost(const tanh_form *form) {
    const unsigned terms = form->p_count + form->q_count;
    return (terms > 2 ? terms : 0) + (form->q_count > 1 ? 3 : 0) + (form->reduce ? 6 : 0) +
           (form->clamp > 0 ? 1 : 0);
}

double tanh_rounding(bool single) {
    return single ? FLT_EPSILON / 2 : 2 * DBL_EPSILON;
}

bool tanh_may_fuse(const tanh_form *form, const double *weights, size_t count, bool single) {
    double heaviest = 1;
    for (size_t n = 0; n < count; n++)
        heaviest = fmax(heaviest, fabs(weights[n]));
    const double reach = form->clamp > 0 ? form->clamp : form->bound;
    const double r = form->reduce ? M_LN2 / 2 : reach;
    const double largest =
        (double)horner(form->q, form->q_count, r * r) * (form->reduce ? 2 * exp(2 * reach) : 1);
    return heaviest * pow(largest, 3) < (single ? FLT_MAX : DBL_MAX) / 4;
}

tanh_form tanh_choose(double bound, double error, bool single) {
    /* A whole number of steps, so that r is 0 at the clamp and tanh is exactly 1 there. */
    const double saturation = (single ? 32 : 64) * (single ? (float)M_LN2 : M_LN2) / 2;
    tanh_form best = {.reduce = true,
                      .clamp = bound > saturation ? saturation : 0,
                      .bound = bound > saturation ? INFINITY : saturation};
    for (unsigned terms = 3; terms <= 6; terms++) { /* six are at the rounding of a double */
        best.p_count = terms / 2;
        best.q_count = terms - terms / 2;
        if (fits(&best, error))
            break;
    }
    for (unsigned p = 1; p <= TANH_MAX_TERMS && bound < saturation; p++) {
        const unsigned q_counts[] = {1, p, p + 1};
        for (unsigned k = 0; k < 3 && q_counts[k] <= TANH_MAX_TERMS; k++) {
            tanh_form form = {
                .bound = bound, .p_count = p, .q_count = q_counts[k], .p = {1}, .q = {1}};
            if (tanh_cost(&form) < tanh_cost(&best) && fits(&form, error))
                best = form;
        }
    }
    return best;
}
