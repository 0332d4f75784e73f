/* A fit's choice of columns, for a table that holds the inputs, the outputs and any weights, in
 * that order. */
#ifndef SUPN_TRAINER_DATA_LINEUP_H
#define SUPN_TRAINER_DATA_LINEUP_H

#include "text.h"
#include "transform.h"

#include <supn/fit.h>

/* The owner frees transforms.data. */
typedef struct supn_lineup {
    char inputs[48], outputs[48], weights[24];
    supn_text transforms;
} supn_lineup;

/* No column has a transform until one is added. */
supn_lineup supn_lineup_of(size_t inputs, size_t outputs, bool weighted);
void supn_lineup_add_transform(supn_lineup *lineup, size_t column, supn_mapping mapping);
/* The options then borrow from the lineup. */
supn_status supn_lineup_apply(const supn_lineup *lineup, supn_fit_options *options,
                              supn_error *error);

#endif
