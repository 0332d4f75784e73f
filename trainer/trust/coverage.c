/* No table fills a box of many dimensions, so this looks at one input, and at one pair of inputs,
   at a time. */
#include "trust/coverage.h"

#include <math.h>

enum { MOST_BINS = 12, LEAST_BINS = 3, ROWS_PER_CELL = 6 };

static const double LITTLE = 0.65;

static double span(const supn_samples *samples, size_t i) {
    double low = 1, high = -1;
    for (size_t k = 0; k < samples->rows; k++) {
        low = fmin(low, samples->t[i * samples->rows + k]);
        high = fmax(high, samples->t[i * samples->rows + k]);
    }
    return (high - low) / 2;
}

static int bin(double t, int bins) {
    const int found = (int)((t + 1) / 2 * bins);
    return found < 0 ? 0 : found < bins ? found : bins - 1;
}

/* The fraction of the cells that hold a row. Bands of cells that hold none, as between a grid's
   levels, are not counted. */
static double occupancy(const supn_samples *samples, size_t i, size_t j, int bins) {
    unsigned bands[MOST_BINS] = {0}, across = 0;
    for (size_t k = 0; k < samples->rows; k++)
        bands[bin(samples->t[i * samples->rows + k], bins)] |=
            1U << bin(samples->t[j * samples->rows + k], bins);
    int cells = 0, along = 0;
    for (int b = 0; b < bins; b++) {
        cells += __builtin_popcount(bands[b]);
        along += bands[b] != 0;
        across |= bands[b];
    }
    return (double)cells / along / __builtin_popcount(across);
}

static supn_status report(supn_findings *findings, double fraction, const char *first,
                          const char *second, supn_error *error) {
    if (fraction >= LITTLE)
        return SUPN_OK;
    supn_text text = {0};
    supn_text_printf(&text, "the rows fill %.0f %% of the %s of '%s'", 100 * fraction,
                     second ? "box" : "domain", first);
    if (second)
        supn_text_printf(&text, " and '%s'", second);
    supn_text_puts(&text, "; in the rest the model is a guess, and its errors do not apply");
    return supn_findings_add(findings, "coverage", &text, error);
}

supn_status supn_coverage_report(const supn_model *model, supn_findings *findings,
                                 const supn_samples *samples, bool given_box, supn_error *error) {
    const int bins = (int)fmin(sqrt((double)samples->rows / ROWS_PER_CELL), MOST_BINS);
    double range = 1, plane = 1;
    size_t narrowest = 0, first = 0, second = 0;
    for (size_t i = 0; i < samples->inputs; i++) {
        const double spanned = given_box ? span(samples, i) : 1;
        if (spanned < range) {
            range = spanned;
            narrowest = i;
        }
        for (size_t j = 0; bins >= LEAST_BINS && j < i; j++) {
            const double fraction = occupancy(samples, i, j, bins);
            if (fraction < plane) {
                plane = fraction;
                first = j;
                second = i;
            }
        }
    }
    SUPN_TRY(report(findings, range, model->inputs[narrowest].name, NULL, error));
    return report(findings, plane, model->inputs[first].name, model->inputs[second].name, error);
}
