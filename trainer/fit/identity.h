/* Telling one fit from another, the same way on every machine. */
#ifndef SUPN_TRAINER_FIT_IDENTITY_H
#define SUPN_TRAINER_FIT_IDENTITY_H

#include "cluster/checkpoint.h"
#include "data/dataset.h"
#include "fit/specification.h"

supn_identity supn_identity_of(const supn_dataset *data, const supn_specification *spec);

#endif
