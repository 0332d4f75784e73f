/* A model records how its table was read, and which values were marked as missing in it, so that
   whoever reads the table again gets the same rows. */
#ifndef SUPN_TRAINER_DATA_MARKS_H
#define SUPN_TRAINER_DATA_MARKS_H

#include "model.h"

#include <supn/table.h>

/* `file` is the table's key in the provenance, "table" or "outputs_from". The table may be NULL. */
supn_status supn_marks_record(supn_model *model, const char *file, const supn_table *table,
                              supn_error *error);
/* Reads that table again, from `path`. The caller destroys it either way. */
supn_status supn_marks_read(const supn_model *model, const char *file, const char *path,
                            supn_table **table, supn_error *error);

#endif
