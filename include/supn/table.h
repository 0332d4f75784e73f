/* Tables of numbers with named columns. Only supn_table_mark_missing changes a table; otherwise
   it may be shared among threads. Rows and columns count from 0 here, and from 1 in messages and
   selections. */
#ifndef SUPN_TABLE_H
#define SUPN_TABLE_H

#include <stddef.h>
#include <supn/model.h>

typedef struct supn_table supn_table;

enum { SUPN_TABLE_MAX_COLUMNS = 16384, SUPN_TABLE_MAX_LINE = 1048576 /* bytes */ };

/* Reads a text table or a .npy array, gzipped or not, working out the format from the contents.
   The path "-" is standard input. */
SUPN_API supn_status supn_table_read(const char *path, supn_table **table, supn_error *error);
/* Makes a table from copies of values[rows][columns] and names[columns]. The names may be NULL.
   Messages call the table `origin`, and give a row's number in place of its line. */
SUPN_API supn_status supn_table_create(size_t rows, size_t columns, const double *values,
                                       const char *const *names, const char *origin,
                                       supn_table **table, supn_error *error);
/* Makes every cell that holds the value, such as -999, a missing one. So is a cell that holds the
   nearest float to it, as a file of single precision would. Call it once for each such value. */
SUPN_API supn_status supn_table_mark_missing(supn_table *table, double value, supn_error *error);
SUPN_API void supn_table_destroy(supn_table *table);

/* The path, or "standard input". */
SUPN_API const char *supn_table_origin(const supn_table *table);
/* A table has at least one row and one column. */
SUPN_API size_t supn_table_row_count(const supn_table *table);
SUPN_API size_t supn_table_column_count(const supn_table *table);
/* 0 when the source named no column. */
SUPN_API int supn_table_has_names(const supn_table *table);
/* Valid UTF-8, and unique in the table. A column with no name is "column1", "column2", ... */
SUPN_API const char *supn_table_column_name(const supn_table *table, size_t column);
/* 0 for a column that holds no numbers, or more text than numbers. */
SUPN_API int supn_table_column_is_numeric(const supn_table *table, size_t column);
/* 1 for a column that only numbers the rows: whole numbers under a name such as "id" or
   "index", or under a blank in the header. It is no input unless the user says so. */
SUPN_API int supn_table_column_is_index(const supn_table *table, size_t column);
/* The column's values, one for each row. A cell that is empty, not finite or not a number is
   NaN. */
SUPN_API const double *supn_table_column_values(const supn_table *table, size_t column);
/* The line of the source on which the row starts, from 1. */
SUPN_API size_t supn_table_row_line(const supn_table *table, size_t row);

/* Warnings of what the reader left out or had to assume, to be shown to the user. Each is one line
   that names its place in the file. */
SUPN_API size_t supn_table_warning_count(const supn_table *table);
SUPN_API const char *supn_table_warning(const supn_table *table, size_t warning);

/* Resolves a list of names, numbers and ranges, such as "mach,3-5", to distinct numeric columns.
   `columns` has room for every column of the table. */
SUPN_API supn_status supn_table_select(const supn_table *table, const char *selection,
                                       size_t *columns, size_t *count, supn_error *error);
/* Finds the numeric column that has exactly this name. Failing that, it accepts a name that differs
   only in upper and lower case, if just one column has it. */
SUPN_API supn_status supn_table_find(const supn_table *table, const char *name, size_t *column,
                                     supn_error *error);
/* Fills columns[inputs] with the columns that hold a model's inputs: by name, or by position when
   the table or the model has no names. No column is given twice: where the names of two of the
   model's variables differ only in case, each must be matched exactly. */
SUPN_API supn_status supn_table_find_inputs(const supn_table *table, const supn_model *model,
                                            size_t *columns, supn_error *error);

#endif
