/* A tensor product is interpolated one input at a time. Each input's matrix of B-splines at its
 * levels is banded and totally positive, so elimination needs no pivoting (de Boor and Pinkus,
 * 1977). */
#include "direct/interpolation.h"

#include <stdlib.h>

enum { HALF_BAND = SUPN_SPLINE_MAX_DEGREE, BAND = 2 * HALF_BAND + 1 };

static double *entry(double *band, size_t row, size_t column) {
    return band + row * BAND + HALF_BAND + column - row;
}

static size_t band_end(size_t k, size_t count) {
    return k + HALF_BAND < count ? k + HALF_BAND + 1 : count;
}

bool supn_interpolation_is_possible(const supn_grid *grid, const supn_input *inputs) {
    if (!grid->nodes || grid->inputs > SUPN_SPLINE_MAX_INPUTS || grid->nodes > SUPN_MAX_PARAMETERS)
        return false;
    for (size_t i = 0; i < grid->inputs; i++) {
        const double *x = grid->levels[i].values;
        for (size_t k = 1; k < grid->levels[i].count; k++)
            if (supn_input_to_unit(&inputs[i], x[k]) - supn_input_to_unit(&inputs[i], x[k - 1]) <
                SUPN_SPLINE_LEAST_CELL)
                return false;
    }
    return true;
}

/* The end knots are the box's, so the outermost pieces reach to its faces. */
static supn_status place_knots(const supn_levels *levels, const supn_input *input, unsigned degree,
                               supn_knots *knots, supn_error *error) {
    degree = degree < levels->count ? degree : levels->count - 1;
    const size_t count = levels->count + 1 - degree;
    *knots = (supn_knots){degree, count, calloc(count, sizeof *knots->at)};
    if (!knots->at)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 1; k + 1 < count; k++)
        knots->at[k] = supn_input_to_unit(input, levels->values[k + degree / 2]);
    knots->at[0] = -1;
    knots->at[count - 1] = 1;
    return SUPN_OK;
}

static void factor(const supn_levels *levels, const supn_input *input, const supn_knots *knots,
                   double *band) {
    const size_t count = levels->count;
    for (size_t row = 0; row < count; row++) {
        const double t = supn_input_to_unit(input, levels->values[row]);
        const size_t cell = supn_knots_cell(knots, t);
        supn_knots_basis(knots, cell, t, 0, entry(band, row, cell));
    }
    for (size_t k = 0; k < count; k++)
        for (size_t row = k + 1; row < band_end(k, count); row++) {
            const double multiple = *entry(band, row, k) /= *entry(band, k, k);
            for (size_t column = k + 1; column < band_end(k, count); column++)
                *entry(band, row, column) -= multiple * *entry(band, k, column);
        }
}

supn_status supn_interpolation_create(const supn_grid *grid, const supn_input *inputs,
                                      unsigned degree, supn_interpolation *interpolation,
                                      supn_error *error) {
    *interpolation =
        (supn_interpolation){.grid = grid, .shape = {.inputs = grid->inputs, .outputs = 1}};
    for (size_t i = 0; i < grid->inputs; i++) {
        supn_knots *knots = &interpolation->shape.knots[i];
        SUPN_TRY(place_knots(&grid->levels[i], &inputs[i], degree, knots, error));
        interpolation->factors[i] = calloc(grid->levels[i].count, BAND * sizeof(double));
        if (!interpolation->factors[i])
            return SUPN_FAIL_MEMORY(error);
        factor(&grid->levels[i], &inputs[i], knots, interpolation->factors[i]);
    }
    return SUPN_OK;
}

static void subtract(size_t length, double multiple, const double *x, double *y) {
    for (size_t j = 0; multiple != 0 && j < length; j++)
        y[j] -= multiple * x[j];
}

/* Solves for all the columns of b[count][stride] at once. */
static void solve_slab(double *band, size_t count, size_t stride, double *b) {
    for (size_t k = 0; k < count; k++)
        for (size_t row = k + 1; row < band_end(k, count); row++)
            subtract(stride, *entry(band, row, k), b + k * stride, b + row * stride);
    for (size_t k = count; k-- > 0;) {
        for (size_t column = k + 1; column < band_end(k, count); column++)
            subtract(stride, *entry(band, k, column), b + column * stride, b + k * stride);
        for (size_t j = 0; j < stride; j++)
            b[k * stride + j] /= *entry(band, k, k);
    }
}

void supn_interpolation_solve(const supn_interpolation *interpolation, double *values) {
    const supn_grid *grid = interpolation->grid;
    for (size_t i = 0; i < grid->inputs; i++) {
        const size_t count = grid->levels[i].count, stride = supn_grid_stride(grid, i);
        for (size_t first = 0; first < grid->nodes; first += count * stride)
            solve_slab(interpolation->factors[i], count, stride, values + first);
    }
}

void supn_interpolation_solve_line(const supn_interpolation *interpolation, size_t input,
                                   double *values) {
    solve_slab(interpolation->factors[input], interpolation->grid->levels[input].count, 1, values);
}

void supn_interpolation_destroy(supn_interpolation *interpolation) {
    supn_shape_destroy(&interpolation->shape);
    for (size_t i = 0; i < SUPN_SPLINE_MAX_INPUTS; i++)
        free(interpolation->factors[i]);
    *interpolation = (supn_interpolation){0};
}
