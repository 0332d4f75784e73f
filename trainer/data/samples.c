#include "data/samples.h"

#include <stdlib.h>

supn_status supn_samples_create(size_t rows, size_t inputs, size_t outputs, supn_samples *samples,
                                supn_error *error) {
    double *t = calloc(rows + 1, (inputs + outputs + 1) * sizeof *t); /* there may be no rows */
    if (!t)
        return SUPN_FAIL_MEMORY(error);
    *samples = (supn_samples){.rows = rows,
                              .inputs = inputs,
                              .outputs = outputs,
                              .t = t,
                              .v = t + inputs * rows,
                              .weights = t + (inputs + outputs) * rows};
    return SUPN_OK;
}

void supn_samples_destroy(supn_samples *samples) {
    free(samples->t);
    *samples = (supn_samples){0};
}
