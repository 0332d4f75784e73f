/* The options that a table was read with, as JSON, so that a model can say how to read it again. */
#ifndef SUPN_TABLE_RECORDED_H
#define SUPN_TABLE_RECORDED_H

#include "table.h"

/* Sets table->options to those that had a say in the finished table, if any did. */
supn_status supn_table_record_options(supn_table *table, const supn_table_options *options,
                                      supn_error *error);
/* Reads a table with such options, which may be NULL. A value of the wrong type is ignored. */
supn_status supn_table_read_recorded(const char *path, const json_t *options, supn_table **table,
                                     supn_error *error);

#endif
