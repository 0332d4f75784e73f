/* A user's program for the C that release 0.1.0 generates from models/searched.json. It prints the
   predictions for points.csv, which it reads from standard input, and checks every other entry
   point against them. */
#include <assert.h>
#include <gas.h>
#include <stdio.h>

enum { POINTS = 7, D = GAS_INPUTS, Q = GAS_OUTPUTS };

static int near(double a, double b, double tolerance) {
    return (a - b) * (a - b) <= tolerance * tolerance * (1 + b * b);
}

/* Central differences check the derivatives, and so the order of their indices. */
static void check_derivatives(const double *x) {
    double y[Q], dydx[Q][D], d2ydx2[Q][D][D];
    gas_hessian(x, y, &dydx[0][0], &d2ydx2[0][0][0]);
    for (int i = 0; i < D; i++) {
        const double step = 1e-5;
        double above[D] = {x[0], x[1]}, below[D] = {x[0], x[1]}, values[2][Q], slopes[2][Q][D];
        above[i] += step;
        below[i] -= step;
        gas_jacobian(above, values[0], &slopes[0][0][0]);
        gas_jacobian(below, values[1], &slopes[1][0][0]);
        for (int q = 0; q < Q; q++) {
            assert(near((values[0][q] - values[1][q]) / (2 * step), dydx[q][i], 1e-5));
            for (int j = 0; j < D; j++)
                assert(
                    near((slopes[0][q][j] - slopes[1][q][j]) / (2 * step), d2ydx2[q][i][j], 1e-5));
        }
    }
}

int main(void) {
    double x[POINTS][D], columns[D][POINTS], batch[POINTS][Q], results[Q][POINTS];
    double values[POINTS][Q], slopes[POINTS][Q][D];
    assert(gas_selftest() == 0);
    assert(scanf("%*s") == 0);
    for (int k = 0; k < POINTS; k++) {
        assert(scanf("%lf,%lf", &x[k][0], &x[k][1]) == 2);
        columns[0][k] = x[k][0];
        columns[1][k] = x[k][1];
    }
    gas_eval_batch(POINTS, &x[0][0], &batch[0][0]);
    gas_eval_arrays(POINTS, (const double *const[]){columns[0], columns[1]},
                    (double *const[]){results[0], results[1]});
    gas_jacobian_batch(POINTS, &x[0][0], &values[0][0], &slopes[0][0][0]);

    puts("rate,level");
    for (int k = 0; k < POINTS; k++) {
        double y[Q], again[Q], dydx[Q][D];
        gas_eval(x[k], y);
        gas_jacobian(x[k], again, &dydx[0][0]);
        printf("%.17g,%.17g\n", y[0], y[1]);
        assert(gas_in_domain(x[k]) == (k < POINTS - 2));
        for (int q = 0; q < Q; q++) {
            assert(near(batch[k][q], y[q], 1e-11) && near(results[q][k], y[q], 1e-11));
            assert(near(values[k][q], y[q], 1e-11) && near(again[q], y[q], 1e-11));
            for (int i = 0; i < D; i++)
                assert(near(slopes[k][q][i], dydx[q][i], 1e-11));
        }
    }
    check_derivatives(x[1]);
    return 0;
}
