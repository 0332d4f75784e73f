/* Tells a file's format by its first bytes, and has it read. */
#include "arrays/formats/formats.h"
#include "file.h"
#include "readers/readers.h"
#include "recorded.h"

#include <stdlib.h>
#include <string.h>

static supn_status read_archive(const supn_seekable *file, const supn_reading *reading,
                                supn_table *table, supn_error *error) {
    supn_zip zip;
    supn_status status = supn_zip_open(file, table->origin, &zip, error);
    if (status == SUPN_OK &&
        (supn_zip_find(&zip, "content.xml") || supn_zip_find(&zip, "xl/workbook.bin")))
        status = SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: this is %s; save it as .xlsx or CSV",
                           table->origin,
                           supn_zip_find(&zip, "content.xml") ? "an OpenDocument file, such as .ods"
                                                              : "a binary workbook, .xlsb");
    if (status == SUPN_OK)
        status = supn_zip_find(&zip, "xl/workbook.xml")
                     ? supn_table_read_workbook(&zip, reading, table, error)
                     : supn_table_read_npz(&zip, reading, table, error);
    supn_zip_close(&zip);
    return status;
}

static bool has_at(const supn_text *head, size_t at, const char *magic, size_t length) {
    return head->length >= at + length && memcmp(head->data + at, magic, length) == 0;
}

/* The reader of a format that is read from a plain file, or NULL. */
static supn_file_reader *find_file_reader(const supn_text *head) {
    enum { MATLAB_VERSION = 124, LEAST_USER_BLOCK = 512 };
    if (has_at(head, 0, "PK\3\4", 4))
        return read_archive;
    if (has_at(head, 0, "CDF\1", 4) || has_at(head, 0, "CDF\2", 4) || has_at(head, 0, "CDF\5", 4))
        return supn_table_read_netcdf;
    if (has_at(head, MATLAB_VERSION, "\0\2IM", 4) || has_at(head, MATLAB_VERSION, "\2\0MI", 4))
        return supn_table_read_matlab_hdf5;
    /* An HDF5 file may begin with a block of the user's, whose size is a power of two. */
    for (size_t at = 0; at < head->length; at = at ? 2 * at : LEAST_USER_BLOCK)
        if (at ? has_at(head, at, "\x89HDF\r\n\x1a\n", 8) : has_at(head, 0, "\x89HDF", 4))
            return supn_table_read_hdf5;
    if (has_at(head, MATLAB_VERSION, "\0\1IM", 4) || has_at(head, MATLAB_VERSION, "\1\0MI", 4))
        return supn_table_read_matlab;
    return NULL;
}

static supn_status refuse_foreign(const supn_source *source, supn_error *error) {
    static const struct {
        const char *magic, *name;
    } foreign[] = {
        {"\xd0\xcf\x11\xe0",
         "an old .xls workbook, or one with a password; save it as .xlsx without one"},
        {"\x0e\x03\x13\x01", "an HDF4 file"},
        {"MATLAB 5.0 MAT", "a MATLAB file that is cut short or damaged"},
        {"MATLAB 7.3 MAT", "a MATLAB file that is cut short or damaged"},
        {"PAR1\x15", "a Parquet file"},
        {"#!TDV", "a binary Tecplot file"},
        {"BZh9", "compressed with bzip2"},
        {"\3757zXZ", "compressed with xz"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd"},
        {"{\n", "JSON"},
        {"{\"", "JSON"},
    };
    for (size_t i = 0; i < SUPN_LENGTH(foreign); i++)
        if (has_at(&source->buffer, 0, foreign[i].magic, strlen(foreign[i].magic)))
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "%s: this is %s; a table must be text (such as CSV), .xlsx, HDF5, "
                             "NetCDF, MATLAB, .npy or .npz, plain or gzipped",
                             source->origin, foreign[i].name);
    return SUPN_OK;
}

static supn_status read_any(const char *path, supn_source *source, const supn_reading *reading,
                            supn_table *table, supn_error *error) {
    if (has_at(&source->buffer, 0, "\x93NUMPY", 6))
        return supn_table_read_npy(source, reading, table, error);
    supn_file_reader *reader = find_file_reader(&source->buffer);
    if (!reader) {
        SUPN_TRY(refuse_foreign(source, error));
        return supn_table_read_text(source, reading, table, error);
    }
    supn_seekable file;
    supn_status status = supn_seekable_open(path, source, &file, error);
    if (status == SUPN_OK)
        status = reader(&file, reading, table, error);
    supn_seekable_close(&file);
    return status;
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
    SUPN_TRY(supn_table_finish(table, error));
    return supn_table_record_options(table, &options, error);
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
