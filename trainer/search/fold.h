/* A fold: some rows to train on, the rows that they leave out, and the splines through the first.
 */
#ifndef SUPN_TRAINER_SEARCH_FOLD_H
#define SUPN_TRAINER_SEARCH_FOLD_H

#include "data/dataset.h"
#include "data/probes.h"
#include "direct/completion.h"
#include "direct/interpolation.h"

/* The spline that is laid through what a member leaves unexplained at the nodes of a grid. */
typedef enum supn_correction {
    SUPN_UNCORRECTED,
    SUPN_CORRECTED_LINEAR,
    SUPN_CORRECTED_CUBIC,
    SUPN_CORRECTIONS
} supn_correction;

typedef struct supn_fold {
    /* The caller sets these three, and hands over the lists. */
    supn_row_list training_rows, held_rows;
    bool by_levels; /* it holds out whole levels, and not rows drawn at random */

    supn_grid grid; /* of the training rows */
    /* The rest is in the model's scaled units, and is made anew when a transform changes. */
    supn_samples training, held;
    bool has_splines;                                    /* and so the next three */
    supn_interpolation interpolations[SUPN_CORRECTIONS]; /* the first is not used */
    supn_completion *completions;                        /* [outputs] */
    double *node_values; /* [outputs][nodes], with the holes filled */
    supn_probes probes;
} supn_fold;

/* Makes the samples and, if they are wanted and the rows allow them, the splines. */
supn_status supn_fold_scale(supn_fold *fold, const supn_dataset *data, bool splines,
                            supn_error *error);
/* Makes the probes of a fold that has been scaled. */
supn_status supn_fold_probe(supn_fold *fold, const supn_dataset *data, supn_error *error);
void supn_fold_destroy(supn_fold *fold);

/* values[nodes] become the mean of residuals[training rows] at each node, with the holes filled as
 * for that output. */
supn_status supn_fold_gather(const supn_fold *fold, size_t output, const double *residuals,
                             double *values, supn_error *error);
/* *coefficients, from malloc, are those of the spline through one output's own values. */
supn_status supn_fold_solve(const supn_fold *fold, size_t output, supn_correction correction,
                            double **coefficients, supn_error *error);
/* predictions[points->rows] of that spline. */
supn_status supn_fold_interpolate(const supn_fold *fold, size_t output, supn_correction correction,
                                  const supn_samples *points, double *predictions,
                                  supn_error *error);

#endif
