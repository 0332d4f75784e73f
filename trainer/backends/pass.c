#include "backends/pass.h"

void supn_pass_accumulate(const supn_pass *pass, const supn_trainable *trainable,
                          const supn_visit *visit, const supn_pass_arrays *arrays) {
    if (pass->task == SUPN_PASS_GRADIENT || pass->task == SUPN_PASS_LINEARISE)
        trainable->backward(visit, arrays->residual, arrays->vector);
    if (pass->task == SUPN_PASS_LINEARISE)
        trainable->add_sums(visit, arrays->weights, arrays->sums);
    if (pass->task == SUPN_PASS_HESSIAN_PRODUCT) {
        trainable->forward_along(visit, pass->direction, arrays->seeds, NULL);
        trainable->backward_along(visit, pass->direction, arrays->residual, arrays->vector);
    }
    if (pass->task == SUPN_PASS_CURVATURE)
        trainable->forward_along(visit, pass->direction, NULL, arrays->seeds);
    if (pass->direction) {
        supn_engine_scale(visit->engine, pass->samples->outputs, arrays->weights, arrays->seeds,
                          arrays->seeds);
        trainable->backward(visit, arrays->seeds, arrays->vector);
    }
}
