#include "clock.h"
#include "model.h"
#include "random.h"

#include <math.h>
#include <stdlib.h>
#include <supn/jit.h>
#include <supn/timing.h>

/* A run evaluates POINTS points. After LEAST_RUNS, runs go on until `patience` seconds have been
   spent or MOST_RUNS are done. */
enum { POINTS = 4096, LEAST_RUNS = 3, MOST_RUNS = 1000 };
static const double patience = 0.01;

static void scatter(const supn_model *model, bool single, void *x) {
    supn_random random = {0};
    for (size_t k = 0; k < POINTS * model->input_count; k++) {
        const double value = supn_input_from_unit(&model->inputs[k % model->input_count],
                                                  supn_random_uniform(&random, -1, 1));
        if (single)
            ((float *)x)[k] = (float)value;
        else
            ((double *)x)[k] = value;
    }
}

static double best_seconds(supn_function batch, bool single, const void *x, void *y) {
    double best = INFINITY, spent = 0;
    for (int run = 0; run < LEAST_RUNS || (spent < patience && run < MOST_RUNS); run++) {
        const double began = supn_cpu_clock();
        if (single)
            ((void (*)(size_t, const float *, float *))batch)(POINTS, x, y);
        else
            ((supn_eval_batch_function)batch)(POINTS, x, y);
        const double seconds = supn_cpu_clock() - began;
        best = fmin(best, seconds);
        spent += seconds;
    }
    return best;
}

supn_status supn_model_time(const supn_model *model, const supn_compile_options *options,
                            double *nanoseconds, supn_error *error) {
    supn_compile_options settings;
    supn_compile_options_init(&settings, sizeof settings);
    *nanoseconds = NAN;
    SUPN_TRY(supn_options_adopt(&settings, sizeof settings, options, error));
    settings.derivatives = 0;
    supn_jit *jit;
    supn_status status = supn_jit_create(model, &settings, &jit, error);
    if (status != SUPN_OK)
        return status == SUPN_ERROR_UNAVAILABLE ? SUPN_OK : status;

    const bool single = settings.precision == SUPN_PRECISION_F32;
    void *x = calloc(POINTS * model->input_count, sizeof(double));
    void *y = calloc(POINTS * model->output_count, sizeof(double));
    if (x && y) {
        scatter(model, single, x);
        *nanoseconds =
            1e9 / POINTS * best_seconds(supn_jit_function(jit, "eval_batch"), single, x, y);
    } else {
        status = SUPN_FAIL_MEMORY(error);
    }
    free(x);
    free(y);
    supn_jit_destroy(jit);
    return status;
}
