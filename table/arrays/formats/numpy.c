/* NumPy's .npy, which is a header and then the elements, and .npz, a zip archive of such files.
   Memory for the elements is allocated as they arrive, since a header may overstate them. */
#include "arrays/formats/formats.h"
#include "arrays/formats/npy_header.h"
#include "arrays/shape.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PREAMBLE = 12, /* bytes: the magic string, the version and the header's length, at most */
    LONGEST_HEADER = 1 << 20,
    CHUNK = 1 << 16,
    MOST_INFLATION = 1032, /* of deflate, which spends at least 2 bits on 258 bytes */
    MOST_GIB = 4           /* of one array's elements, text and padding included */
};

typedef struct numpy_reader {
    supn_store store;
    supn_npy_fields fields;
    supn_source *source; /* of a .npy */
    supn_zip *zip;       /* of a .npz */
    size_t member;       /* whose first bytes `inflated` holds; SIZE_MAX for none */
    supn_text inflated;
} numpy_reader;

static double from_half(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023), sign = bits >> 15 ? -1 : 1;
    if (exponent == 31)
        return NAN;
    return sign * (exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24));
}

static double read_number(const supn_array *array, const char *bytes, bool big_endian) {
    const uint64_t bits = supn_bytes_to_unsigned(bytes, array->bits / 8, big_endian);
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    if (array->kind == 'f')
        return array->bits == 64 ? wide.value : array->bits == 32 ? narrow.value : from_half(bits);
    const bool negative = array->kind == 'i' && bits >> (array->bits - 1);
    return negative ? -(double)(-bits & UINT64_MAX >> (64 - array->bits)) : (double)bits;
}

/* Gives the first `wanted` bytes of the file or of a member, or all that it has. */
static supn_status fetch(numpy_reader *self, size_t member, size_t wanted, const supn_text **bytes,
                         supn_error *error) {
    *bytes = self->zip ? &self->inflated : &self->source->buffer;
    if (!self->zip)
        return supn_source_require(self->source, wanted, error);
    if (member != self->member) {
        self->member = member;
        self->inflated.length = 0;
        SUPN_TRY(supn_zip_begin(self->zip, &self->zip->members[member], error));
    }
    for (size_t length = 1; length && self->inflated.length < wanted;) {
        char chunk[CHUNK];
        const size_t missing = wanted - self->inflated.length;
        SUPN_TRY(
            supn_zip_read(self->zip, chunk, missing < CHUNK ? missing : CHUNK, &length, error));
        supn_text_append(&self->inflated, chunk, length);
        if (self->inflated.failed)
            return SUPN_FAIL(error, SUPN_ERROR_MEMORY, "%s: out of memory for '%s'",
                             self->store.origin, self->zip->members[member].name);
    }
    return SUPN_OK;
}

static supn_status load(void *reader, const supn_array *array, double *stored, supn_error *error) {
    numpy_reader *self = reader;
    const supn_npy_field field = self->fields.at[array->handle];
    const size_t records = array->count / field.repeat;
    const supn_text *bytes;
    SUPN_TRY(fetch(self, field.member, field.start + records * field.record, &bytes, error));
    for (size_t r = 0; r < records; r++) {
        const char *at = bytes->data + field.start + r * field.record + field.offset;
        for (size_t k = 0; k < field.repeat; k++)
            *stored++ = read_number(array, at + k * field.step, field.big_endian);
    }
    return SUPN_OK;
}

