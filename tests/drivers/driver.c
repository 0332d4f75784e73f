/* Calls every entry point of a generated evaluator on the points in points.bin, and writes what
   they return to results.bin, all as doubles, in the order of `section` in codegen/harness.h.

   Batches are cut into pieces of growing length, with a guard behind each. The exit status is 2 if
   the self-test fails, and 3 if a guard is overwritten. */
#include <stdio.h>
#include <stdlib.h>

#ifndef REAL
#define REAL double
#define PREFIX m
#define D 1
#define Q 1
#define ORDER 2
#endif
#define JOIN(prefix, name) prefix##_##name
#define EXPAND(prefix, name) JOIN(prefix, name)
#define API(name) EXPAND(PREFIX, name)

void API(eval)(const REAL *x, REAL *y);
void API(eval_batch)(size_t count, const REAL *x, REAL *y);
void API(eval_arrays)(size_t count, const REAL *const *x, REAL *const *y);
void API(jacobian)(const REAL *x, REAL *y, REAL *dydx);
void API(jacobian_batch)(size_t count, const REAL *x, REAL *y, REAL *dydx);
void API(hessian)(const REAL *x, REAL *y, REAL *dydx, REAL *d2ydx2);
int API(in_domain)(const REAL *x);
int API(selftest)(void);

enum { MOST = 400, GUARD = 12345 };

static size_t count;
static FILE *results;
/* Used from the second element on, so that nothing is aligned. */
static REAL x_[1 + MOST * D], y_[2 + MOST * Q], dydx_[2 + MOST * Q * D], d2_[1 + MOST * Q * D * D];
static REAL *const x = x_ + 1, *const y = y_ + 1, *const dydx = dydx_ + 1, *const d2 = d2_ + 1;

static void put(REAL *values, size_t each) {
    for (size_t k = 0; k < count * each; k++) {
        const double value = values[k];
        fwrite(&value, sizeof value, 1, results);
        values[k] = GUARD;
    }
}

static void batch(size_t from, size_t length, int order) {
    y[(from + length) * Q] = dydx[(from + length) * Q * D] = GUARD;
    if (order == 0)
        API(eval_batch)(length, x + from * D, y + from * Q);
#if ORDER >= 1
    else
        API(jacobian_batch)(length, x + from * D, y + from * Q, dydx + from * Q * D);
#endif
    if (y[(from + length) * Q] != GUARD || dydx[(from + length) * Q * D] != GUARD)
        exit(3);
}

static void batches(int order) {
    for (size_t from = 0, length = 0; from < count; from += length, length += 1 + length / 2) {
        length = length < count - from ? length : count - from;
        batch(from, length, order);
    }
}

static void arrays(void) {
    static REAL in[D][MOST], out[Q][MOST];
    const REAL *inputs[D];
    REAL *outputs[Q];
    for (size_t i = 0; i < D; i++) {
        inputs[i] = in[i];
        for (size_t k = 0; k < count; k++)
            in[i][k] = x[k * D + i];
    }
    for (size_t q = 0; q < Q; q++)
        outputs[q] = out[q];
    API(eval_arrays)(count, inputs, outputs);
    for (size_t k = 0; k < count * Q; k++)
        y[k] = out[k % Q][k / Q];
}

static void run_all(void) {
    for (size_t k = 0; k < count; k++)
        API(eval)(x + k * D, y + k * Q);
    put(y, Q);
    batches(0);
    put(y, Q);
    arrays();
    put(y, Q);
    for (size_t k = 0; k < count; k++)
        y[k] = (REAL)API(in_domain)(x + k * D);
    put(y, 1);
#if ORDER >= 1
    for (size_t k = 0; k < count; k++)
        API(jacobian)(x + k * D, y + k * Q, dydx + k * Q * D);
    put(y, Q);
    put(dydx, (size_t)Q * D);
    batches(1);
    put(y, Q);
    put(dydx, (size_t)Q * D);
#endif
#if ORDER >= 2
    for (size_t k = 0; k < count; k++)
        API(hessian)(x + k * D, y + k * Q, dydx + k * Q * D, d2 + k * Q * D * D);
    put(y, Q);
    put(dydx, (size_t)Q * D);
    put(d2, (size_t)Q * D * D);
#endif
}

int main(void) {
    FILE *points = fopen("points.bin", "rb");
    results = fopen("results.bin", "wb");
    if (!points || !results)
        exit(1);
    size_t read = 0;
    for (double value; read < (size_t)MOST * D && fread(&value, sizeof value, 1, points);)
        x[read++] = (REAL)value;
    fclose(points);
    count = read / D;
    run_all();
    if (fclose(results) != 0)
        return 1;
    return API(selftest)() == 0 ? 0 : 2;
}
