#include "file.h"
#include "readers/readers.h"

#include <stdlib.h>
#include <string.h>

static supn_status read_archive(const supn_seekable *file, const supn_reading *reading,
                                supn_table *table, supn_error *error) {
    supn_zip zip;
    supn_status status = supn_zip_open(file, table->origin, &zip, error);
    if (status == SUPN_OK && supn_zip_find(&zip, "xl/workbook.xml"))
        status = supn_table_read_workbook(&zip, reading, table, error);
    else if (status == SUPN_OK)
        status = SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: this is a zip archive, but no workbook",
                           table->origin);
    supn_zip_close(&zip);
    return status;
}

static supn_status read_any(const char *path, supn_source *source, const supn_reading *reading,
                            supn_table *table, supn_error *error) {
    static const struct {
        const char *magic, *name;
    } foreign[] = {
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
    if (strncmp(head, "PK\3\4", 4) == 0) {
        supn_seekable file;
        supn_status status = supn_seekable_open(path, source, &file, error);
        if (status == SUPN_OK)
            status = read_archive(&file, reading, table, error);
        supn_seekable_close(&file);
        return status;
    }
    for (size_t i = 0; i < SUPN_LENGTH(foreign); i++)
        if (strncmp(head, foreign[i].magic, strlen(foreign[i].magic)) == 0)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "%s: this is %s; a table must be text (such as CSV) or .npy, plain or "
                             "gzipped",
                             table->origin, foreign[i].name);
    return supn_table_read_text(source, reading, table, error);
}

/* Fills the table, unless the reader fills the listing, which may be NULL. */
static supn_status read_file(const char *path, const supn_table_options *given,
                             supn_table_listing *listing, supn_table *table, supn_error *error) {
    supn_table_options options = {.size = sizeof options};
    SUPN_TRY(supn_options_adopt(&options, sizeof options, given, error));
    supn_reading reading;
    supn_source source = {0};
    supn_status status = supn_reading_create(&options, &reading, error);
    reading.listing = listing;
    if (status == SUPN_OK)
        status = supn_source_open(path, table->origin, &source, error);
    if (status == SUPN_OK)
        status = read_any(path, &source, &reading, table, error);
    supn_source_close(&source);
    supn_reading_destroy(&reading);
    if (status != SUPN_OK || (listing && listing->count))
        return status;
    return supn_table_finish(table, error);
}

supn_status supn_table_read_with(const char *path, const supn_table_options *options,
                                 supn_table **table, supn_error *error) {
    supn_status status = supn_table_begin(supn_file_origin(path), table, error);
    if (status == SUPN_OK)
        status = read_file(path, options, NULL, *table, error);
    if (status != SUPN_OK) {
        supn_table_destroy(*table);
        *table = NULL;
    }
    return status;
}

supn_status supn_table_read(const char *path, supn_table **table, supn_error *error) {
    return supn_table_read_with(path, NULL, table, error);
}

supn_status supn_table_list(const char *path, const supn_table_options *options,
                            supn_table_listing **listing, supn_error *error) {
    *listing = calloc(1, sizeof **listing);
    if (!*listing)
        return SUPN_FAIL_MEMORY(error);
    supn_table *table;
    supn_status status = supn_table_begin(supn_file_origin(path), &table, error);
    if (status == SUPN_OK)
        status = read_file(path, options, *listing, table, error);
    if (status == SUPN_OK && (*listing)->count == 0)
        status = supn_listing_add_columns(*listing, table, error);
    supn_table_destroy(table);
    if (status != SUPN_OK) {
        supn_table_listing_destroy(*listing);
        *listing = NULL;
    }
    return status;
}
