#include "arrays/formats/npy_header.h"

#include <stdlib.h>
#include <string.h>

typedef struct parser {
    const char *at;
    const char *name;
    const char *shape; /* the text of the array's */
    bool by_columns, pickled;
    size_t record; /* the bytes of the fields so far */
    supn_store *store;
    supn_npy_fields *fields;
    supn_error *error;
} parser;

typedef struct span {
    const char *text;
    size_t length;
} span;

static supn_status damaged(const parser *self) {
    return SUPN_FAIL(self->error, SUPN_ERROR_INPUT, "%s: the .npy header%s%s is damaged",
                     self->store->origin, *self->name ? " of " : "", self->name);
}

static size_t product(size_t a, size_t b) {
    return __builtin_mul_overflow(a, b, &a) ? SIZE_MAX : a;
}

/* ---- Python's literals ---- */

static bool take(const char **at, char mark) {
    *at += strspn(*at, " \t\n");
    const bool found = **at == mark;
    *at += found;
    return found;
}

static bool take_string(const char **at, span *string) {
    take(at, 'u'); /* as Python 2 wrote */
    if (!take(at, '\'') && !take(at, '"'))
        return false;
    const char quote = (*at)[-1];
    string->text = *at;
    for (; **at && **at != quote; ++*at)
        *at += **at == '\\' && (*at)[1];
    string->length = (size_t)(*at - string->text);
    return take(at, quote);
}

/* Moves to the comma or the bracket that ends a value. */
static bool skip_value(const char **at) {
    span ignored;
    for (size_t depth = 0; **at;) {
        if (depth == 0 && strchr(",)]}", **at))
            return true;
        if (strchr("'\"", **at)) {
            take_string(at, &ignored);
            continue;
        }
        depth += strchr("([{", **at) != NULL;
        depth -= strchr(")]}", *(*at)++) != NULL;
    }
    return false;
}

/* Extends the array by a tuple of lengths. */
static bool take_shape(const char **at, supn_array *array) {
    if (!take(at, '('))
        return false;
    while (!take(at, ')')) {
        if (!strspn(*at, "0123456789"))
            return false;
        char *end;
        supn_array_extend(array, strtoull(*at, &end, 10));
        *at = end + (*end == 'L');
        take(at, ',');
    }
    return true;
}

/* ---- Types ---- */

static const char *refusal_of(char kind, size_t bytes) {
    const size_t part = kind == 'c' ? bytes / 2 : bytes;
    if (kind == 'O')
        return "holds pickled Python objects, which supn never runs";
    if (strchr("SU", kind))
        return "holds text, not numbers";
    if (!strchr("fciub", kind))
        return "holds no plain numbers";
    if (strchr("fc", kind) ? bytes % 2 == 0 && (part == 2 || part == 4 || part == 8)
                           : part == 1 || part == 2 || part == 4 || part == 8)
        return NULL;
    return "must hold float64, float32, float16 or integers";
}

static supn_status keep(parser *self, supn_array *array, supn_npy_field field) {
    supn_npy_fields *fields = self->fields;
    supn_npy_field *at = reallocarray(fields->at, fields->count + 1, sizeof *at);
    if (!at)
        return SUPN_FAIL_MEMORY(self->error);
    fields->at = at;
    array->handle = fields->count;
    at[fields->count++] = field;
    return SUPN_OK;
}

static supn_status split_complex(parser *self, supn_array *whole, supn_npy_field field) {
    static const char *const parts[] = {"real", "imag"};
    whole->bits /= 2;
    for (size_t p = 0; p < SUPN_LENGTH(parts); p++, field.offset += field.step / 2) {
        supn_array *part;
        SUPN_TRY(supn_store_add_field(self->store, whole, ".", parts[p], &part, self->error));
        SUPN_TRY(keep(self, part, field));
    }
    supn_store_remove(self->store, whole);
    return SUPN_OK;
}

