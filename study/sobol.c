/* With points a and b, and c equal to a but for b's coordinate i (Saltelli et al. 2010):
   V first_i = E f(b) (f(c) - f(a)),  V total_i = E (f(c) - f(a))^2 / 2. */
#include "model.h"
#include "random.h"
#include "status.h"

#include <stdlib.h>
#include <string.h>
#include <supn/compare.h>

static void evaluate(const supn_model *model, supn_evaluator *evaluator, const double *x,
                     double *v) {
    supn_evaluator_run(evaluator, x, v, NULL, NULL);
    for (size_t q = 0; q < model->output_count; q++)
        v[q] = supn_output_to_unit(&model->outputs[q], v[q]);
}

supn_status supn_model_sobol(const supn_model *model, size_t samples, double *first, double *total,
                             supn_error *error) {
    const size_t inputs = model->input_count, outputs = model->output_count;
    if (samples < 2)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "Sobol indices need at least 2 samples");
    supn_evaluator *evaluator;
    SUPN_TRY(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, error));
    double *fa = calloc(5 * outputs, sizeof *fa);
    if (!fa) {
        supn_evaluator_destroy(evaluator);
        return SUPN_FAIL_MEMORY(error);
    }
    double *fb = fa + outputs, *fc = fb + outputs, *mean = fc + outputs, *variance = mean + outputs;
    memset(first, 0, inputs * outputs * sizeof *first);
    memset(total, 0, inputs * outputs * sizeof *total);
    supn_random random = {1};
    for (size_t k = 0; k < samples; k++) {
        double a[SUPN_MAX_INPUTS], b[SUPN_MAX_INPUTS];
        for (size_t i = 0; i < inputs; i++) {
            a[i] = supn_input_from_unit(&model->inputs[i], supn_random_uniform(&random, -1, 1));
            b[i] = supn_input_from_unit(&model->inputs[i], supn_random_uniform(&random, -1, 1));
        }
        evaluate(model, evaluator, a, fa);
        evaluate(model, evaluator, b, fb);
        for (size_t q = 0; q < outputs; q++) {
            mean[q] += (fb[q] - mean[q]) / (k + 1); /* centring f(b) lowers the variance */
            variance[q] += (fb[q] - fa[q]) * (fb[q] - fa[q]) / 2;
        }
        for (size_t i = 0; i < inputs; i++) {
            const double kept = a[i];
            a[i] = b[i];
            evaluate(model, evaluator, a, fc);
            a[i] = kept;
            for (size_t q = 0; q < outputs; q++) {
                const double step = fc[q] - fa[q];
                first[q * inputs + i] += (fb[q] - mean[q]) * step;
                total[q * inputs + i] += step * step / 2;
            }
        }
    }
    for (size_t j = 0; j < inputs * outputs; j++) {
        const double v = variance[j / inputs];
        first[j] = v > 0 ? first[j] / v : 0;
        total[j] = v > 0 ? total[j] / v : 0;
    }
    free(fa);
    supn_evaluator_destroy(evaluator);
    return SUPN_OK;
}
