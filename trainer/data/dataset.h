/* From tables to samples: the columns, the rows, and the model's variables that scale them. */
#ifndef SUPN_TRAINER_DATA_DATASET_H
#define SUPN_TRAINER_DATA_DATASET_H

#include "data/rows.h"
#include "data/samples.h"
#include "model.h"

/* Points into itself and into the tables, so it stays where it was made. */
typedef struct supn_dataset {
    supn_data_options options;
    supn_roles roles, validation_roles;
    /* The usable rows of the table and of the validation table, in their order. */
    supn_row_list rows, given_rows;
    /* Validation rows steer the training and the search. Test rows steer nothing: they give the
           errors that are reported. A short table has no test rows, a very short one neither kind.
     */
    supn_row_list training_rows, validation_rows, test_rows;
    supn_samples training, validation, test;
    bool refittable;   /* rows of the table were held out, so that a last fit could take them in */
    bool refitted;     /* set by whoever makes that fit */
    supn_model *model; /* with its variables, and no parts */
} supn_dataset;

/* The caller destroys the data set either way. */
supn_status supn_dataset_create(const supn_table *table, const supn_data_options *options,
                                supn_dataset *data, supn_error *error);
/* The range of one of the roles' columns, over all the rows in use. */
void supn_dataset_range(const supn_dataset *data, size_t column, double *min, double *max);
/* Any rows, scaled as the data set's are. The caller destroys the samples either way. */
supn_status supn_dataset_samples(const supn_dataset *data, const supn_row_list *list,
                                 supn_samples *samples, supn_error *error);
/* Those that give the reported errors: the test rows, or the next best that there are. */
const supn_row_list *supn_dataset_measured_rows(const supn_dataset *data);
void supn_dataset_destroy(supn_dataset *data);

#endif
