/* The index sets that follow a rule, as a fit's options choose them. */
#ifndef SUPN_TRAINER_FAMILIES_INDEX_CHOICE_H
#define SUPN_TRAINER_FAMILIES_INDEX_CHOICE_H

#include "index_set.h"

#include <supn/fit.h>

supn_status supn_index_choice_find(const char *name, supn_fit_index_set *choice, supn_error *error);
/* A choice that names no rule gives that of total degree. */
supn_index_rule supn_index_choice_rule(supn_fit_index_set choice);
const char *supn_index_choice_name(supn_fit_index_set choice);

#endif
