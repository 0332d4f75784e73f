/* How a fit's time and memory grow with the rows: aniso10d at a fixed size, on one thread. */
#include "clock.h"

#include <stdio.h>
#include <supn/fit.h>
#include <supn/sample.h>
#include <sys/resource.h>

enum { ITERATIONS = 4 };

typedef struct stopwatch {
    double last, fastest;
} stopwatch;

/* A warm-up on a sample of the rows shows as iteration 0, and is not counted. */
static int lap(const supn_fit_progress *progress, void *context) {
    stopwatch *watch = context;
    const double now = supn_cpu_clock();
    if (progress->iteration > 0 && (watch->fastest == 0 || now - watch->last < watch->fastest))
        watch->fastest = now - watch->last;
    watch->last = now;
    return 0;
}

static supn_status time_iteration(size_t rows, double *seconds, supn_error *error) {
    supn_sample_options design;
    supn_sample_options_init(&design, sizeof design);
    design.target = "aniso10d";
    design.count = rows;
    stopwatch watch = {0};
    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.width = 5;
    options.degree = 2;
    options.index_set = SUPN_FIT_INDEX_SET_HYPERBOLIC;
    options.iterations = ITERATIONS;
    options.threads = 1;
    options.progress = lap;
    options.context = &watch;
    supn_table *table = NULL, *validation = NULL; /* so that every row is trained on */
    supn_model *model = NULL;
    supn_status status = supn_sample(&design, &table, error);
    design.count = rows / 10;
    design.split = "validation";
    if (status == SUPN_OK)
        status = supn_sample(&design, &validation, error);
    options.validation = validation;
    if (status == SUPN_OK)
        status = supn_fit(table, &options, &model, error);
    supn_model_destroy(model);
    supn_table_destroy(table);
    supn_table_destroy(validation);
    *seconds = watch.fastest;
    return status;
}

int main(void) {
    supn_blas_tune();
    printf("%10s %18s %8s %10s\n", "rows", "s an iteration", "growth", "peak MB");
    double before = 0;
    for (size_t rows = 10000; rows <= 1000000; rows *= 10) {
        supn_error error;
        double seconds;
        if (time_iteration(rows, &seconds, &error) != SUPN_OK) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
        struct rusage usage;
        getrusage(RUSAGE_SELF, &usage);
        printf("%10zu %18.4f %8.1f %10ld\n", rows, seconds, before > 0 ? seconds / before : 1,
               usage.ru_maxrss / 1024);
        before = seconds;
    }
    return 0;
}
