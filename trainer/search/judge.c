#include "search/judge.h"

#include "families/predict.h"

#include <math.h>
#include <stdlib.h>

size_t supn_judge_points(const supn_judge *judge) {
    return judge->validation->rows + judge->probes->points.rows;
}

supn_status supn_judge_predict(const supn_judge *judge, const supn_candidate *candidate,
                               double **predictions, supn_error *error) {
    const supn_shape *shape = &candidate->shape;
    const size_t points = supn_judge_points(judge);
    *predictions = calloc(shape->outputs * points, sizeof **predictions);
    if (!*predictions)
        return SUPN_FAIL_MEMORY(error);
    SUPN_TRY(supn_predict(candidate->trainable, shape, candidate->parameters, judge->validation,
                          *predictions, points, error));
    return supn_predict(candidate->trainable, shape, candidate->parameters, &judge->probes->points,
                        *predictions + judge->validation->rows, points, error);
}

/* The mean square of how far the probes go beyond their margins. */
static double spikes(const supn_probes *probes, size_t output, const double *predictions) {
    const size_t count = probes->points.rows;
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
        const size_t at = output * count + k;
        const double excess = fabs(predictions[k] - probes->points.v[at]) - probes->margin[at];
        sum += excess <= 0 ? 0 : excess * excess / count;
    }
    return sum;
}

supn_score supn_judge_score(const supn_judge *judge, size_t output, const double *predictions) {
    const supn_samples *rows = judge->validation;
    const supn_output *variable = &judge->model->outputs[output];
    const double *v = rows->v + output * rows->rows;
    double weighted = 0, squares = 0, largest = 0, relative = 0, low = v[0], high = v[0];
    for (size_t k = 0; k < rows->rows; k++) {
        const double error = fabs(predictions[k] - v[k]);
        weighted += rows->weights[k] * error * error;
        squares += error * error / rows->rows;
        largest = fmax(largest, error);
        low = fmin(low, v[k]);
        high = fmax(high, v[k]);
        if (judge->metric == SUPN_METRIC_RELATIVE) {
            const double y = supn_output_from_unit(variable, v[k]);
            relative =
                fmax(relative, fabs(supn_output_from_unit(variable, predictions[k]) / y - 1));
        }
    }
    const double spiked = spikes(judge->probes, output, predictions + rows->rows);
    if (!isfinite(weighted + spiked))
        return (supn_score){INFINITY, INFINITY, true};
    const double metric = judge->metric == SUPN_METRIC_RELATIVE            ? relative
                          : judge->metric == SUPN_METRIC_MAX && high > low ? largest / (high - low)
                                                                           : sqrt(squares);
    return (supn_score){sqrt(weighted + spiked), hypot(metric, sqrt(spiked)), spiked > 0};
}

supn_status supn_judge_candidate(const supn_judge *judge, supn_candidate *candidate,
                                 supn_error *error) {
    double *predictions;
    const supn_status status = supn_judge_predict(judge, candidate, &predictions, error);
    for (size_t q = 0; q < candidate->shape.outputs && status == SUPN_OK; q++)
        candidate->scores[q] = supn_judge_score(judge, candidate->first + q,
                                                predictions + q * supn_judge_points(judge));
    free(predictions);
    return status;
}
