/* How accurate a grid's cubic spline is between its own levels.

   Held-out levels leave gaps twice as wide as the table's, where a cubic can be anything from as
   good to 30 times worse. A model that is to replace the table must be held to the smaller error.
 */
#ifndef SUPN_TRAINER_SEARCH_REFINEMENT_H
#define SUPN_TRAINER_SEARCH_REFINEMENT_H

#include "search/search.h"

/* A cautious estimate of that RMS error for one of the contest's outputs, in its first view. It is
 * 0 if no input has enough levels to tell. The search's whole fold must have splines. */
supn_status supn_refinement_estimate(const supn_search *search, const supn_contest *contest,
                                     size_t output, double *estimate, supn_error *error);

#endif
