/* Walks the header of a classic NetCDF file, to see that the file reaches to the end of its last
   variable. The header is three lists: of dimensions, of attributes and of variables. Its numbers
   are big-endian, and every item is padded to four bytes. */
#include "arrays/formats/formats.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NAME = 256 /* libnetcdf copies a name to a buffer of this size unchecked */ };

/* Sizes are doubles, which cannot overflow, and are exact for any file that can exist. */
typedef struct walker {
    FILE *file;
    double size;
    size_t count_bytes, offset_bytes; /* which depend on the version */
    bool failed;
    double *lengths; /* of the dimensions; 0 for that of the records */
    size_t dimension_count;
    double end;                      /* of the variables that have no records */
    double record_end, record_bytes; /* of the first record, and from each to the next */
    double last_bytes;               /* of the last variable in a record, without padding */
    size_t record_variables;
} walker;

static uint64_t take(walker *self, size_t size) {
    char bytes[8];
    self->failed |= fread(bytes, 1, size, self->file) != size;
    return self->failed ? 0 : supn_bytes_to_unsigned(bytes, size, true);
}

static uint64_t take_at_most(walker *self, uint64_t most) {
    const uint64_t count = take(self, self->count_bytes);
    self->failed |= count > most;
    return self->failed ? 0 : count;
}

static double padded(double bytes) {
    return 4 * ceil(bytes / 4);
}

static void skip(walker *self, double bytes) {
    self->failed = self->failed || (double)ftello(self->file) + bytes > self->size ||
                   fseeko(self->file, (off_t)padded(bytes), SEEK_CUR) != 0;
}

static void skip_name(walker *self) {
    skip(self, (double)take_at_most(self, LONGEST_NAME));
}

/* The bytes of a value of the type that comes next. */
static double take_type(walker *self) {
    static const char sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const uint64_t type = take(self, 4);
    self->failed |= type == 0 || type >= sizeof sizes;
    return self->failed ? 0 : sizes[type];
}

static size_t take_list(walker *self) {
    take(self, 4); /* its tag */
    return take_at_most(self, SUPN_STORE_MAX_ARRAYS);
}

static void skip_attributes(walker *self) {
    for (size_t left = take_list(self); left && !self->failed; left--) {
        skip_name(self);
        const double bytes = take_type(self);
        skip(self, bytes * (double)take(self, self->count_bytes));
    }
}

static void take_variable(walker *self) {
    skip_name(self);
    bool has_records = false;
    double bytes = 1;
    for (size_t left = take_at_most(self, SUPN_NETCDF_MAX_RANK); left && !self->failed; left--) {
        const size_t dimension = take_at_most(self, self->dimension_count);
        self->failed |= dimension == self->dimension_count;
        has_records |= self->lengths[dimension] == 0;
        bytes *= fmax(self->lengths[dimension], 1);
    }
    skip_attributes(self);
    bytes *= take_type(self);
    take(self, self->count_bytes); /* its size, which may have been too large to state */
    const double end = (double)take(self, self->offset_bytes) + bytes;
    if (!has_records) {
        self->end = fmax(self->end, end);
        return;
    }
    self->record_end = fmax(self->record_end, end);
    self->record_bytes += padded(bytes);
    self->last_bytes = bytes;
    self->record_variables++;
}

static supn_status walk(walker *self, const char *origin, supn_error *error) {
    const uint64_t version = take(self, 4) & 0xff;
    self->count_bytes = version == 5 ? 8 : 4;
    self->offset_bytes = version == 1 ? 4 : 8;
    const double records = (double)take(self, self->count_bytes);
    self->dimension_count = take_list(self);
    self->lengths = calloc(self->dimension_count + 1, sizeof *self->lengths);
    if (!self->lengths)
        return SUPN_FAIL_MEMORY(error);
    for (size_t d = 0; d < self->dimension_count && !self->failed; d++) {
        skip_name(self);
        self->lengths[d] = (double)take_at_most(self, INT64_MAX);
    }
    skip_attributes(self);
    for (size_t left = take_list(self); left && !self->failed; left--)
        take_variable(self);
    if (self->failed)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the NetCDF header is cut short or damaged",
                         origin);
    /* The records of a lone variable are not padded. */
    const double step = self->record_variables == 1 ? self->last_bytes : self->record_bytes;
    const double end = fmax(self->end, records ? self->record_end + (records - 1) * step : 0);
    if (end > self->size)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: the NetCDF file is cut short: it has %.0f bytes, and its variables "
                         "need %.15g",
                         origin, self->size, end);
    return SUPN_OK;
}

supn_status supn_netcdf_verify(const supn_seekable *file, const char *origin, supn_error *error) {
    walker self = {.file = fopen(file->path, "rbe"), .size = (double)file->size};
    if (!self.file)
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "%s: cannot open: %s", origin, strerror(errno));
    const supn_status status = walk(&self, origin, error);
    free(self.lengths);
    fclose(self.file);
    return status;
}