/* Parses a type such as '<f8', and in a field any shape after it. Padding has no path. */
static supn_status parse_plain(parser *self, const char *path, bool is_field) {
    span type;
    if (!take_string(&self->at, &type) || type.length < 2 || !strchr("<>|", *type.text))
        return damaged(self);
    const char kind = type.text[1];
    const size_t bytes = product(strtoul(type.text + 2, NULL, 10), kind == 'U' ? 4 : 1);
    supn_array *array, inner = {.count = 1};
    SUPN_TRY(supn_store_add(self->store, "", path ? path : "", &array, self->error));
    const char *shape = self->shape, *again = self->at;
    if (!take_shape(&shape, array))
        return damaged(self);
    array->by_columns = self->by_columns && array->rank > 1;
    if (is_field && take(&self->at, ',') && take(&again, ',') && take_shape(&self->at, &inner))
        take_shape(&again, array);
    const supn_npy_field field = {.offset = self->record,
                                  .repeat = inner.count,
                                  .step = bytes,
                                  .big_endian = *type.text == '>'};
    if (__builtin_add_overflow(self->record, product(bytes, inner.count), &self->record))
        self->record = SIZE_MAX;
    self->pickled |= kind == 'O';
    const char *refusal = refusal_of(kind, bytes);
    if (array->by_columns && inner.rank)
        refusal = "is a field of arrays in Fortran order";
    array->refusal = refusal ? refusal : array->refusal;
    array->kind = (char)(refusal ? 0 : kind == 'c' ? 'f' : kind == 'b' ? 'u' : kind);
    array->bits = refusal ? 0 : 8 * bytes;
    if (!path) {
        supn_store_remove(self->store, array);
        return SUPN_OK;
    }
    return kind == 'c' && !refusal ? split_complex(self, array, field) : keep(self, array, field);
}

static supn_status parse_fields(parser *self, const char *group, size_t depth);

/* Parses (NAME, TYPE) or (NAME, TYPE, SHAPE), where NAME may be (TITLE, NAME). */
static supn_status parse_field(parser *self, const char *group, size_t depth) {
    span name;
    if (!take(&self->at, '('))
        return damaged(self);
    const bool titled = take(&self->at, '(') && skip_value(&self->at) && take(&self->at, ',');
    if (!take_string(&self->at, &name) || (titled && !take(&self->at, ')')) ||
        !take(&self->at, ','))
        return damaged(self);
    supn_text path = {0};
    supn_text_printf(&path, "%s%s%.*s", group, *group ? "/" : "", (int)name.length, name.text);
    const supn_status status = path.failed ? SUPN_FAIL_MEMORY(self->error)
                               : take(&self->at, '[')
                                   ? parse_fields(self, path.data, depth + 1)
                                   : parse_plain(self, name.length ? path.data : NULL, true);
    free(path.data);
    return status == SUPN_OK && !take(&self->at, ')') ? damaged(self) : status;
}

/* Parses a list of fields, after its opening bracket. */
static supn_status parse_fields(parser *self, const char *group, size_t depth) {
    if (depth == SUPN_STORE_MAX_DEPTH)
        return damaged(self);
    while (!take(&self->at, ']')) {
        SUPN_TRY(parse_field(self, group, depth));
        take(&self->at, ',');
    }
    return SUPN_OK;
}

/* The text of the value of a key of the dictionary, or "". */
static const char *value_of(const char *at, const char *wanted) {
    span key;
    for (bool more = take(&at, '{'); more && take_string(&at, &key) && take(&at, ':');
         more = skip_value(&at) && take(&at, ','))
        if (key.length == strlen(wanted) && memcmp(key.text, wanted, key.length) == 0)
            return at + strspn(at, " ");
    return "";
}

supn_status supn_npy_describe(const char *header, const char *name, supn_store *store,
                              supn_npy_fields *fields, size_t *size, supn_error *error) {
    const char *order = value_of(header, "fortran_order"), *shape = value_of(header, "shape");
    parser self = {.at = value_of(header, "descr"),
                   .name = name,
                   .shape = shape,
                   .by_columns = *order == 'T',
                   .store = store,
                   .fields = fields,
                   .error = error};
    supn_array whole = {.count = 1};
    if ((*order != 'T' && *order != 'F') || !take_shape(&shape, &whole))
        return damaged(&self);
    const size_t first_array = store->count, first_field = fields->count;
    SUPN_TRY(take(&self.at, '[') ? parse_fields(&self, name, 0)
                                 : parse_plain(&self, *name ? name : SUPN_LONE_NAME, false));
    for (size_t f = first_field; f < fields->count; f++)
        fields->at[f].record = self.record;
    for (size_t i = first_array; self.pickled && i < store->count; i++) {
        store->arrays[i]->refusal = refusal_of('O', 0);
        store->arrays[i]->kind = 0;
    }
    *size = self.pickled || whole.refusal ? 0 : product(whole.count, self.record);
    return SUPN_OK;
}
