/* A record of the points that a model was trained on, which supn_fit_rows_seen reads. */
#ifndef SUPN_TRAINER_TRUST_FINGERPRINT_H
#define SUPN_TRAINER_TRUST_FINGERPRINT_H

#include "data/rows.h"
#include "metadata.h"

enum { SUPN_FINGERPRINT_DIGITS = 2048 };

/* The result points to `text`. */
supn_fingerprint supn_fingerprint_take(const supn_row_list *list,
                                       char text[SUPN_FINGERPRINT_DIGITS + 1]);

#endif
