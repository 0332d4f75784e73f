/* Between neighbouring knots of either spline, both are polynomials of degree 3 or less. So four
 * Gauss points in each such interval integrate their products exactly. */
#include "direct/projection.h"

#include "kernels/blas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GAUSS_POINTS = SUPN_SPLINE_SPAN };
static const double gauss_places[GAUSS_POINTS] = {0.06943184420297371, 0.33000947820757187,
                                                  0.6699905217924281, 0.9305681557970262};
static const double gauss_weights[GAUSS_POINTS] = {0.17392742256872692, 0.32607257743127305,
                                                   0.32607257743127305, 0.17392742256872692};

/* The B-splines of one set of knots that reach a point. */
typedef struct reach {
    size_t first;
    double values[SUPN_SPLINE_SPAN];
} reach;

typedef struct supn_quadrature_point {
    double weight;
    reach from, to;
} quadrature_point;

/* The fraction of the table's cells that lie below t. */
static double cells_below(const supn_knots *cells, double t) {
    const size_t cell = supn_knots_cell(cells, t);
    return (cell + (t - cells->at[cell]) / (cells->at[cell + 1] - cells->at[cell])) /
           (cells->count - 1);
}

static void place_points(supn_projection *self, const supn_knots *cells) {
    const supn_knots *from = self->from, *to = self->to;
    double low = -1, below = 0;
    for (size_t a = 0, b = 0; low < 1;) {
        const double high = fmin(from->at[a + 1], to->at[b + 1]);
        const double mass = cells_below(cells, high) - below;
        for (size_t g = 0; g < GAUSS_POINTS; g++) {
            quadrature_point *point = &self->points[self->count++];
            const double t = low + gauss_places[g] * (high - low);
            *point = (quadrature_point){mass * gauss_weights[g], {.first = a}, {.first = b}};
            supn_knots_basis(from, a, t, 0, point->from.values);
            supn_knots_basis(to, b, t, 0, point->to.values);
        }
        a += from->at[a + 1] == high;
        b += to->at[b + 1] == high;
        low = high;
        below += mass;
    }
}

supn_status supn_projection_create(const supn_knots *from, const supn_knots *to,
                                   const supn_knots *cells, supn_projection *projection,
                                   supn_error *error) {
    const size_t splines = supn_knots_splines(to), span = to->degree + 1;
    *projection = (supn_projection){
        from, to,
        .points = calloc((from->count + to->count) * GAUSS_POINTS, sizeof(quadrature_point)),
        .masses = calloc(splines, sizeof(double)),
        .factor = calloc(splines * span, sizeof(double))};
    if (!projection->points || !projection->masses || !projection->factor)
        return SUPN_FAIL_MEMORY(error);
    place_points(projection, cells);
    /* LAPACK keeps the lower band by columns, each from the diagonal down. */
    for (const quadrature_point *point = projection->points;
         point < projection->points + projection->count; point++)
        for (size_t j = 0; j < span; j++)
            for (size_t k = j; k < span; k++)
                projection->factor[(point->to.first + j) * span + k - j] +=
                    point->weight * point->to.values[j] * point->to.values[k];
    for (size_t j = 0; j < splines; j++)
        projection->masses[j] = projection->factor[j * span];
    if (LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', splines, to->degree, projection->factor, span))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "a spline's knots are too close to tell apart");
    return SUPN_OK;
}

static double value_at(const reach *point, const supn_knots *knots, const double *coefficients) {
    double sum = 0;
    for (size_t j = 0; j <= knots->degree; j++)
        sum += point->values[j] * coefficients[point->first + j];
    return sum;
}

void supn_projection_apply(const supn_projection *projection, size_t count, const double *given,
                           double *found) {
    const supn_knots *from = projection->from, *to = projection->to;
    const size_t splines = supn_knots_splines(to);
    memset(found, 0, count * splines * sizeof *found);
    for (double *own = found; own < found + count * splines;
         own += splines, given += supn_knots_splines(from))
        for (const quadrature_point *point = projection->points;
             point < projection->points + projection->count; point++) {
            const double value = point->weight * value_at(&point->from, from, given);
            for (size_t j = 0; j <= to->degree; j++)
                own[point->to.first + j] += value * point->to.values[j];
        }
    LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', splines, to->degree, count, projection->factor,
                        to->degree + 1, found, splines);
}

double supn_projection_loss(const supn_projection *projection, size_t count, const double *given,
                            const double *found) {
    const supn_knots *from = projection->from, *to = projection->to;
    double squares = 0;
    for (size_t k = 0; k < count;
         k++, given += supn_knots_splines(from), found += supn_knots_splines(to))
        for (const quadrature_point *point = projection->points;
             point < projection->points + projection->count; point++) {
            const double miss =
                value_at(&point->from, from, given) - value_at(&point->to, to, found);
            squares += point->weight * miss * miss;
        }
    return squares;
}

void supn_projection_destroy(supn_projection *projection) {
    free(projection->points);
    free(projection->masses);
    free(projection->factor);
    *projection = (supn_projection){0};
}

/* Projects along the input that varies fastest, and makes it the slowest. After a turn of every
 * input they are in their old order. */
static supn_status turn(const supn_projection *projection, size_t *size, double **coefficients,
                        supn_error *error) {
    const size_t lines = *size / supn_knots_splines(projection->from),
                 splines = supn_knots_splines(projection->to);
    *size = lines * splines;
    double *found = calloc(*size, sizeof *found), *turned = calloc(*size, sizeof *turned);
    if (found && turned) {
        supn_projection_apply(projection, lines, *coefficients, found);
        for (size_t k = 0; k < *size; k++)
            turned[k % splines * lines + k / splines] = found[k];
    }
    const supn_status status = found && turned ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    free(found);
    free(*coefficients);
    *coefficients = turned;
    return status;
}

supn_status supn_projection_tensor(const supn_shape *from, const supn_shape *to,
                                   const supn_shape *cells, double **coefficients,
                                   supn_error *error) {
    size_t size = 1;
    for (size_t i = 0; i < from->inputs; i++)
        size *= supn_knots_splines(&from->knots[i]);
    supn_status status = SUPN_OK;
    for (size_t i = from->inputs; i-- > 0 && status == SUPN_OK;) {
        supn_projection projection;
        status = supn_projection_create(&from->knots[i], &to->knots[i], &cells->knots[i],
                                        &projection, error);
        if (status == SUPN_OK)
            status = turn(&projection, &size, coefficients, error);
        supn_projection_destroy(&projection);
    }
    return status;
}
