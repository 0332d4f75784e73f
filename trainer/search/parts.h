/* Writing what a search chose into a model. */
#ifndef SUPN_TRAINER_SEARCH_PARTS_H
#define SUPN_TRAINER_SEARCH_PARTS_H

#include "search/search.h"

/* Replaces the model's parts. Polynomials become constructive SUPNs. */
supn_status supn_search_export(const supn_search *search, supn_model *model, supn_error *error);

#endif
