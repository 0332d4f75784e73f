/* HDF5's attributes, among them those in which NetCDF 4 and MATLAB say what a dataset is. */
#include "arrays/formats/hdf5/reader.h"

#include <stdlib.h>
#include <string.h>

/* Longer attributes are no axes or units, and are passed over. */
enum { MOST_NUMBERS = 1 << 16, LONGEST_TEXT = 1 << 12 };

typedef struct owner {
    hdf5_reader *reader;
    const char *path;
    supn_array *array; /* NULL for a group */
    supn_status status;
} owner;

typedef struct attribute {
    const char *name;
    hid_t id, type;
    size_t count;
} attribute;

static void refuse(supn_array *array, const char *refusal) {
    array->refusal = refusal;
    array->kind = 0;
}

static supn_status note_text(const owner *of, const char *name, const char *text) {
    static const char no_variable[] = "This is a netCDF dimension but not a netCDF variable";
    supn_array *array = of->array;
    if (strcmp(name, "CLASS") == 0 && strcmp(text, "DIMENSION_SCALE") == 0 && array->rank == 1)
        return supn_array_name_dimension(array, 0, array->path, of->reader->error);
    if (strcmp(name, "NAME") == 0 && strncmp(text, no_variable, sizeof no_variable - 1) == 0) {
        refuse(array, "is a dimension without levels");
        array->secondary = true;
    }
    if (strcmp(name, "MATLAB_class") == 0 && strcmp(text, "char") == 0)
        refuse(array, "holds text, not numbers");
    return supn_store_note_text(array, name, text, of->reader->error);
}

/* Reads the strings of an attribute, with commas between them. */
static supn_status read_text(const owner *of, const attribute *from) {
    const hdf5_api *api = &of->reader->api;
    const bool variable = api->H5Tis_variable_str(from->type) > 0;
    const size_t size = variable ? sizeof(char *) : api->H5Tget_size(from->type);
    if (!of->array || from->count > SUPN_ARRAY_MAX_RANK || size > LONGEST_TEXT)
        return SUPN_OK;
    void *strings = calloc(from->count, size);
    if (!strings)
        return SUPN_FAIL_MEMORY(of->reader->error);
    supn_status status =
        api->H5Aread(from->id, from->type, strings) < 0 ? hdf5_fail(of->reader, of->path) : SUPN_OK;
    supn_text text = {0};
    for (size_t k = 0; status == SUPN_OK && k < from->count; k++) {
        char *string = variable ? ((char **)strings)[k] : (char *)strings + k * size;
        size_t length = !string ? 0 : strnlen(string, variable ? LONGEST_TEXT : size);
        while (length && string[length - 1] == ' ') /* as Fortran pads it */
            length--;
        supn_text_printf(&text, "%s%.*s", k ? "," : "", (int)length, string ? string : "");
        if (variable)
            api->H5free_memory(string);
    }
    if (status == SUPN_OK)
        status = text.failed ? SUPN_FAIL_MEMORY(of->reader->error)
                             : note_text(of, from->name, text.data ? text.data : "");
    free(text.data);
    free(strings);
    return status;
}

static supn_status read_numbers(const owner *of, const attribute *from) {
    hdf5_reader *self = of->reader;
    if (of->array && strcmp(from->name, "MATLAB_empty") == 0)
        refuse(of->array, "is empty");
    if (of->array && strcmp(from->name, "MATLAB_object_decode") == 0)
        refuse(of->array, "is an object, such as a table; save its numbers as plain arrays");
    double *values = calloc(from->count, sizeof *values);
    if (!values)
        return SUPN_FAIL_MEMORY(self->error);
    const supn_status status =
        self->api.H5Aread(from->id, *self->api.H5T_NATIVE_DOUBLE_g, values) < 0
            ? hdf5_fail(self, of->path)
            : supn_store_note_numbers(&self->store, of->path, of->array, from->name, values,
                                      from->count, self->error);
    free(values);
    return status;
}

