/* A record of the points that a model was trained on, which supn_fit_rows_seen reads. */
#ifndef SUPN_TRAINER_TRUST_FINGERPRINT_H
#define SUPN_TRAINER_TRUST_FINGERPRINT_H

#include "data/rows.h"

#include <jansson.h>

/* NULL when memory runs out. */
json_t *supn_fingerprint_json(const supn_row_list *list);

#endif
