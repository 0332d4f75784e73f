/* On [-1, 1], |T_k| <= 1 and |T_k'| <= k^2, and neither tanh nor its slope exceeds 1. */
#include "plan/steepness.h"

#include <math.h>

typedef struct series_bounds {
    double size, slope;
} series_bounds;

/* For the series that is that row of the part's parameters. */
static series_bounds bound_row(const supn_part *part, size_t row, size_t input) {
    const supn_index_set *terms = &part->shape.indices;
    series_bounds bounds = {0};
    for (size_t m = 0; m < terms->count; m++) {
        const double size = fabs(part->parameters[row * terms->count + m]);
        const double degree = supn_index_set_member(terms, m)[input];
        bounds.size += size;
        bounds.slope += size * degree * degree;
    }
    return bounds;
}

double steepness_of_poly(const supn_part *part, size_t j, size_t input) {
    return bound_row(part, j, input).slope;
}

double steepness_of_supn(const supn_part *part, size_t j, size_t input) {
    const size_t width = part->shape.width;
    const double *outer = part->parameters + width * (part->shape.indices.count + j);
    double slope = 0;
    for (size_t n = 0; n < width; n++)
        slope += fabs(outer[n]) * bound_row(part, n, input).slope;
    return slope;
}

double steepness_of_gated(const supn_part *part, size_t j, size_t input) {
    const size_t width = part->shape.width, ungated = width + j * (width + 1);
    double slope = bound_row(part, ungated, input).slope;
    for (size_t n = 0; n < width; n++) {
        const series_bounds factor = bound_row(part, ungated + 1 + n, input);
        slope += factor.slope + factor.size * bound_row(part, n, input).slope;
    }
    return slope;
}

/* A spline's slope is a weighted mean of the differences of its coefficients, each times the degree
   over the span of the B-spline of one degree less that lies between the two (de Boor). */
double steepness_of_spline(const supn_part *part, size_t j, size_t input) {
    const supn_knots *knots = &part->shape.knots[input];
    const size_t each = supn_part_parameter_count(part) / part->shape.outputs;
    const size_t splines = supn_knots_splines(knots);
    const double *c = part->parameters + j * each;
    size_t stride = 1;
    for (size_t i = input + 1; i < part->shape.inputs; i++)
        stride *= supn_knots_splines(&part->shape.knots[i]);
    double slope = 0;
    for (size_t k = 0; k < each; k++) {
        const size_t n = k / stride % splines;
        if (n == 0)
            continue;
        const double span = knots->at[n < knots->count ? n : knots->count - 1] -
                            knots->at[n > knots->degree ? n - knots->degree : 0];
        slope = fmax(slope, knots->degree * fabs(c[k] - c[k - stride]) / span);
    }
    return slope;
}
