#include "file.h"
#include "readers/source.h"

#include <string.h>

static supn_status read_any(supn_source *source, supn_table *table, supn_error *error) {
    static const struct {
        const char *magic, *name;
    } foreign[] = {
        {"PK\3\4", "a zip archive (.xlsx, .ods, .npz)"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook"},
        {"\x89HDF", "an HDF5 file"},
        {"CDF\1", "a NetCDF file"},
        {"CDF\2", "a NetCDF file"},
        {"PAR1\x15", "a Parquet file"},
        {"MATLAB 5.0 MAT", "a MATLAB file"},
        {"#!TDV", "a binary Tecplot file"},
        {"BZh9", "compressed with bzip2"},
        {"\3757zXZ", "compressed with xz"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd"},
        {"{\n", "JSON"},
        {"{\"", "JSON"},
    };
    const char *head = source->buffer.data;
    if (strncmp(head, "\x93NUMPY", 6) == 0)
        return supn_table_read_npy(source, table, error);
    for (size_t i = 0; i < SUPN_LENGTH(foreign); i++)
        if (strncmp(head, foreign[i].magic, strlen(foreign[i].magic)) == 0)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "%s: this is %s; a table must be text (such as CSV) or .npy, plain or "
                             "gzipped",
                             table->origin, foreign[i].name);
    return supn_table_read_text(source, table, error);
}

supn_status supn_table_read(const char *path, supn_table **table, supn_error *error) {
    const char *origin = supn_file_origin(path);
    supn_source source = {0};
    supn_status status = supn_table_begin(origin, table, error);
    if (status == SUPN_OK)
        status = supn_source_open(path, origin, &source, error);
    if (status == SUPN_OK)
        status = read_any(&source, *table, error);
    supn_source_close(&source);
    if (status == SUPN_OK)
        status = supn_table_finish(*table, error);
    if (status != SUPN_OK) {
        supn_table_destroy(*table);
        *table = NULL;
    }
    return status;
}
