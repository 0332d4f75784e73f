#include "data/samples.h"

#include "random.h"

#include <math.h>
#include <stdlib.h>

supn_status supn_samples_create(size_t rows, size_t inputs, size_t outputs, supn_samples *samples,
                                supn_error *error) {
    double *t = calloc(rows + 1, (inputs + outputs + 1) * sizeof *t + 1); /* there may be no rows */
    if (!t)
        return SUPN_FAIL_MEMORY(error);
    *samples = (supn_samples){.rows = rows,
                              .inputs = inputs,
                              .outputs = outputs,
                              .t = t,
                              .v = t + inputs * rows,
                              .weights = t + (inputs + outputs) * rows,
                              .kinds = (uint8_t *)(t + (inputs + outputs + 1) * rows)};
    return SUPN_OK;
}

static supn_observation kind_of(const supn_samples *samples, size_t k) {
    return samples->kinds ? samples->kinds[k] : SUPN_OBSERVED_VALUE;
}

void supn_samples_copy_row(const supn_samples *from, size_t row, supn_samples *to, size_t place) {
    for (size_t i = 0; i < from->inputs; i++)
        to->t[i * to->rows + place] = from->t[i * from->rows + row];
    for (size_t q = 0; q < from->outputs; q++)
        to->v[q * to->rows + place] = from->v[q * from->rows + row];
    to->weights[place] = from->weights[row];
    to->kinds[place] = kind_of(from, row);
}

void supn_samples_normalise(supn_samples *samples) {
    double total = 0;
    for (size_t k = 0; k < samples->rows; k++)
        total += samples->weights[k];
    for (size_t k = 0; total > 0 && k < samples->rows; k++)
        samples->weights[k] /= total;
}

/* Selection sampling: each row is taken with the probability (rows still wanted) / (rows left). */
supn_status supn_samples_thin(const supn_samples *samples, size_t rows, supn_samples *thinned,
                              supn_error *error) {
    SUPN_TRY(supn_samples_create(rows, samples->inputs, samples->outputs, thinned, error));
    supn_random random = {0};
    for (size_t k = 0, taken = 0; taken < rows; k++)
        if (supn_random_next(&random) % (samples->rows - k) < rows - taken)
            supn_samples_copy_row(samples, k, thinned, taken++);
    supn_samples_normalise(thinned);
    return SUPN_OK;
}

supn_status supn_samples_join(const supn_samples *first, const supn_samples *second,
                              supn_samples *joined, supn_error *error) {
    SUPN_TRY(supn_samples_create(first->rows + second->rows, first->inputs, first->outputs, joined,
                                 error));
    for (size_t k = 0; k < first->rows; k++)
        supn_samples_copy_row(first, k, joined, k);
    for (size_t k = 0; k < second->rows; k++)
        supn_samples_copy_row(second, k, joined, first->rows + k);
    supn_samples_normalise(joined);
    return SUPN_OK;
}

size_t supn_samples_count(const supn_samples *samples, supn_observation kind) {
    size_t count = 0;
    for (size_t k = 0; k < samples->rows; k++)
        count += kind_of(samples, k) == kind;
    return count;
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
