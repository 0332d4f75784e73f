/* Opens an HDF5 file so that nothing outside it is read or loaded. */
#include "arrays/formats/hdf5/reader.h"

#include <stdlib.h>

enum { READ_ONLY = 0 }; /* H5F_ACC_RDONLY, whose macro calls the library */

static void bind(supn_library *library, void *functions) {
    hdf5_api *api = functions;
    HDF5_SYMBOLS(SUPN_LIBRARY_FIND)
}

void hdf5_close(const hdf5_reader *self, hid_t id) {
    if (id > 0)
        self->api.H5Idec_ref(id);
}

static herr_t keep_cause(unsigned position, const H5E_error2_t *entry, void *cause) {
    if (position == 0 && entry->desc)
        supn_error_format(cause, " (%.200s)", entry->desc);
    return 0;
}

supn_status hdf5_fail(const hdf5_reader *self, const char *path) {
    supn_error cause = {""};
    self->api.H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_cause, &cause);
    return SUPN_FAIL(self->error, SUPN_ERROR_INPUT,
                     "%s: the HDF5 file is cut short, damaged or being written%s%s%s%s",
                     self->store.origin, *path ? ", at '" : "", path, *path ? "'" : "",
                     cause.message);
}

static herr_t refuse_link(const char *parent, const char *group, const char *file,
                          const char *object, unsigned *flags, hid_t access, void *context) {
    (void)parent, (void)group, (void)file, (void)object, (void)access, (void)context;
    *flags = READ_ONLY;
    return -1;
}

static supn_status read_file(hdf5_reader *self, const char *path, const supn_reading *reading,
                             supn_table *table) {
    const hdf5_api *api = &self->api;
    self->link_access = api->H5Pcreate(*api->H5P_CLS_LINK_ACCESS_ID_g);
    if (api->H5Pset_elink_cb(self->link_access, refuse_link, NULL) < 0)
        return hdf5_fail(self, "");
    self->file = api->H5Fopen(path, READ_ONLY, H5P_DEFAULT);
    if (self->file < 0)
        return hdf5_fail(self, "");
    SUPN_TRY(hdf5_walk(self));
    for (size_t i = 0; i < self->store.count; i++)
        SUPN_TRY(hdf5_attach_scales(self, self->store.arrays[i]));
    return supn_store_tabulate(&self->store, reading, table, self->error);
}

/* The library's printing of errors and loading of plug-ins belong to the process, which may use
   HDF5 itself, so they are switched off only for the while. */
static supn_status read_quietly(const supn_seekable *file, bool matlab, const supn_reading *reading,
                                supn_table *table, supn_error *error) {
    supn_library library = {.format = matlab ? "a MATLAB 7.3 file" : "an HDF5 or NetCDF 4 file",
                            .name = "libhdf5",
                            .variable = "SUPN_HDF5",
                            .path = SUPN_HDF5_LIBRARY};
    hdf5_reader self = {
        .store = {.origin = table->origin, .matlab = matlab, .load = hdf5_load, .reader = &self},
        .error = error};
    const hdf5_api *api = &self.api;
    SUPN_TRY(supn_library_enter(&library, bind, &self.api, table->origin, error));
    H5E_auto2_t printer = NULL;
    void *printer_context = NULL;
    unsigned plugins = 0;
    api->H5open();
    api->H5Eget_auto2(H5E_DEFAULT, &printer, &printer_context);
    api->H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    api->H5PLget_loading_state(&plugins);
    const supn_status status = api->H5PLset_loading_state(0) < 0
                                   ? hdf5_fail(&self, "")
                                   : read_file(&self, file->path, reading, table);
    hdf5_close(&self, self.link_access);
    hdf5_close(&self, self.file);
    api->H5PLset_loading_state(plugins);
    api->H5Eset_auto2(H5E_DEFAULT, printer, printer_context);
    supn_library_leave();
    supn_store_destroy(&self.store);
    free(self.groups);
    return status;
}

supn_status supn_table_read_hdf5(const supn_seekable *file, const supn_reading *reading,
                                 supn_table *table, supn_error *error) {
    return read_quietly(file, false, reading, table, error);
}

supn_status supn_table_read_matlab_hdf5(const supn_seekable *file, const supn_reading *reading,
                                        supn_table *table, supn_error *error) {
    return read_quietly(file, true, reading, table, error);
}
