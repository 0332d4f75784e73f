/* Polynomials and constructive SUPNs, against closed forms and the paper's bounds. */
#include "designs/nodes.h"
#include "direct/constructive.h"
#include "direct/polynomial.h"
#include "families/trainable.h"
#include "support.h"

#include <math.h>
#include <string.h>

enum { MOST = 512 };

typedef struct problem {
    supn_shape shape;
    supn_samples samples;
} problem;

/* A tensor grid in one or two inputs, with two outputs of 0. */
static problem on_grid(void (*rule)(size_t, double *, double *), size_t count, size_t inputs,
                       unsigned degree) {
    double nodes[MOST], weights[MOST];
    const size_t rows = inputs == 1 ? count : count * count;
    problem p = {.shape = {.inputs = inputs, .outputs = 2}};
    rule(count, nodes, weights);
    ASSERT_OK(supn_samples_create(rows, inputs, 2, &p.samples, &error));
    ASSERT_OK(supn_index_set_create(SUPN_INDEX_RULE_TOTAL, inputs, degree, NULL, &p.shape.indices,
                                    &error));
    for (size_t k = 0; k < rows; k++) {
        p.samples.weights[k] = 1;
        for (size_t i = 0, rest = k; i < inputs; i++, rest /= count) {
            p.samples.t[i * rows + k] = nodes[rest % count];
            p.samples.weights[k] *= weights[rest % count] / 2;
        }
    }
    return p;
}

static void release(problem *p) {
    supn_samples_destroy(&p->samples);
    supn_index_set_destroy(&p->shape.indices);
}

static double basis_at(const problem *p, size_t m, size_t k) {
    double value = 1;
    for (size_t i = 0; i < p->shape.inputs; i++)
        value *= cos(supn_index_set_member(&p->shape.indices, m)[i] *
                     acos(p->samples.t[i * p->samples.rows + k]));
    return value;
}

/* The residual of the best polynomial is orthogonal to the basis. */
static void check_best(problem p, const char *wanted) {
    const size_t rows = p.samples.rows, terms = p.shape.indices.count;
    supn_random random = {rows};
    for (size_t k = 0; k < 2 * rows; k++)
        p.samples.v[k] = supn_random_uniform(&random, -1, 1);
    double c[MOST];
    const char *method;
    ASSERT_OK(
        supn_polynomial_solve(&supn_backend_cpu, &p.shape, &p.samples, 1, c, &method, &error));
    cr_expect_str_eq(method, wanted);
    for (size_t q = 0; q < 2; q++) {
        double moments[MOST] = {0};
        for (size_t k = 0; k < rows; k++) {
            double residual = p.samples.v[q * rows + k];
            for (size_t m = 0; m < terms; m++)
                residual -= c[q * terms + m] * basis_at(&p, m, k);
            for (size_t m = 0; m < terms; m++)
                moments[m] += p.samples.weights[k] * residual * basis_at(&p, m, k);
        }
        for (size_t m = 0; m < terms; m++)
            cr_assert(fabs(moments[m]) < 1e-14, "%s, %zu rows: %g", method, rows, moments[m]);
    }
    release(&p);
}

Test(polynomial, an_exact_rule_gives_the_projection) {
    check_best(on_grid(supn_nodes_gauss_legendre, 41, 1, 40), "projection");
    check_best(on_grid(supn_nodes_gauss_legendre, 15, 2, 9), "projection");
    problem rounded = on_grid(supn_nodes_gauss_legendre, 200, 1, 30);
    for (size_t k = 0; k < 200; k++)
        rounded.samples.weights[k] *= 1 + 1e-9 * sin(k * k);
    check_best(rounded, "projection");
}

Test(polynomial, other_weights_give_least_squares) {
    check_best(on_grid(supn_nodes_equidistant, 300, 1, 20), "least-squares");
    check_best(on_grid(supn_nodes_equidistant, 15, 2, 6), "least-squares");
    problem skewed = on_grid(supn_nodes_gauss_legendre, 200, 1, 30);
    skewed.samples.weights[77] *= 1.1;
    check_best(skewed, "least-squares");
}

