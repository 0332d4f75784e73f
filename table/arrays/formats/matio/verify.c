/* Walks a level 5 MAT-file, to see that each array holds as many values as its dimensions promise,
   and that compressed ones are whole. After a header, the file is a sequence of elements. Each is a
   type, a length and its bytes, padded to eight. An array's element holds further elements: flags,
   dimensions, a name, and then its values or the arrays within it. */
#include "arrays/formats/formats.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { HEADER = 128, CHUNK = 1 << 14, MOST_ARRAYS = 1 << 20 /* at any depth, text included */ };
enum { TYPE_ARRAY = 14, TYPE_COMPRESSED = 15 };
enum { CLASS_CELL = 1, CLASS_STRUCT = 2, CLASS_DOUBLE = 6, CLASS_UINT64 = 15, COMPLEX = 0x800 };

typedef struct walker {
    FILE *file;
    bool big_endian, failed, too_large;
    uint64_t position; /* in the variable, after inflation */
    size_t variables, arrays;
    bool compressed, ended;
    uint64_t unread; /* compressed bytes of the variable */
    z_stream stream;
    unsigned char input[CHUNK];
} walker;

/* Gives the number of bytes that it inflated. */
static size_t inflate_some(walker *self, void *bytes, size_t size) {
    z_stream *stream = &self->stream;
    stream->next_out = bytes;
    stream->avail_out = (unsigned)size;
    while (stream->avail_out && !self->ended && !self->failed) {
        if (!stream->avail_in) {
            stream->next_in = self->input;
            stream->avail_in = (unsigned)fread(
                self->input, 1, self->unread < CHUNK ? self->unread : CHUNK, self->file);
            self->unread -= stream->avail_in;
        }
        const int result = inflate(stream, Z_NO_FLUSH);
        self->ended = result == Z_STREAM_END;
        self->failed |= result != Z_OK && !self->ended;
    }
    stream->next_out = NULL;
    return size - stream->avail_out;
}

/* `size` is at most CHUNK. */
static void take_bytes(walker *self, void *bytes, size_t size) {
    self->failed = self->failed || (self->compressed ? inflate_some(self, bytes, size)
                                                     : fread(bytes, 1, size, self->file)) != size;
    self->position += size;
}

static uint32_t take(walker *self) {
    char bytes[4];
    take_bytes(self, bytes, sizeof bytes);
    return self->failed ? 0 : (uint32_t)supn_bytes_to_unsigned(bytes, 4, self->big_endian);
}

static void skip_to(walker *self, uint64_t position) {
    char ignored[CHUNK];
    self->failed |= position < self->position;
    while (self->position < position && !self->failed)
        take_bytes(self, ignored,
                   position - self->position < CHUNK ? position - self->position : CHUNK);
}

typedef struct element {
    uint32_t type, length;
    uint64_t end; /* after its padding */
} element;

/* An element of up to four bytes may have its type and length in one word. */
static element begin(walker *self) {
    const uint32_t word = take(self);
    if (word >> 16)
        return (element){word & 0xffff, word >> 16, self->position + 4};
    const uint32_t length = take(self);
    return (element){word, length, self->position + ((uint64_t)length + 7) / 8 * 8};
}

static void check_values(walker *self, double count) {
    static const char sizes[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    const element values = begin(self);
    self->failed |= values.type >= sizeof sizes || values.length != count * sizes[values.type] ||
                    (count > 0 && !sizes[values.type]);
    skip_to(self, values.end);
}

/* A struct's field names are of one length, and follow it. */
static double count_fields(walker *self) {
    const element first = begin(self);
    const uint32_t name_length = take(self);
    skip_to(self, first.end);
    const element names = begin(self);
    skip_to(self, names.end);
    return name_length ? (double)(uint32_t)(names.length / name_length) : 0;
}

static void check_array(walker *self, element array, size_t depth) {
    self->failed |= array.type != TYPE_ARRAY;
    self->too_large |= depth > SUPN_STORE_MAX_DEPTH || ++self->arrays > MOST_ARRAYS;
    self->failed |= self->too_large;
    if (self->failed || array.length == 0)
        return;
    const element first = begin(self);
    const uint32_t flags = take(self), class = flags & 0xff;
    const bool numeric = class >= CLASS_DOUBLE && class <= CLASS_UINT64;
    skip_to(self, first.end);
    if (numeric || class == CLASS_CELL || class == CLASS_STRUCT) {
        const element dimensions = begin(self);
        double count = 1;
        for (uint32_t d = 0; d < dimensions.length / 4 && !self->failed; d++)
            count *= take(self);
        skip_to(self, dimensions.end);
        skip_to(self, begin(self).end); /* the name */
        count *= class == CLASS_STRUCT ? count_fields(self) : 1;
        for (int part = 0; numeric && part < (flags & COMPLEX ? 2 : 1); part++)
            check_values(self, count);
        for (size_t k = 0; !numeric && (double)k < count && !self->failed; k++)
            check_array(self, begin(self), depth + 1);
    }
    /* Some writers overstate the length of a variable, and only its end depends on that. */
    if (depth > 0)
        skip_to(self, array.end);
}

static void check_compressed(walker *self, uint32_t length) {
    self->compressed = true;
    self->ended = false;
    self->unread = length;
    self->stream.avail_in = 0;
    self->failed |= inflateReset(&self->stream) != Z_OK;
    const element array = begin(self);
    check_array(self, array, 0);
    char ignored[CHUNK];
    while (!self->ended && !self->failed) { /* zlib compares the checksum at the end */
        self->position += inflate_some(self, ignored, sizeof ignored);
        self->failed |= self->position > array.end + CHUNK;
    }
    self->compressed = false;
}

static void walk(walker *self, uint64_t size) {
    char header[HEADER] = "";
    take_bytes(self, header, HEADER);
    self->big_endian = header[HEADER - 2] == 'M';
    for (uint64_t start = HEADER; start < size && !self->failed; self->variables++) {
        self->failed |= fseeko(self->file, (off_t)start, SEEK_SET) != 0;
        self->position = 0;
        const element variable = begin(self);
        start += self->position + variable.length;
        self->failed |= start > size;
        if (variable.type == TYPE_COMPRESSED) {
            check_compressed(self, variable.length);
        } else {
            check_array(self, variable, 0);
            self->failed |= self->position > variable.end;
        }
    }
}

supn_status supn_matlab_verify(const supn_seekable *file, const char *origin, size_t *variables,
                               supn_error *error) {
    walker self = {0};
    if (inflateInit(&self.stream) != Z_OK)
        return SUPN_FAIL_MEMORY(error);
    self.file = fopen(file->path, "rbe");
    const int cause = errno;
    if (self.file)
        walk(&self, file->size);
    inflateEnd(&self.stream);
    if (!self.file)
        return SUPN_FAIL(error, SUPN_ERROR_FILE, "%s: cannot open: %s", origin, strerror(cause));
    fclose(self.file);
    *variables = self.variables;
    if (self.too_large)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: a MATLAB file may have at most %d cells and fields, %d deep", origin,
                         MOST_ARRAYS, SUPN_STORE_MAX_DEPTH);
    if (self.failed)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the MATLAB file is cut short or damaged",
                         origin);
    return SUPN_OK;
}
