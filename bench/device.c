/* The CPU-to-GPU ratio of an iteration's sums and factorisation: bench_device [cuda:N [ROWS]]. */
#include "backends/device.h"
#include "clock.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <supn/fit.h>

enum { INPUTS = 4, DEGREE = 4, REPEATS = 3 };

/* Gives the best seconds of each of the two steps. */
static supn_status time_steps(const supn_backend *backend, void *state, size_t size, double *p,
                              double seconds[2], supn_error *error) {
    double loss, *gradient = p + size, *diagonal = gradient + size;
    bool definite;
    seconds[0] = seconds[1] = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double began = supn_clock();
        SUPN_TRY(backend->gradient(state, p, &loss, gradient, error));
        const double middle = supn_clock();
        SUPN_TRY(backend->linearise(state, p, &loss, gradient, diagonal, error));
        SUPN_TRY(backend->factor(state, diagonal, &definite, error));
        seconds[0] = fmin(seconds[0], middle - began);
        seconds[1] = fmin(seconds[1], supn_clock() - middle);
    }
    return SUPN_OK;
}

static supn_status compare(const supn_backend *gpu, const supn_problem *problem,
                           supn_error *error) {
    const supn_backend *const backends[] = {&supn_backend_cpu, gpu};
    const size_t size = problem->trainable->family->parameter_count(problem->shape);
    double seconds[2][2] = {{0}}, *p = calloc(3 * size, sizeof *p);
    if (!p)
        return SUPN_FAIL_MEMORY(error);
    problem->trainable->start(problem->shape, &(supn_random){0}, p);
    supn_status status = SUPN_OK;
    for (size_t i = 0; status == SUPN_OK && i < 2; i++) {
        void *state = NULL;
        status = backends[i]->create(problem, (size_t)omp_get_max_threads(), true, &state, error);
        if (status == SUPN_OK)
            status = time_steps(backends[i], state, size, p, seconds[i], error);
        backends[i]->destroy(state);
    }
    free(p);
    for (size_t step = 0; status == SUPN_OK && step < 2; step++)
        printf("%10zu %18s %10.3g %10.3g %10.3g\n", size, step ? "normal equations" : "gradient",
               seconds[0][step], seconds[1][step], seconds[0][step] / seconds[1][step]);
    return status;
}

int main(int argc, char **argv) {
    supn_blas_tune();
    const size_t rows = argc > 2 ? strtoul(argv[2], NULL, 10) : 200000;
    supn_error error = {"the rows must be a positive number"};
    supn_device device = {0};
    supn_samples samples = {0};
    supn_shape shape = {.inputs = INPUTS, .outputs = 1};
    supn_random random = {0};
    bool ok =
        rows > 0 && !supn_device_open(argc > 1 ? argv[1] : "cuda", 0, &device, &error) &&
        !supn_samples_create(rows, INPUTS, 1, &samples, &error) &&
        !supn_index_set_create(SUPN_INDEX_RULE_TOTAL, INPUTS, DEGREE, NULL, &shape.indices, &error);
    for (size_t k = 0; ok && k < rows; k++) {
        for (size_t i = 0; i < INPUTS; i++)
            samples.t[i * rows + k] = supn_random_uniform(&random, -1, 1);
        samples.v[k] = supn_random_uniform(&random, -1, 1);
        samples.weights[k] = 1.0 / rows;
    }
    if (ok)
        printf("%10s %18s %10s %10s %10s\n", "parameters", "step", "CPU s", "GPU s", "CPU / GPU");
    for (shape.width = 4; ok && shape.width <= 36; shape.width *= 3)
        ok = !compare(device.backend,
                      &(supn_problem){&supn_trainable_supn, &shape, .training = &samples}, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    supn_index_set_destroy(&shape.indices);
    supn_samples_destroy(&samples);
    supn_device_close(&device);
    return !ok;
}
