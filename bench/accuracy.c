/* The test error of a default `supn_fit` at a given size on the SUPN paper's grids, beside the best
   that is known at that size. One thread.

   bench_accuracy [--seeds N] [--optimizer NAME] [TARGET...] */
#include "clock.h"
#include "metrics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/sample.h>

enum { MOST_SEEDS = 100 };

/* `wanted` is the lowest test rel_l2 of three: the authors' code, the paper's recipe in PyTorch,
   and plain Levenberg-Marquardt in NumPy. They are not run here. */
typedef struct row {
    const char *target;
    size_t width;
    int degree;
    bool hyperbolic;
    double wanted;
} row;

static const row rows[] = {
    {"rastrigin", 9, 17, false, 4.4e-8},
    {"runge20", 9, 17, false, 8.7e-8},
    {"abs", 9, 17, false, 2.3e-5},
    {"abs-sqrt", 9, 17, false, 3.1e-4},
    {"rastrigin-jump", 9, 17, false, 7.3e-3},
    {"steps", 9, 17, false, 2.0e-2},
    {"sinusoid", 20, 19, false, 1.3e-4},
    {"sum2d", 7, 16, true, 1.7e-4},
    {"radial2d", 9, 8, false, 1.6e-2},
    {"jump2d", 9, 8, false, 1.0e-1},
};

static void require(supn_status status, const supn_error *error) {
    if (status != SUPN_OK) {
        fprintf(stderr, "bench_accuracy: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static int compare(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static bool report(const row *size, size_t seeds, supn_fit_options options) {
    supn_error error;
    supn_table *training, *validation, *test;
    supn_sample_options sample = {.size = sizeof sample, .target = size->target};
    require(supn_sample(&sample, &training, &error), &error);
    sample.split = "validation";
    require(supn_sample(&sample, &validation, &error), &error);
    sample.split = "test";
    require(supn_sample(&sample, &test, &error), &error);
    options.weights = "weight";
    options.validation = validation;
    options.width = size->width;
    options.degree = size->degree;
    options.index_set = size->hyperbolic ? SUPN_FIT_INDEX_SET_HYPERBOLIC : SUPN_FIT_INDEX_SET_TOTAL;
    options.threads = 1;

    double found[MOST_SEEDS], seconds = 0;
    for (options.seed = 0; options.seed < seeds; options.seed++) {
        supn_model *model;
        supn_errors errors;
        const double began = supn_clock();
        require(supn_fit(training, &options, &model, &error), &error);
        seconds += supn_clock() - began;
        require(supn_errors_on_table(model, test, &errors, &error), &error);
        supn_model_destroy(model);
        found[options.seed] = errors.rel_l2;
    }
    qsort(found, seeds, sizeof *found, compare);
    const double median = (found[(seeds - 1) / 2] + found[seeds / 2]) / 2;
    printf("%-15s %5zu %6d %8.1e %9.2e %9.2e %9.2e %7.1f  %s\n", size->target, size->width,
           size->degree, size->wanted, median, found[0], found[seeds - 1], seconds / seeds,
           median <= size->wanted ? "met" : "MISSED");
    fflush(stdout);
    supn_table_destroy(training);
    supn_table_destroy(validation);
    supn_table_destroy(test);
    return median <= size->wanted;
}

static int usage(void) {
    fprintf(stderr, "usage: bench_accuracy [--seeds 1..%d] [--optimizer NAME] [TARGET...]\n",
            MOST_SEEDS);
    return 2;
}

int main(int argc, char **argv) {
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    size_t seeds = 5;
    bool chosen[SUPN_LENGTH(rows)] = {false}, all = true;
    for (int i = 1; i < argc; i++) {
        size_t j = 0;
        while (j < SUPN_LENGTH(rows) && strcmp(rows[j].target, argv[i]) != 0)
            j++;
        if (j < SUPN_LENGTH(rows)) {
            chosen[j] = true;
            all = false;
        } else if (i + 1 < argc && strcmp(argv[i], "--seeds") == 0) {
            seeds = strtoul(argv[++i], NULL, 10);
        } else if (i + 1 < argc && strcmp(argv[i], "--optimizer") == 0) {
            options.optimizer = argv[++i];
        } else {
            return usage();
        }
    }
    if (seeds < 1 || seeds > MOST_SEEDS)
        return usage();

    printf("Test rel_l2 over %zu seeds; one thread, OpenBLAS kernels %s.\n\n", seeds,
           supn_blas_tune());
    printf("%-15s %5s %6s %8s %9s %9s %9s %7s\n", "target", "width", "degree", "wanted", "median",
           "best", "worst", "seconds");
    bool met = true;
    for (size_t j = 0; j < SUPN_LENGTH(rows); j++)
        if (all || chosen[j])
            met &= report(&rows[j], seeds, options);
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
