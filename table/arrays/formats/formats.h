/* The readers of files of arrays. Each describes its file as a store, and has that tabulated. */
#ifndef SUPN_TABLE_ARRAYS_FORMATS_FORMATS_H
#define SUPN_TABLE_ARRAYS_FORMATS_FORMATS_H

#include "arrays/store.h"
#include "readers/zip.h"

supn_status supn_table_read_npy(supn_source *source, const supn_reading *reading, supn_table *table,
                                supn_error *error);
supn_status supn_table_read_npz(supn_zip *zip, const supn_reading *reading, supn_table *table,
                                supn_error *error);

typedef supn_status supn_file_reader(const supn_seekable *file, const supn_reading *reading,
                                     supn_table *table, supn_error *error);

/* NetCDF 4 and MATLAB 7.3 are HDF5 files. Their own libraries would follow a link to another file,
   so both go through the one reader that follows none. */
supn_file_reader supn_table_read_hdf5, supn_table_read_matlab_hdf5;
supn_file_reader supn_table_read_netcdf; /* the classic formats: CDF-1, CDF-2 and CDF-5 */
supn_file_reader supn_table_read_matlab; /* level 5, which MATLAB writes as -v6 and -v7 */

enum { SUPN_NETCDF_MAX_RANK = 1024 }; /* that of the format */

/* libnetcdf and matio believe the sizes that a file states, and make up the values that it lacks.
   These refuse a file in which a size is not borne out. */
supn_status supn_netcdf_verify(const supn_seekable *file, const char *origin, supn_error *error);
/* This one also counts the variables. */
supn_status supn_matlab_verify(const supn_seekable *file, const char *origin, size_t *variables,
                               supn_error *error);

static inline uint64_t supn_bytes_to_unsigned(const void *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | ((const unsigned char *)bytes)[big_endian ? i : size - 1 - i];
    return bits;
}

#endif