/* The caller closes it either way. Its count is 0 if it cannot be read. */
static attribute open_attribute(const hdf5_reader *self, hid_t object, const char *name) {
    attribute found = {.name = name, .id = self->api.H5Aopen(object, name, H5P_DEFAULT)};
    const hid_t space = self->api.H5Aget_space(found.id);
    const hssize_t count = self->api.H5Sget_simple_extent_npoints(space);
    hdf5_close(self, space);
    found.type = self->api.H5Aget_type(found.id);
    found.count = count > 0 && found.type >= 0 ? (size_t)count : 0;
    return found;
}

static void close_attribute(const hdf5_reader *self, const attribute *opened) {
    hdf5_close(self, opened->type);
    hdf5_close(self, opened->id);
}

static herr_t visit(hid_t object, const char *name, const H5A_info_t *info, void *context) {
    (void)info;
    owner *of = context;
    const attribute found = open_attribute(of->reader, object, name);
    const H5T_class_t class = found.count ? of->reader->api.H5Tget_class(found.type) : H5T_NO_CLASS;
    if (found.id < 0)
        of->status = hdf5_fail(of->reader, of->path);
    else if (class == H5T_STRING)
        of->status = read_text(of, &found);
    else if ((class == H5T_FLOAT || class == H5T_INTEGER) && found.count <= MOST_NUMBERS)
        of->status = read_numbers(of, &found);
    close_attribute(of->reader, &found);
    return of->status != SUPN_OK;
}

supn_status hdf5_note_attributes(hdf5_reader *self, hid_t object, const char *path,
                                 supn_array *array) {
    owner of = {self, path, array, SUPN_OK};
    if (self->api.H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, visit, &of) < 0)
        return hdf5_fail(self, path);
    return of.status;
}

/* Of the paths that lead to a dataset, its own rather than a link's; or NULL. */
static const char *path_of(const supn_store *store, hobj_ref_t reference) {
    const supn_array *found = NULL;
    for (size_t i = 0; i < store->count; i++)
        if (store->arrays[i]->handle == reference && (!found || found->secondary))
            found = store->arrays[i];
    return found ? found->path : NULL;
}

/* The attribute holds a list of references for each dimension, of which the first counts. */
static supn_status read_scales(hdf5_reader *self, const attribute *list, supn_array *array) {
    const hdf5_api *api = &self->api;
    hvl_t scales[SUPN_ARRAY_MAX_RANK] = {{0}};
    const hid_t type = api->H5Tvlen_create(*api->H5T_STD_REF_OBJ_g);
    supn_status status =
        api->H5Aread(list->id, type, scales) < 0 ? hdf5_fail(self, array->path) : SUPN_OK;
    for (size_t d = 0; d < array->rank; d++) {
        const char *path = status == SUPN_OK && scales[d].len
                               ? path_of(&self->store, *(hobj_ref_t *)scales[d].p)
                               : NULL;
        if (path)
            status = supn_array_name_dimension(array, d, path, self->error);
        api->H5free_memory(scales[d].p);
    }
    hdf5_close(self, type);
    return status;
}

supn_status hdf5_attach_scales(hdf5_reader *self, supn_array *array) {
    static const char name[] = "DIMENSION_LIST";
    if (array->attribute || array->refusal)
        return SUPN_OK;
    const hobj_ref_t reference = array->handle;
    const hid_t dataset =
        self->api.H5Rdereference2(self->file, H5P_DEFAULT, H5R_OBJECT, &reference);
    supn_status status = SUPN_OK;
    if (self->api.H5Aexists(dataset, name) > 0) {
        const attribute list = open_attribute(self, dataset, name);
        if (list.count == array->rank && self->api.H5Tget_class(list.type) == H5T_VLEN)
            status = read_scales(self, &list, array);
        close_attribute(self, &list);
    }
    hdf5_close(self, dataset);
    return status;
}
