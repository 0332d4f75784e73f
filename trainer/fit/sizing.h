/* Rules of thumb for what the options leave open. They count operations and never read a clock, so
   that a fit can be repeated. */
#ifndef SUPN_TRAINER_FIT_SIZING_H
#define SUPN_TRAINER_FIT_SIZING_H

#include "data/dataset.h"
#include "fit/specification.h"

/* The caller destroys shape->indices either way. */
supn_status supn_sizing_shape(const supn_specification *spec, const supn_dataset *data,
                              supn_shape *shape, supn_error *error);
size_t supn_sizing_iterations(const supn_family_entry *family,
                              const supn_optimizer_entry *optimizer, const supn_shape *shape,
                              size_t rows);

#endif
