#include "data/samples.h"

#include "random.h"

#include <math.h>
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

/* Selection sampling: a row is taken with the chance that the rows to go bear to those left. */
supn_status supn_samples_thin(const supn_samples *samples, size_t rows, supn_samples *thinned,
                              supn_error *error) {
    SUPN_TRY(supn_samples_create(rows, samples->inputs, samples->outputs, thinned, error));
    supn_random random = {0};
    double total = 0;
    for (size_t k = 0, taken = 0; taken < rows; k++) {
        if (supn_random_next(&random) % (samples->rows - k) >= rows - taken)
            continue;
        for (size_t i = 0; i < samples->inputs; i++)
            thinned->t[i * rows + taken] = samples->t[i * samples->rows + k];
        for (size_t q = 0; q < samples->outputs; q++)
            thinned->v[q * rows + taken] = samples->v[q * samples->rows + k];
        total += thinned->weights[taken++] = samples->weights[k];
    }
    for (size_t k = 0; total > 0 && k < rows; k++)
        thinned->weights[k] /= total;
    return SUPN_OK;
}

unsigned supn_samples_supported_degree(const supn_samples *samples, size_t input, unsigned most) {
    const double *t = samples->t + input * samples->rows;
    double levels[2001] = {t[0]};
    unsigned count = 1;
    for (size_t k = 1; k < samples->rows && count <= most && count < SUPN_LENGTH(levels); k++) {
        unsigned j = count;
        while (j > 0 && fabs(levels[j - 1] - t[k]) > 1e-9) /* a level, give or take rounding */
            j--;
        if (j == 0)
            levels[count++] = t[k];
    }
    return count - 1;
}

void supn_samples_destroy(supn_samples *samples) {
    free(samples->t);
    *samples = (supn_samples){0};
}