/* Gives the header, for the caller to free, and the position of the elements. */
static supn_status read_header(numpy_reader *self, size_t member, char **header, size_t *start,
                               supn_error *error) {
    const supn_text *bytes;
    size_t begin = 0, length = 0;
    SUPN_TRY(fetch(self, member, PREAMBLE, &bytes, error));
    if (bytes->length >= PREAMBLE && memcmp(bytes->data, "\x93NUMPY", 6) == 0) {
        begin = bytes->data[6] == 1 ? 10 : 12;
        length = supn_bytes_to_unsigned(bytes->data + 8, begin - 8, false);
    }
    *start = begin + length;
    if (length <= LONGEST_HEADER)
        SUPN_TRY(fetch(self, member, *start, &bytes, error));
    const bool whole = length && length <= LONGEST_HEADER && bytes->length >= *start;
    *header = whole ? strndup(bytes->data + begin, length) : strdup("");
    return *header ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

/* Checks the bytes that the header promises against those that there are. */
static supn_status verify_size(numpy_reader *self, size_t member, const supn_array *array,
                               size_t start, size_t size, supn_error *error) {
    const char *origin = self->store.origin;
    const bool allowed = array->count <= SUPN_ARRAY_MAX_VALUES && size >> 30 < MOST_GIB;
    uint64_t present = self->zip ? self->zip->members[member].size : 0;
    if (self->zip && present / MOST_INFLATION > self->zip->size)
        present = start;
    if (!self->zip) {
        SUPN_TRY(supn_source_require(self->source, start + (allowed ? size + 1 : CHUNK), error));
        present = self->source->ended || allowed ? self->source->buffer.length : UINT64_MAX;
    }
    if (present != UINT64_MAX && present - start != size)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the file %s the %s array '%s'", origin,
                         present - start < size ? "ends within" : "goes on after",
                         supn_array_shape(array).text, array->path);
    if (array->count > SUPN_ARRAY_MAX_VALUES && !self->zip)
        return supn_store_require_readable(&self->store, array, error);
    if (array->count <= SUPN_ARRAY_MAX_VALUES && !allowed)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: '%s' is past the limit of %d GiB", origin,
                         array->path, MOST_GIB);
    return SUPN_OK;
}

static supn_status describe(numpy_reader *self, size_t member, const char *name,
                            supn_error *error) {
    const size_t first_array = self->store.count, first_field = self->fields.count;
    char *header;
    size_t start, size;
    SUPN_TRY(read_header(self, member, &header, &start, error));
    const supn_status status =
        supn_npy_describe(header, name, &self->store, &self->fields, &size, error);
    free(header);
    if (status != SUPN_OK || size == 0 || self->store.count == first_array)
        return status;
    for (size_t f = first_field; f < self->fields.count; f++) {
        self->fields.at[f].member = member;
        self->fields.at[f].start = start;
    }
    /* The smallest field has a value for each record, or is the nearest to that. */
    const supn_array *least = self->store.arrays[first_array];
    for (size_t i = first_array; i < self->store.count; i++)
        least = self->store.arrays[i]->count < least->count ? self->store.arrays[i] : least;
    return verify_size(self, member, least, start, size, error);
}

static supn_status describe_all(numpy_reader *self, supn_error *error) {
    static const char suffix[] = ".npy";
    if (!self->zip)
        return describe(self, 0, "", error);
    for (size_t m = 0; m < self->zip->count; m++) {
        const char *file = self->zip->members[m].name, *dot = strrchr(file, '.');
        if (!dot || dot == file || strcmp(dot, suffix) != 0 || strncmp(file, "__MACOSX/", 9) == 0)
            continue;
        char *name = strndup(file, (size_t)(dot - file));
        const supn_status status = name ? describe(self, m, name, error) : SUPN_FAIL_MEMORY(error);
        free(name);
        SUPN_TRY(status);
    }
    if (self->store.count == 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: this zip archive is neither an Excel workbook nor a NumPy .npz",
                         self->store.origin);
    return SUPN_OK;
}

static supn_status read_arrays(numpy_reader self, const supn_reading *reading, supn_table *table,
                               supn_error *error) {
    self.store =
        (supn_store){.origin = table->origin, .lone = !self.zip, .load = load, .reader = &self};
    self.member = SIZE_MAX;
    supn_status status = describe_all(&self, error);
    if (status == SUPN_OK)
        status = supn_store_tabulate(&self.store, reading, table, error);
    supn_store_destroy(&self.store);
    free(self.fields.at);
    free(self.inflated.data);
    return status;
}

supn_status supn_table_read_npy(supn_source *source, const supn_reading *reading, supn_table *table,
                                supn_error *error) {
    return read_arrays((numpy_reader){.source = source}, reading, table, error);
}

supn_status supn_table_read_npz(supn_zip *zip, const supn_reading *reading, supn_table *table,
                                supn_error *error) {
    return read_arrays((numpy_reader){.zip = zip}, reading, table, error);
}
