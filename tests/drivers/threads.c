/* Eight OpenMP threads call an evaluator for every count from 0 to MOST, each into arrays of its
   own. Every result must have the bits that one long batch gives, and nothing behind them may be
   written. Prints how many counts passed. */
#include <stdio.h>
#include <string.h>

#ifndef PREFIX
#define PREFIX m
#define D 1
#define Q 1
#endif
#define JOIN(prefix, name) prefix##_##name
#define EXPAND(prefix, name) JOIN(prefix, name)
#define API(name) EXPAND(PREFIX, name)

void API(eval)(const double *x, double *y);
void API(eval_batch)(size_t count, const double *x, double *y);
void API(jacobian_batch)(size_t count, const double *x, double *y, double *dydx);

enum { MOST = 130 }; /* more than two of the widest blocks */

typedef struct results {
    double point[Q], y[MOST * Q], y_too[MOST * Q], dydx[MOST * Q * D];
} results;

static void evaluate(size_t count, const double *x, results *r) {
    memset(r, 0, sizeof *r);
    API(eval)(x, r->point);
    API(eval_batch)(count, x, r->y);
    API(jacobian_batch)(count, x, r->y_too, r->dydx);
}

/* The first `used` numbers are the whole batch's, and the rest are still zero. */
static int begins(const double *found, const double *whole, size_t used, size_t length) {
    for (size_t k = 0; k < length; k++)
        if (found[k] != (k < used ? whole[k] : 0))
            return 0;
    return 1;
}

int main(void) {
    static double x[MOST * D];
    static results found[MOST + 1];
    for (int k = 0; k < MOST * D; k++)
        x[k] = (k * 37 % 101 - 40) / 20.0;
#pragma omp parallel for num_threads(8) schedule(static, 1)
    for (size_t count = 0; count <= MOST; count++)
        evaluate(count, x, &found[count]);

    results whole;
    evaluate(MOST, x, &whole);
    int passed = 0;
    for (size_t count = 0; count <= MOST; count++) {
        const results *r = &found[count];
        passed += whole.y[MOST * Q - 1] != 0 && begins(r->point, whole.point, Q, Q) &&
                  begins(r->y, whole.y, count * Q, (size_t)MOST * Q) &&
                  begins(r->y_too, whole.y_too, count * Q, (size_t)MOST * Q) &&
                  begins(r->dydx, whole.dydx, count * Q * D, (size_t)MOST * Q * D);
    }
    printf("%d of %d\n", passed, MOST + 1);
    return 0;
}