Test(polynomial, more_terms_than_the_rows_determine_still_fit) {
    check_best(on_grid(supn_nodes_gauss_legendre, 20, 1, 20), "least-squares");
    check_best(on_grid(supn_nodes_equidistant, 3, 2, 5), "least-squares");
}

static double network_at(const supn_shape *shape, const double *parameters, size_t q, double t) {
    const size_t terms = shape->indices.count;
    double sum = 0;
    for (size_t n = 0; n < shape->width; n++) {
        double z = 0;
        for (size_t m = 0; m < terms; m++)
            z += parameters[n * terms + m] * cos(m * acos(t));
        sum += parameters[(terms + q) * shape->width + n] * tanh(z);
    }
    return sum;
}

/* Output 0 is t^(M + 1), whose best errors of degree M are known, and output 1 is of degree 2. */
static void construct_monomial(problem *p, size_t width, supn_sense sense, double slack,
                               double *parameters) {
    const size_t rows = p->samples.rows;
    for (size_t k = 0; k < rows; k++) {
        p->samples.v[k] = pow(p->samples.t[k], p->shape.indices.count);
        p->samples.v[rows + k] = 3 * p->samples.t[k] * p->samples.t[k] - 1;
    }
    p->shape.width = width;
    supn_trainable_supn.start(&p->shape, &(supn_random){width}, parameters);
    ASSERT_OK(supn_construct(&p->shape, &p->samples, (supn_construction){sense, slack, 1},
                             parameters, &error));
}

/* The least error of t^8 is the monic Legendre polynomial, P_8 128 / 6435. */
Test(constructive, is_within_its_slack_of_the_best_polynomial_in_l2) {
    const double best = 128. / 6435 / sqrt(17), slacks[] = {0.5, 1e-3, 1e-8};
    problem p = on_grid(supn_nodes_gauss_legendre, 60, 1, 7);
    for (size_t width = 2; width <= 17; width += 3)
        for (size_t s = 0; s < SUPN_LENGTH(slacks); s++) {
            double parameters[MOST], square = 0;
            construct_monomial(&p, width, SUPN_SENSE_L2, slacks[s], parameters);
            for (size_t k = 0; k < 60; k++) {
                const double t = p.samples.t[k], y = network_at(&p.shape, parameters, 0, t);
                const double u = t * t,
                             polynomial = (((12012 * u - 6930) * u + 1260) * u - 35) / 6435;
                square += p.samples.weights[k] * pow(y - p.samples.v[k], 2);
                cr_assert(fabs(y - polynomial) <= slacks[s] * best, "width %zu", width);
                cr_assert(fabs(network_at(&p.shape, parameters, 1, t) - (3 * u - 1)) < 1e-13);
            }
            cr_assert(sqrt(square) <= (1 + slacks[s]) * best, "width %zu", width);
        }
    release(&p);
}

/* The least error of t^(M + 1) is 2^-M, and the theorem allows 2 ln M + 3 times that. Legendre's
   weights would give some sqrt(pi M) / 2 times it, which the second bound tells apart. */
Test(constructive, is_near_the_minimax_polynomial_in_linf) {
    for (unsigned degree = 4; degree <= 16; degree *= 2) {
        problem p = on_grid(supn_nodes_gauss_legendre, 400, 1, degree);
        double parameters[MOST], worst = 0;
        construct_monomial(&p, degree / 2, SUPN_SENSE_LINF, 1e-3, parameters);
        for (int k = -500; k <= 500; k++)
            worst = fmax(worst, fabs(network_at(&p.shape, parameters, 0, k / 500.) -
                                     pow(k / 500., degree + 1)));
        cr_expect(ldexp(worst, degree) < 2 * log(degree) + 3, "degree %u", degree);
        cr_expect(ldexp(worst, degree) < 1.2, "degree %u: %g", degree, ldexp(worst, degree));
        release(&p);
    }
}
