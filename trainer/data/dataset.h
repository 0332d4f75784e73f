/* From tables to samples: the columns, the rows, and the model's variables that scale them. */
#ifndef SUPN_TRAINER_DATA_DATASET_H
#define SUPN_TRAINER_DATA_DATASET_H

#include "data/rows.h"
#include "data/samples.h"
#include "model.h"

/* Points into itself and into the tables, so it stays where it was made. */
typedef struct supn_dataset {
    supn_roles roles, validation_roles;
    supn_row_list training_rows, validation_rows; /* the second may be empty */
    supn_samples training, validation;
    supn_model *model; /* with its variables, and no parts */
} supn_dataset;

/* The caller destroys the data set either way. */
supn_status supn_dataset_create(const supn_table *table, const supn_fit_options *options,
                                supn_dataset *data, supn_error *error);
void supn_dataset_destroy(supn_dataset *data);

#endif
