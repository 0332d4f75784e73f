/* A model records which values were marked as missing in its table, so that whoever reads the
   table again gets the same rows. */
#ifndef SUPN_TRAINER_DATA_MARKS_H
#define SUPN_TRAINER_DATA_MARKS_H

#include "model.h"

#include <supn/table.h>

/* Adds the table's marks to the model's "missing". The table may be NULL. */
supn_status supn_marks_record(supn_model *model, const supn_table *table, supn_error *error);
/* Marks those values in the table. */
supn_status supn_marks_apply(const supn_model *model, supn_table *table, supn_error *error);

#endif
