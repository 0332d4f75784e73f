#include "families/predict.h"

#include <stdlib.h>
#include <string.h>

supn_status supn_predict(const supn_trainable *trainable, const supn_shape *shape,
                         const double *parameters, const supn_samples *samples, double *predictions,
                         size_t stride, supn_error *error) {
    supn_plan plan;
    supn_status status = trainable->plan_create(shape, 0, &plan, error);
    double *t = supn_block_allocate(shape->inputs + shape->outputs + plan.work_lines);
    if (status == SUPN_OK && !t)
        status = SUPN_FAIL_MEMORY(error);
    for (size_t first = 0; status == SUPN_OK && first < samples->rows; first += SUPN_BLOCK) {
        const size_t count = supn_block_rows(samples->rows, first);
        double *values = t + shape->inputs * SUPN_BLOCK;
        supn_block_load(shape->inputs, samples->t + first, samples->rows, count, t);
        trainable->forward(&(supn_visit){&supn_engine_cpu, plan.detail, parameters, t,
                                         values + shape->outputs * SUPN_BLOCK},
                           values);
        for (size_t q = 0; q < shape->outputs; q++)
            memcpy(predictions + q * stride + first, values + q * SUPN_BLOCK,
                   count * sizeof *values);
    }
    free(t);
    trainable->plan_destroy(&plan);
    return status;
}
