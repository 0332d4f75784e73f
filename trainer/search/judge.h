/* Scoring candidates on rows that they were not trained on, and at probes between the rows. */
#ifndef SUPN_TRAINER_SEARCH_JUDGE_H
#define SUPN_TRAINER_SEARCH_JUDGE_H

#include "data/metrics.h"
#include "data/probes.h"
#include "search/candidate.h"

typedef struct supn_judge {
    const supn_model *model; /* for its outputs' transforms */
    const supn_samples *validation;
    const supn_probes *probes;
    supn_metric metric;
} supn_judge;

/* The points at which a candidate is judged: the validation rows, and then the probes. */
size_t supn_judge_points(const supn_judge *judge);
/* *predictions is [candidate's outputs][points], from malloc. */
supn_status supn_judge_predict(const supn_judge *judge, const supn_candidate *candidate,
                               double **predictions, supn_error *error);
/* Of predictions[points] for one of the model's outputs. */
supn_score supn_judge_score(const supn_judge *judge, size_t output, const double *predictions);
/* Sets the candidate's scores. */
supn_status supn_judge_candidate(const supn_judge *judge, supn_candidate *candidate,
                                 supn_error *error);

#endif
