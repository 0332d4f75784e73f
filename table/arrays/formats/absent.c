/* The readers whose libraries this build lacks, which say so. */
#include "arrays/formats/formats.h"

#define ABSENT(reader, format, library)                                                            \
    supn_status reader(const supn_seekable *file, const supn_reading *reading, supn_table *table,  \
                       supn_error *error) {                                                        \
        (void)file, (void)reading;                                                                 \
        return SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE,                                            \
                         "%s: this is %s, and supn was built without %s; install its headers, as " \
                         "'scripts/setup formats' does, and build again",                          \
                         table->origin, format, library);                                          \
    }

#ifndef SUPN_HDF5_LIBRARY
ABSENT(supn_table_read_hdf5, "an HDF5 or NetCDF 4 file", "libhdf5")
ABSENT(supn_table_read_matlab_hdf5, "a MATLAB 7.3 file", "libhdf5")
#endif
#ifndef SUPN_NETCDF_LIBRARY
ABSENT(supn_table_read_netcdf, "a NetCDF file", "libnetcdf")
#endif
#ifndef SUPN_MATIO_LIBRARY
ABSENT(supn_table_read_matlab, "a MATLAB file", "libmatio")
#endif
