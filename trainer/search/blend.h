/* From the pool to the model. */
#ifndef SUPN_TRAINER_SEARCH_BLEND_H
#define SUPN_TRAINER_SEARCH_BLEND_H

#include "search/search.h"

/* Sets the search's shares: for each output, the cheapest candidate that meets the tolerance, or
   else the most accurate one, or the mean of several if that is clearly better. */
supn_status supn_blend_choose(supn_search *search, supn_error *error);

#endif
