/* NumPy's .npy: a magic string, a version, a Python dictionary, then the elements. */
#include "readers/readers.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct npy_array {
    size_t rows, columns, size; /* bytes of one element */
    char kind;                  /* f, i, u or b */
    bool big_endian, by_columns;
} npy_array;

static uint64_t read_unsigned(const char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | (unsigned char)bytes[big_endian ? i : size - 1 - i];
    return bits;
}

static double read_element(const npy_array *array, const char *bytes) {
    const uint64_t bits = read_unsigned(bytes, array->size, array->big_endian);
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    if (array->kind == 'f')
        return array->size == 8 ? wide.value : narrow.value;
    const bool negative =
        array->kind == 'i' && bytes[array->big_endian ? 0 : array->size - 1] & 0x80;
    return negative ? -(double)(-bits & UINT64_MAX >> (64 - 8 * array->size)) : (double)bits;
}

/* The text that follows the key and its colon in the header, or "" if the key is absent. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

/* Gives the cause of a refusal, or NULL. */
static const char *parse_header(const char *header, npy_array *array) {
    const char *type = value_of(header, "descr"), *order = value_of(header, "fortran_order");
    const char *shape = value_of(header, "shape");
    if (!*type || *shape++ != '(' || (*order != 'T' && *order != 'F'))
        return "the .npy header is damaged";
    if (strlen(type) < 4 || !strchr("<>|", type[0]) || !strchr("fiub", type[1]) ||
        !strchr(type[1] == 'f' ? "48" : "1248", type[2]) || !strchr("'\"", type[3]))
        return "the array must hold float64, float32 or integers";
    *array = (npy_array){.kind = type[1],
                         .size = (size_t)(type[2] - '0'),
                         .big_endian = type[0] == '>',
                         .by_columns = *order == 'T'};
    size_t extents[2] = {0, 1}, rank = 0;
    for (char *end; rank < 2 && strspn(shape, "0123456789"); shape = end + strspn(end, "L, "))
        extents[rank++] = strtoul(shape, &end, 10);
    array->rows = extents[0];
    array->columns = extents[1];
    return rank == 0 || *shape != ')' ? "the array must have one or two dimensions" : NULL;
}

static supn_status read_header(supn_source *source, npy_array *array, supn_error *error) {
    const supn_text *file = &source->buffer; /* the first chunk, which holds any sound header */
    char header[4096] = "";
    if (file->length >= 12) {
        const size_t start = file->data[6] == 1 ? 10 : 12;
        const size_t length = read_unsigned(file->data + 8, start - 8, false);
        if (length <= file->length - start) {
            snprintf(header, sizeof header, "%.*s", (int)length, file->data + start);
            source->start = start + length;
        }
    }
    const char *refusal = parse_header(header, array);
    return refusal ? SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: %s", source->origin, refusal)
                   : SUPN_OK;
}

supn_status supn_table_read_npy(supn_source *source, supn_table *table, supn_error *error) {
    npy_array array;
    SUPN_TRY(read_header(source, &array, error));
    SUPN_TRY(supn_table_set_columns(table, array.columns, error));
    /* Memory is allocated as the bytes arrive, since the shape that the header claims may be
       false. */
    const size_t row_size = array.columns * array.size;
    const size_t size = array.rows < SIZE_MAX / row_size ? array.rows * row_size : SIZE_MAX - 1;
    SUPN_TRY(supn_source_require(source, size + 1, error));
    const size_t present = source->buffer.length - source->start;
    if (present != size)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the file %s its %zu x %zu array",
                         table->origin, present < size ? "ends within" : "goes on after",
                         array.rows, array.columns);
    SUPN_TRY(supn_table_reserve(table, array.rows, error));
    const char *elements = source->buffer.data + source->start;
    for (size_t r = 0; r < array.rows; r++) {
        table->lines[r] = r + 1;
        for (size_t c = 0; c < array.columns; c++) {
            const size_t at = array.by_columns ? c * array.rows + r : r * array.columns + c;
            table->columns[c].values[r] = read_element(&array, elements + at * array.size);
        }
    }
    table->row_count = array.rows;
    return SUPN_OK;
}
