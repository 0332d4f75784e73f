/* From tables to samples: the columns, the rows, and the model's variables that scale them. */
#ifndef SUPN_TRAINER_DATA_DATASET_H
#define SUPN_TRAINER_DATA_DATASET_H

#include "data/grid.h"
#include "data/samples.h"
#include "model.h"

/* Points into itself and into the tables, so it stays where it was made. */
typedef struct supn_dataset {
    supn_data_options options;
    supn_roles roles, validation_roles;
    /* The usable rows of the table and of the validation table, in their order. */
    supn_row_list rows, given_rows;
    supn_grid grid; /* of `rows` */

    /* The split of a single fit. Validation rows steer the training. Test rows steer nothing, and
     * give the errors that are reported. A short table has no test rows, and a very short one has
     * neither kind. The search makes its own folds of the table, but takes a validation table's
     * rows from here. */
    supn_row_list training_rows, validation_rows, test_rows;
    supn_samples training, validation, test;
    bool by_levels; /* whole levels are held out, and not rows drawn at random */

    bool refitted;     /* set by whoever trains the model on all the rows */
    supn_model *model; /* with its variables, and at first no parts */
} supn_dataset;

/* The caller destroys the data set either way. */
supn_status supn_dataset_create(const supn_table *table, const supn_data_options *options,
                                supn_dataset *data, supn_error *error);
void supn_dataset_destroy(supn_dataset *data);

/* The range of one of the roles' columns, over all the rows in use. */
void supn_dataset_range(const supn_dataset *data, size_t column, double *min, double *max);
/* Gives an input or an output another transform, which its range must admit. Samples that were made
 * before, the data set's own included, keep the old one. */
supn_status supn_dataset_transform(supn_dataset *data, size_t column, supn_mapping mapping,
                                   supn_error *error);
/* Any rows, in the units of the model's variables. The caller destroys the samples either way. */
supn_status supn_dataset_samples(const supn_dataset *data, const supn_row_list *list,
                                 supn_samples *samples, supn_error *error);
/* The rows that give a single fit's errors: the test rows, or the next best that there are. */
const supn_row_list *supn_dataset_measured_rows(const supn_dataset *data);

#endif
