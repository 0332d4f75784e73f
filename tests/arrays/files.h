/* Small grids in real files, and what `supn table` should make of them. */
#ifndef SUPN_TESTS_ARRAYS_FILES_H
#define SUPN_TESTS_ARRAYS_FILES_H

#include "../cli/program.h"

#include <hdf5.h>

/* Z is 100 x + y over X and Y, and Q is 100 x + w over X and W, so a value tells its own node. */
static const double X[] = {1, 2}, Y[] = {10, 20, 50}, W[] = {5, 7};
static const double Z[] = {110, 120, 150, 210, 220, 250}, Q[] = {105, 107, 205, 207};
#define Z_ROWS "1,10,110\n1,20,120\n1,50,150\n2,10,210\n2,20,220\n2,50,250\n"
#define Q_ROWS "1,5,105\n1,7,107\n2,5,205\n2,7,207\n"

/* Expects `supn table ARGUMENTS` to print exactly this, and nothing on stderr. */
void expect_table(const char *arguments, const char *csv);
void expect_refusal(const char *arguments, const char *cause);
/* Expects a refusal that ends with a command, and gives what that command prints. */
const char *follow_suggestion(const char *arguments, const char *cause);

/* A new t.h5. */
hid_t h5_create(void);
/* Writes a dataset of up to three dimensions, with zeros for those it lacks, and any groups on its
   path. `properties` may be H5P_DEFAULT, and `values` NULL. */
void h5_put_as(hid_t file, const char *path, hid_t type, hid_t properties, const hsize_t shape[3],
               const double *values);
void h5_put(hid_t file, const char *path, hsize_t rows, hsize_t columns, const double *values);
void h5_numbers(hid_t file, const char *path, const char *name, hsize_t count,
                const double *values);
void h5_text(hid_t file, const char *path, const char *name, const char *text);
void h5_close(hid_t file);

#endif
