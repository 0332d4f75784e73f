/* Goes through the groups of an HDF5 file, which in MATLAB's are structs, and through its cells. */
#include "arrays/formats/hdf5/reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct position {
    hdf5_reader *reader;
    const char *path; /* of the group or the cell array */
    size_t depth;
    supn_status status;
} position;

static supn_status visit(const position *at, hid_t object, const char *name, bool linked);

static supn_status add_refused(const position *at, const char *name, const char *refusal) {
    supn_array *array;
    SUPN_TRY(supn_store_add(&at->reader->store, at->path, name, &array, at->reader->error));
    array->refusal = refusal;
    return SUPN_OK;
}

/* NetCDF 4 renames a variable that has a dimension's name without being its coordinate. */
static const char *users_name(const char *name) {
    static const char prefix[] = "_nc4_non_coord_";
    return strncmp(name, prefix, sizeof prefix - 1) == 0 ? name + sizeof prefix - 1 : name;
}

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    position *at = context;
    const hdf5_reader *self = at->reader;
    if (self->store.matlab && *name == '#') /* where cells and objects keep their contents */
        return 0;
    const bool hard = link->type == H5L_TYPE_HARD, soft = link->type == H5L_TYPE_SOFT;
    const hid_t object = hard || soft ? self->api.H5Oopen(group, name, self->link_access) : -1;
    if (object >= 0)
        at->status = visit(at, object, users_name(name), soft);
    else if (hard)
        at->status = hdf5_fail(self, name);
    else
        at->status = add_refused(at, name, "is a link out of the file, which supn never follows");
    hdf5_close(self, object);
    return at->status != SUPN_OK;
}

/* Sets *fresh if the container has not been entered before, and records that it now has. */
static supn_status enter(const position *inner, hobj_ref_t reference, bool *fresh) {
    hdf5_reader *self = inner->reader;
    *fresh = false;
    for (size_t g = 0; g < self->group_count; g++)
        if (self->groups[g] == reference)
            return SUPN_OK;
    if (inner->depth > SUPN_STORE_MAX_DEPTH || self->group_count == SUPN_STORE_MAX_ARRAYS)
        return SUPN_FAIL(self->error, SUPN_ERROR_INPUT,
                         "%s: a file may have at most %d groups, %d deep", self->store.origin,
                         SUPN_STORE_MAX_ARRAYS, SUPN_STORE_MAX_DEPTH);
    hobj_ref_t *groups = reallocarray(self->groups, self->group_count + 1, sizeof *groups);
    if (!groups)
        return SUPN_FAIL_MEMORY(self->error);
    self->groups = groups;
    groups[self->group_count++] = reference;
    *fresh = true;
    return SUPN_OK;
}

static supn_status walk_group(position *inner, hid_t group) {
    hdf5_reader *self = inner->reader;
    SUPN_TRY(hdf5_note_attributes(self, group, inner->path, NULL));
    if (self->api.H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_link, inner) < 0)
        return hdf5_fail(self, inner->path);
    return inner->status;
}

/* The cells of MATLAB's c{1}, c{2}, ... are named "c/1", "c/2", ... */
static supn_status walk_cells(const position *inner, hid_t dataset, size_t count) {
    const hdf5_reader *self = inner->reader;
    hobj_ref_t *cells = calloc(count + 1, sizeof *cells);
    supn_status status = cells ? SUPN_OK : SUPN_FAIL_MEMORY(self->error);
    if (cells && self->api.H5Dread(dataset, *self->api.H5T_STD_REF_OBJ_g, H5S_ALL, H5S_ALL,
                                   H5P_DEFAULT, cells) < 0)
        status = hdf5_fail(self, inner->path);
    for (size_t k = 0; status == SUPN_OK && k < count; k++) {
        const hid_t cell = self->api.H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, &cells[k]);
        status = cell < 0 ? hdf5_fail(self, inner->path)
                          : visit(inner, cell, supn_number_format((double)k + 1).text, false);
        hdf5_close(self, cell);
    }
    free(cells);
    return status;
}

static bool holds_references(const hdf5_reader *self, hid_t dataset) {
    const hid_t type = self->api.H5Dget_type(dataset);
    const bool references = self->api.H5Tequal(type, *self->api.H5T_STD_REF_OBJ_g) > 0;
    hdf5_close(self, type);
    return references;
}

static supn_status visit_dataset(const position *inner, hid_t dataset, hobj_ref_t reference,
                                 bool linked) {
    hdf5_reader *self = inner->reader;
    supn_array *array;
    for (size_t i = 0; i < self->store.count; i++)
        linked |= self->store.arrays[i]->handle == reference && !self->store.arrays[i]->secondary;
    SUPN_TRY(supn_store_add(&self->store, "", inner->path, &array, self->error));
    array->handle = reference;
    array->secondary = linked;
    SUPN_TRY(hdf5_describe(self, dataset, array));
    if (self->store.matlab && !array->refusal && holds_references(self, dataset) &&
        array->count <= SUPN_STORE_MAX_ARRAYS) {
        const size_t count = array->count;
        bool fresh;
        supn_store_remove(&self->store, array);
        SUPN_TRY(enter(inner, reference, &fresh));
        return fresh ? walk_cells(inner, dataset, count) : SUPN_OK;
    }
    SUPN_TRY(hdf5_note_attributes(self, dataset, inner->path, array));
    return hdf5_split(self, dataset, array);
}

static supn_status visit_at(position *inner, hid_t object, bool linked) {
    hdf5_reader *self = inner->reader;
    const H5I_type_t kind = self->api.H5Iget_type(object);
    hobj_ref_t reference;
    if (kind != H5I_DATASET && kind != H5I_GROUP)
        return SUPN_OK;
    if (self->api.H5Rcreate(&reference, object, ".", H5R_OBJECT, -1) < 0)
        return hdf5_fail(self, inner->path);
    if (kind == H5I_DATASET)
        return visit_dataset(inner, object, reference, linked);
    bool fresh = false;
    if (!linked) /* a linked group is entered under its own name */
        SUPN_TRY(enter(inner, reference, &fresh));
    return fresh ? walk_group(inner, object) : SUPN_OK;
}

static supn_status visit(const position *at, hid_t object, const char *name, bool linked) {
    hdf5_reader *self = at->reader;
    if (self->store.matlab && self->api.H5Aexists(object, "MATLAB_sparse") > 0)
        return add_refused(at, name, "is a sparse matrix; save it with full()");
    char *path;
    if (asprintf(&path, "%s%s%s", at->path, *at->path ? "/" : "", name) < 0)
        return SUPN_FAIL_MEMORY(self->error);
    position inner = {self, path, at->depth + 1, SUPN_OK};
    const supn_status status = visit_at(&inner, object, linked);
    free(path);
    return status;
}

supn_status hdf5_walk(hdf5_reader *self) {
    const hid_t root = self->api.H5Oopen(self->file, "/", self->link_access);
    position top = {self, "", 0, SUPN_OK};
    const supn_status status = root < 0 ? hdf5_fail(self, "") : visit_at(&top, root, false);
    hdf5_close(self, root);
    return status;
}
