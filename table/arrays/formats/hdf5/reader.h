/* What the parts of the HDF5 reader share. An array's handle is a reference to its dataset. */
#ifndef SUPN_TABLE_ARRAYS_FORMATS_HDF5_READER_H
#define SUPN_TABLE_ARRAYS_FORMATS_HDF5_READER_H

#include "arrays/formats/formats.h"
#include "arrays/formats/library.h"

#include <hdf5.h>

/* clang-format off */
#define HDF5_SYMBOLS(X)                                                                            \
    X(H5open) X(H5free_memory) X(H5Aexists) X(H5Aget_space) X(H5Aget_type)             \
    X(H5Aiterate2) X(H5Aopen) X(H5Aread) X(H5Dget_create_plist) X(H5Dget_space)                    \
    X(H5Dget_storage_size) X(H5Dget_type) X(H5Dread) X(H5Eget_auto2) X(H5Eset_auto2) X(H5Ewalk2)   \
    X(H5Fopen) X(H5Idec_ref) X(H5Iget_type) X(H5Literate) X(H5Oopen) X(H5PLget_loading_state)      \
    X(H5PLset_loading_state) X(H5Pcreate) X(H5Pfill_value_defined) X(H5Pget_external_count)        \
    X(H5Pget_fill_value) X(H5Pget_filter2) X(H5Pget_layout) X(H5Pget_nfilters) X(H5Pset_elink_cb)  \
    X(H5Rcreate) X(H5Rdereference2) X(H5Sget_simple_extent_dims) X(H5Sget_simple_extent_npoints)   \
    X(H5Tcreate) X(H5Tequal) X(H5Tget_class) X(H5Tget_member_name) X(H5Tget_member_type)           \
    X(H5Tget_nmembers) X(H5Tget_sign) X(H5Tget_size) X(H5Tinsert) X(H5Tis_variable_str)            \
    X(H5Tvlen_create) X(H5T_NATIVE_DOUBLE_g) X(H5T_STD_REF_OBJ_g) X(H5P_CLS_LINK_ACCESS_ID_g)
/* clang-format on */

typedef struct hdf5_api {
    HDF5_SYMBOLS(SUPN_LIBRARY_MEMBER)
} hdf5_api;

typedef struct hdf5_reader {
    hdf5_api api;
    supn_store store;
    hid_t file;
    hid_t link_access;  /* refuses every link to another file */
    hobj_ref_t *groups; /* [group_count]: those that were entered, since links may form a cycle */
    size_t group_count;
    supn_error *error;
} hdf5_reader;

/* Closes an identifier of any kind, unless it is that of a failure. */
void hdf5_close(const hdf5_reader *self, hid_t id);
/* Fails with the library's own account of its last failure. `path` may be "". */
supn_status hdf5_fail(const hdf5_reader *self, const char *path);

/* Describes every array of the file. */
supn_status hdf5_walk(hdf5_reader *self);
/* Gives the array the dataset's shape and type, and any reason to refuse it. */
supn_status hdf5_describe(hdf5_reader *self, hid_t dataset, supn_array *array);
/* If the dataset is of records or complex numbers, puts an array for each field in its place. */
supn_status hdf5_split(hdf5_reader *self, hid_t dataset, supn_array *array);
/* The store's `load`. */
supn_status hdf5_load(void *reader, const supn_array *array, double *stored, supn_error *error);

/* Notes the attributes of a dataset or, if `array` is NULL, of a group. */
supn_status hdf5_note_attributes(hdf5_reader *self, hid_t object, const char *path,
                                 supn_array *array);
/* Names the array's dimensions after their scales, once all arrays are known. */
supn_status hdf5_attach_scales(hdf5_reader *self, supn_array *array);

#endif
