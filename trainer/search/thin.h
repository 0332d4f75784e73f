/* The table's spline on fewer knots: the candidate to beat, when a fit has a tolerance. */
#ifndef SUPN_TRAINER_SEARCH_THIN_H
#define SUPN_TRAINER_SEARCH_THIN_H

#include "search/search.h"

/* Gives the contest the cheapest thinned spline that is found to meet the tolerance, if any does.
 */
supn_status supn_thin_contest(supn_search *search, supn_contest *contest, supn_error *error);

/* *coefficients, from malloc, are those of the thinned spline of one output through a fold's rows.
 * The caller frees them either way. */
supn_status supn_thin_solve(const supn_search *search, const supn_thinned *thinned,
                            const supn_fold *fold, size_t output, double **coefficients,
                            supn_error *error);
/* *predictions, likewise, are [contest's outputs][points], at the points at which the fold judges.
 */
supn_status supn_thin_predict(const supn_search *search, const supn_contest *contest,
                              const supn_fold *fold, double **predictions, supn_error *error);

#endif
