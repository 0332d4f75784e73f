/* Calls the surrogate from C on the table at standard input, and prints its error and speed. */
#include "electrons.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_ROWS = 4096, REPEATS = 100 };

static double nanoseconds_each(clock_t start, size_t count) {
    return 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / REPEATS / (double)count;
}

int main(void) {
    static double x[MOST_ROWS][ELECTRONS_INPUTS], exact[MOST_ROWS], y[MOST_ROWS];
    size_t count = 0;
    for (char line[256]; count < MOST_ROWS && fgets(line, sizeof line, stdin);) {
        char *end;
        x[count][0] = strtod(line, &end);
        if (*end != ',')
            continue; /* the header */
        x[count][1] = strtod(end + 1, &end);
        exact[count] = strtod(end + 1, &end);
        count += electrons_in_domain(x[count]) != 0;
    }
    if (count == 0 || electrons_selftest() != 0) {
        fputs(count ? "the self-test failed\n" : "no row lies in the model's box\n", stderr);
        return 1;
    }

    clock_t start = clock();
    for (int repeat = 0; repeat < REPEATS; repeat++)
        for (size_t k = 0; k < count; k++)
            electrons_eval(x[k], &y[k]);
    const double single = nanoseconds_each(start, count);

    start = clock();
    for (int repeat = 0; repeat < REPEATS; repeat++)
        electrons_eval_batch(count, x[0], y);
    const double batch = nanoseconds_each(start, count);

    double worst = 0;
    for (size_t k = 0; k < count; k++) {
        const double error = (y[k] > exact[k] ? y[k] - exact[k] : exact[k] - y[k]) / exact[k];
        worst = error <= worst ? worst : error;
    }
    printf("C:       largest relative error %.1E on %zu new points; %.0f ns a call, %.0f ns in a "
           "batch\n",
           worst, count, single, batch);
    return worst < 1e-3 ? 0 : 1;
}
