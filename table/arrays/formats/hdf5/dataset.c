/* An HDF5 dataset as an array: its shape, its type, whether it is safe to read, and its values. */
#include "arrays/formats/hdf5/reader.h"

#include <string.h>

/* Why the way in which the values are stored rules out reading them, or NULL. */
static const char *refuse_storage(const hdf5_api *api, hid_t properties) {
    if (api->H5Pget_layout(properties) == H5D_VIRTUAL)
        return "is a virtual dataset, whose sources supn never opens";
    if (api->H5Pget_external_count(properties) != 0)
        return "keeps its values in another file, which supn never opens";
    for (int f = 0; f < api->H5Pget_nfilters(properties); f++)
        if (api->H5Pget_filter2(properties, (unsigned)f, NULL, NULL, NULL, 0, NULL, NULL) >
            H5Z_FILTER_SCALEOFFSET)
            return "is compressed by a plug-in, which supn never loads; save it with gzip";
    return NULL;
}

static void describe_type(const hdf5_api *api, hid_t type, supn_array *array) {
    const H5T_class_t class = api->H5Tget_class(type);
    if (class == H5T_FLOAT)
        array->kind = 'f';
    else if (class == H5T_INTEGER || class == H5T_ENUM)
        array->kind = api->H5Tget_sign(type) == H5T_SGN_NONE ? 'u' : 'i';
    else if (!array->refusal)
        array->refusal = class == H5T_STRING ? "holds text, not numbers" : "holds no plain numbers";
    array->bits = 8 * api->H5Tget_size(type);
}

static supn_status describe_shape(const hdf5_reader *self, hid_t dataset, supn_array *array) {
    hsize_t lengths[H5S_MAX_RANK];
    const hid_t space = self->api.H5Dget_space(dataset);
    const int rank = space < 0 ? -1 : self->api.H5Sget_simple_extent_dims(space, lengths, NULL);
    const supn_status status = rank < 0 ? hdf5_fail(self, array->path) : SUPN_OK;
    array->by_columns = self->store.matlab; /* which writes the lengths in reverse */
    for (int d = 0; d < rank; d++)
        supn_array_extend(array, lengths[array->by_columns ? rank - 1 - d : d]);
    if (rank == 0 && self->api.H5Sget_simple_extent_npoints(space) == 0)
        array->refusal = "is empty";
    hdf5_close(self, space);
    return status;
}

/* Zero is the fill value of a writer that chose none, and a byte has no number to spare. */
static void note_fill(const hdf5_api *api, hid_t properties, hid_t type, supn_array *array) {
    H5D_fill_value_t defined = H5D_FILL_VALUE_UNDEFINED;
    double fill = 0;
    api->H5Pfill_value_defined(properties, &defined);
    if (defined == H5D_FILL_VALUE_USER_DEFINED && api->H5Tget_size(type) > 1 &&
        api->H5Pget_fill_value(properties, *api->H5T_NATIVE_DOUBLE_g, &fill) >= 0 && fill != 0)
        array->packing.unwritten = fill;
}

supn_status hdf5_describe(hdf5_reader *self, hid_t dataset, supn_array *array) {
    const hdf5_api *api = &self->api;
    const hid_t type = api->H5Dget_type(dataset);
    const hid_t properties = type < 0 ? -1 : api->H5Dget_create_plist(dataset);
    supn_status status = properties < 0 ? hdf5_fail(self, array->path) : SUPN_OK;
    if (status == SUPN_OK)
        array->refusal = refuse_storage(api, properties);
    /* Even to ask a virtual dataset for its shape may open its sources. */
    if (status == SUPN_OK && api->H5Pget_layout(properties) != H5D_VIRTUAL)
        status = describe_shape(self, dataset, array);
    if (status == SUPN_OK && !array->refusal && api->H5Dget_storage_size(dataset) == 0)
        array->refusal = "was never given any values";
    const H5T_class_t class = api->H5Tget_class(type);
    if (class != H5T_COMPOUND && class != H5T_REFERENCE)
        describe_type(api, type, array);
    if (status == SUPN_OK && array->kind)
        note_fill(api, properties, type, array);
    hdf5_close(self, properties);
    hdf5_close(self, type);
    return status;
}

