/* A stirred reactor that ignites. With r the burning rate at fuel fraction Y and temperature T,
 *   Y' = 1 - Y - Y r,   T' = 1 - T + 2 Y r.
 * The flow's time scale is 1 and r passes 1000, so the system is stiff. */
#include "physics.h"
#include "rate.h"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <time.h>

enum { TIMES = 40, REPEATS = 20 };

typedef struct {
    double states[TIMES][2], seconds;
    long steps, jacobians;
} history;

static int balance(const double *y, double rate, double *slope) {
    slope[0] = 1 - y[0] - y[0] * rate;
    slope[1] = 1 - y[1] + 2 * y[0] * rate;
    return 0;
}

static int exact_slope(double t, N_Vector state, N_Vector slope, void *user) {
    (void)t, (void)user;
    const double *y = N_VGetArrayPointer(state);
    return balance(y, exact_rate(y[0], y[1]), N_VGetArrayPointer(slope));
}

static int surrogate_slope(double t, N_Vector state, N_Vector slope, void *user) {
    (void)t, (void)user;
    const double *y = N_VGetArrayPointer(state);
    double rate;
    rate_eval(y, &rate);
    return balance(y, rate, N_VGetArrayPointer(slope));
}

static int surrogate_jacobian(double t, N_Vector state, N_Vector slope, SUNMatrix matrix,
                              void *user, N_Vector work1, N_Vector work2, N_Vector work3) {
    (void)t, (void)slope, (void)user, (void)work1, (void)work2, (void)work3;
    const double *y = N_VGetArrayPointer(state);
    double rate, gradient[2];
    rate_jacobian(y, &rate, gradient);
    double by_fuel = rate + y[0] * gradient[0], by_temperature = y[0] * gradient[1];
    SM_ELEMENT_D(matrix, 0, 0) = -1 - by_fuel;
    SM_ELEMENT_D(matrix, 0, 1) = -by_temperature;
    SM_ELEMENT_D(matrix, 1, 0) = 2 * by_fuel;
    SM_ELEMENT_D(matrix, 1, 1) = -1 + 2 * by_temperature;
    return 0;
}

/* Records the state at times from 0.001 to 20, and keeps the shortest run time. Without
 * `jacobian`, CVODE takes differences. Returns nonzero on failure. */
static int integrate(SUNContext context, CVRhsFn slope, CVLsJacFn jacobian, history *out) {
    clock_t start = clock();
    double y[2] = {0.5, 1.05}, reached;
    N_Vector state = N_VMake_Serial(2, y, context);
    SUNMatrix matrix = SUNDenseMatrix(2, 2, context);
    SUNLinearSolver solver = state && matrix ? SUNLinSol_Dense(state, matrix, context) : NULL;
    void *cvode = CVodeCreate(CV_BDF, context);
    int failed = !solver || !cvode || CVodeInit(cvode, slope, 0, state) ||
                 CVodeSStolerances(cvode, 1e-9, 1e-13) ||
                 CVodeSetLinearSolver(cvode, solver, matrix) || CVodeSetJacFn(cvode, jacobian);
    for (int i = 0; i < TIMES && !failed; i++) {
        failed = CVode(cvode, 1e-3 * pow(2e4, i / (TIMES - 1.0)), state, &reached, CV_NORMAL);
        out->states[i][0] = y[0];
        out->states[i][1] = y[1];
    }
    failed = failed || CVodeGetNumSteps(cvode, &out->steps) ||
             CVodeGetNumJacEvals(cvode, &out->jacobians);
    CVodeFree(&cvode);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(state);
    out->seconds = fmin(out->seconds, (double)(clock() - start) / CLOCKS_PER_SEC);
    return failed;
}

/* The larger, or NaN if either is. */
static double worse(double a, double b) {
    return isnan(a) || a > b ? a : b;
}

/* The generated gradient's distance from central differences of the exact rate, over its length. */
static double gradient_error(const double *y) {
    const double h = 1e-5;
    double rate, gradient[2];
    rate_jacobian(y, &rate, gradient);
    double by_fuel = (exact_rate(y[0] + h, y[1]) - exact_rate(y[0] - h, y[1])) / (2 * h);
    double by_temperature = (exact_rate(y[0], y[1] + h) - exact_rate(y[0], y[1] - h)) / (2 * h);
    return hypot(gradient[0] - by_fuel, gradient[1] - by_temperature) /
           hypot(by_fuel, by_temperature);
}

int main(void) {
    history exact = {.seconds = INFINITY}, surrogate = {.seconds = INFINITY};
    SUNContext context = NULL;
    int failed = rate_selftest() || SUNContext_Create(0, &context);
    for (int i = 0; i < REPEATS && !failed; i++) {
        failed = integrate(context, exact_slope, NULL, &exact) ||
                 integrate(context, surrogate_slope, surrogate_jacobian, &surrogate);
    }
    if (context) {
        SUNContext_Free(&context);
    }
    if (failed) {
        fputs("reactor: the self-test or the integration failed\n", stderr);
        return 1;
    }

    double error = 0, gradient = 0;
    for (int i = 0; i < TIMES; i++) {
        error = worse(error, fabs(surrogate.states[i][0] / exact.states[i][0] - 1));
        error = worse(error, fabs(surrogate.states[i][1] / exact.states[i][1] - 1));
        gradient = worse(gradient, gradient_error(exact.states[i]));
    }
    printf("exact:     %.3f ms, %ld steps, %ld Jacobians by differences\n", 1e3 * exact.seconds,
           exact.steps, exact.jacobians);
    printf("surrogate: %.3f ms, %ld steps, %ld generated Jacobians\n", 1e3 * surrogate.seconds,
           surrogate.steps, surrogate.jacobians);
    printf("solution error %.1e (bound 1e-5), gradient error %.1e (bound 1e-3)\n", error, gradient);
    return !(error < 1e-5 && gradient < 1e-3);
}
