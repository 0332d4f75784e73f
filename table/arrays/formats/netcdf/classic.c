/* NetCDF's classic formats, through libnetcdf. An array's handle is its variable's number. */
#include "arrays/formats/formats.h"
#include "arrays/formats/library.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>

/* clang-format off */
#define NETCDF_SYMBOLS(X)                                                                          \
    X(nc_close) X(nc_get_att_double) X(nc_get_att_text) X(nc_get_var_double) X(nc_inq_att)         \
    X(nc_inq_attname) X(nc_inq_dim) X(nc_inq_nvars) X(nc_inq_var) X(nc_open) X(nc_strerror)
/* clang-format on */

typedef struct netcdf_api {
    NETCDF_SYMBOLS(SUPN_LIBRARY_MEMBER)
} netcdf_api;

typedef struct netcdf_reader {
    netcdf_api api;
    supn_store store;
    int file;
    supn_error *error;
} netcdf_reader;

static void bind(supn_library *library, void *functions) {
    netcdf_api *api = functions;
    NETCDF_SYMBOLS(SUPN_LIBRARY_FIND)
}

static supn_status check(const netcdf_reader *self, int code) {
    return code == NC_NOERR
               ? SUPN_OK
               : SUPN_FAIL(self->error, SUPN_ERROR_INPUT, "%s: cannot read the NetCDF file (%s)",
                           self->store.origin, self->api.nc_strerror(code));
}

static supn_status load(void *reader, const supn_array *array, double *stored, supn_error *error) {
    (void)error; /* it is the reader's */
    const netcdf_reader *self = reader;
    return check(self, self->api.nc_get_var_double(self->file, (int)array->handle, stored));
}

static void describe_type(nc_type type, supn_array *array) {
    /* A byte has no number to spare for the default fill value. */
    static const struct {
        char kind;
        size_t bits;
        double fill;
    } types[NC_UINT64 + 1] = {
        [NC_BYTE] = {'i', 8, NAN},
        [NC_UBYTE] = {'u', 8, NAN},
        [NC_SHORT] = {'i', 16, NC_FILL_SHORT},
        [NC_USHORT] = {'u', 16, NC_FILL_USHORT},
        [NC_INT] = {'i', 32, NC_FILL_INT},
        [NC_UINT] = {'u', 32, NC_FILL_UINT},
        [NC_INT64] = {'i', 64, (double)NC_FILL_INT64},
        [NC_UINT64] = {'u', 64, (double)NC_FILL_UINT64},
        [NC_FLOAT] = {'f', 32, NC_FILL_FLOAT},
        [NC_DOUBLE] = {'f', 64, NC_FILL_DOUBLE},
    };
    if (type < 0 || type > NC_UINT64 || !types[type].kind) {
        array->refusal = "holds text, not numbers";
        return;
    }
    array->kind = types[type].kind;
    array->bits = types[type].bits;
    array->packing.unwritten = types[type].fill;
}

static supn_status note_attribute(netcdf_reader *self, supn_array *array, int position) {
    const netcdf_api *api = &self->api;
    const int variable = (int)array->handle;
    char name[NC_MAX_NAME + 1];
    nc_type type;
    size_t count;
    SUPN_TRY(check(self, api->nc_inq_attname(self->file, variable, position, name)));
    SUPN_TRY(check(self, api->nc_inq_att(self->file, variable, name, &type, &count)));
    void *value = calloc(count + 1, type == NC_CHAR ? 1 : sizeof(double));
    if (!value)
        return SUPN_FAIL_MEMORY(self->error);
    supn_status status =
        check(self, type == NC_CHAR ? api->nc_get_att_text(self->file, variable, name, value)
                                    : api->nc_get_att_double(self->file, variable, name, value));
    if (status == SUPN_OK)
        status = type == NC_CHAR ? supn_store_note_text(array, name, value, self->error)
                                 : supn_store_note_numbers(&self->store, array->path, array, name,
                                                           value, count, self->error);
    free(value);
    return status;
}

static supn_status describe(netcdf_reader *self, int variable) {
    char name[NC_MAX_NAME + 1];
    nc_type type;
    int rank, dimensions[SUPN_NETCDF_MAX_RANK], attributes;
    SUPN_TRY(check(self, self->api.nc_inq_var(self->file, variable, name, &type, &rank, dimensions,
                                              &attributes)));
    supn_array *array;
    SUPN_TRY(supn_store_add(&self->store, "", name, &array, self->error));
    array->handle = (uint64_t)variable;
    for (int d = 0; d < rank; d++) {
        size_t length;
        SUPN_TRY(check(self, self->api.nc_inq_dim(self->file, dimensions[d], name, &length)));
        supn_array_extend(array, length);
        SUPN_TRY(supn_array_name_dimension(array, array->rank - 1, name, self->error));
    }
    describe_type(type, array);
    for (int a = 0; a < attributes; a++)
        SUPN_TRY(note_attribute(self, array, a));
    return SUPN_OK;
}

static supn_status read_open_file(netcdf_reader *self, const supn_reading *reading,
                                  supn_table *table) {
    int variables;
    SUPN_TRY(check(self, self->api.nc_inq_nvars(self->file, &variables)));
    for (int v = 0; v < variables; v++)
        SUPN_TRY(describe(self, v));
    return supn_store_tabulate(&self->store, reading, table, self->error);
}

supn_status supn_table_read_netcdf(const supn_seekable *file, const supn_reading *reading,
                                   supn_table *table, supn_error *error) {
    supn_library library = {.format = "a NetCDF file",
                            .name = "libnetcdf",
                            .variable = "SUPN_NETCDF",
                            .path = SUPN_NETCDF_LIBRARY};
    netcdf_reader self = {.store = {.origin = table->origin, .load = load, .reader = &self},
                          .error = error};
    SUPN_TRY(supn_netcdf_verify(file, table->origin, error));
    SUPN_TRY(supn_library_enter(&library, bind, &self.api, table->origin, error));
    supn_status status = check(&self, self.api.nc_open(file->path, NC_NOWRITE, &self.file));
    if (status == SUPN_OK) {
        status = read_open_file(&self, reading, table);
        self.api.nc_close(self.file);
    }
    supn_library_leave();
    supn_store_destroy(&self.store);
    return status;
}