/* Whether the record is a complex number, as h5py or MATLAB writes one. */
static bool is_complex(const hdf5_api *api, hid_t record) {
    if (api->H5Tget_nmembers(record) != 2)
        return false;
    char *first = api->H5Tget_member_name(record, 0), *second = api->H5Tget_member_name(record, 1);
    const bool complex = first && second &&
                         ((strcmp(first, "r") == 0 && strcmp(second, "i") == 0) ||
                          (strcmp(first, "real") == 0 && strcmp(second, "imag") == 0));
    api->H5free_memory(first);
    api->H5free_memory(second);
    return complex;
}

static supn_status add_field(hdf5_reader *self, const supn_array *whole, hid_t record,
                             unsigned field) {
    const hdf5_api *api = &self->api;
    char *name = api->H5Tget_member_name(record, field);
    if (!name)
        return hdf5_fail(self, whole->path);
    const char *part = field ? "imag" : "real";
    const bool complex = is_complex(api, record);
    supn_array *array;
    const supn_status status = supn_store_add_field(&self->store, whole, complex ? "." : "/",
                                                    complex ? part : name, &array, self->error);
    api->H5free_memory(name);
    SUPN_TRY(status);
    array->field = field + 1;
    const hid_t type = api->H5Tget_member_type(record, field);
    describe_type(api, type, array);
    hdf5_close(self, type);
    return SUPN_OK;
}

supn_status hdf5_split(hdf5_reader *self, hid_t dataset, supn_array *array) {
    const hid_t type = self->api.H5Dget_type(dataset);
    const bool records = self->api.H5Tget_class(type) == H5T_COMPOUND;
    const int fields = records ? self->api.H5Tget_nmembers(type) : 0;
    supn_status status = SUPN_OK;
    for (int f = 0; f < fields && status == SUPN_OK; f++)
        status = add_field(self, array, type, (unsigned)f);
    if (records)
        supn_store_remove(&self->store, array);
    else if (!array->kind)
        describe_type(&self->api, type, array);
    hdf5_close(self, type);
    return status;
}

/* The type of a record that holds just this field of the dataset's, as a double. */
static hid_t field_type(const hdf5_reader *self, hid_t dataset, unsigned field) {
    const hdf5_api *api = &self->api;
    const hid_t record = api->H5Dget_type(dataset);
    char *name = api->H5Tget_member_name(record, field);
    const hid_t type = name ? api->H5Tcreate(H5T_COMPOUND, sizeof(double)) : -1;
    const bool made = type >= 0 && api->H5Tinsert(type, name, 0, *api->H5T_NATIVE_DOUBLE_g) >= 0;
    if (!made)
        hdf5_close(self, type);
    api->H5free_memory(name);
    hdf5_close(self, record);
    return made ? type : -1;
}

supn_status hdf5_load(void *reader, const supn_array *array, double *stored, supn_error *error) {
    (void)error; /* it is the reader's */
    const hdf5_reader *self = reader;
    const hdf5_api *api = &self->api;
    const hobj_ref_t reference = array->handle;
    const hid_t dataset = api->H5Rdereference2(self->file, H5P_DEFAULT, H5R_OBJECT, &reference);
    const hid_t field = array->field ? field_type(self, dataset, (unsigned)array->field - 1) : -1;
    const hid_t type = array->field ? field : *api->H5T_NATIVE_DOUBLE_g;
    const supn_status status =
        api->H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, stored) < 0
            ? hdf5_fail(self, array->path)
            : SUPN_OK;
    hdf5_close(self, field);
    hdf5_close(self, dataset);
    return status;
}
