/* How soon `supn_fit` passes the final error of the SUPN paper's own code, at the same size and on
   the paper's grids, and where it ends with the default number of iterations. One thread. */
#include "clock.h"
#include "metrics.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <supn/sample.h>

enum { WIDTH = 9, DEGREE = 17, SEEDS = 5, REPEATS = 3, MOST_ITERATIONS = 200 };

static const double WANTED_SPEEDUP = 40, WANTED_ERROR = 2e-7;

/* pyapprox 2.0.0 with the paper's settings: the median test rel_l2 and seconds of five seeds, on
   one core of an AMD Zen 1. It is not run here, so the ratio holds for such a CPU only. */
typedef struct peer {
    const char *target;
    double error, seconds;
} peer;

static const peer peers[] = {{"rastrigin", 2.5e-4, 17}, {"runge20", 2.0e-3, 13}};

typedef struct grids {
    supn_table *training, *validation, *test;
} grids;

typedef struct result {
    double error, seconds; /* the test rel_l2, and the whole call's wall time */
} result;

static void require(supn_status status, const supn_error *error) {
    if (status != SUPN_OK) {
        fprintf(stderr, "bench_fit: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static result fit(const grids *rows, uint64_t seed, size_t iterations) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.weights = "weight";
    options.validation = rows->validation;
    options.width = WIDTH;
    options.degree = DEGREE;
    options.iterations = iterations;
    options.seed = seed;
    options.threads = 1;

    supn_error error;
    supn_model *model;
    supn_errors errors;
    const double began = supn_clock();
    require(supn_fit(rows->training, &options, &model, &error), &error);
    const double seconds = supn_clock() - began;
    require(supn_errors_on_table(model, rows->test, &errors, &error), &error);
    supn_model_destroy(model);
    return (result){errors.rel_l2, seconds};
}

/* The fewest iterations whose model is below `error`, by bisection; 0 if there are none. */
static size_t iterations_to(const grids *rows, uint64_t seed, double error) {
    size_t low = 0, high = 16;
    for (; fit(rows, seed, high).error > error; low = high, high *= 2)
        if (high > MOST_ITERATIONS)
            return 0;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(fit(rows, seed, middle).error > error ? &low : &high) = middle;
    }
    return high;
}

static int compare(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Sorts the values. */
static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare);
    return values[count / 2];
}

static bool report(const peer *other) {
    supn_error error;
    grids rows;
    supn_sample_options sample = {.size = sizeof sample, .target = other->target};
    require(supn_sample(&sample, &rows.training, &error), &error);
    sample.split = "validation";
    require(supn_sample(&sample, &rows.validation, &error), &error);
    sample.split = "test";
    require(supn_sample(&sample, &rows.test, &error), &error);

    double counts[SEEDS], to_pass[SEEDS], errors[SEEDS], to_end[SEEDS];
    for (size_t seed = 0; seed < SEEDS; seed++) {
        const size_t count = iterations_to(&rows, seed, other->error);
        counts[seed] = count ? (double)count : INFINITY;
        to_pass[seed] = INFINITY;
        for (int i = 0; count && i < REPEATS; i++)
            to_pass[seed] = fmin(to_pass[seed], fit(&rows, seed, count).seconds);
        const result last = fit(&rows, seed, 0);
        errors[seed] = last.error;
        to_end[seed] = last.seconds;
    }
    const double seconds = median(to_pass, SEEDS), final = median(errors, SEEDS);
    const bool met = other->seconds / seconds >= WANTED_SPEEDUP && final <= WANTED_ERROR;
    printf("%-10s %8.1e %7.0f | %10.0f %7.3f %6.0fx | %8.1e %8.1e %7.2f  %s\n", other->target,
           other->error, other->seconds, median(counts, SEEDS), seconds, other->seconds / seconds,
           final, errors[SEEDS - 1], median(to_end, SEEDS), met ? "met" : "MISSED");
    supn_table_destroy(rows.training);
    supn_table_destroy(rows.validation);
    supn_table_destroy(rows.test);
    return met;
}

int main(void) {
    printf("Width %d, degree %d, one thread, OpenBLAS kernels %s; medians of %d seeds.\n"
           "The authors' seconds were recorded on an AMD Zen 1. Targets: %.0fx sooner, and a test "
           "rel_l2 of %.0e.\n\n",
           WIDTH, DEGREE, supn_blas_tune(), SEEDS, WANTED_SPEEDUP, WANTED_ERROR);
    printf("%-10s %-16s | %-26s | %s\n", "", "authors' code", "supn passes that",
           "supn's default fit");
    printf("%-10s %8s %7s | %10s %7s %7s | %8s %8s %7s\n", "target", "rel_l2", "seconds",
           "iterations", "seconds", "sooner", "rel_l2", "worst", "seconds");
    bool met = true;
    for (size_t i = 0; i < SUPN_LENGTH(peers); i++)
        met &= report(&peers[i]);
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
