/* MATLAB's level 5 files, through matio. An array's handle is its position among the leaves, and
   its field is 1 for an imaginary part. */
#include "arrays/formats/formats.h"
#include "arrays/formats/library.h"

#include <matio.h>
#include <stdio.h>
#include <stdlib.h>

/* clang-format off */
#define MATIO_SYMBOLS(X)                                                                           \
    X(Mat_Close) X(Mat_LogInitFunc) X(Mat_Open) X(Mat_SizeOfClass) X(Mat_VarFree)                  \
    X(Mat_VarGetNumberOfFields) X(Mat_VarGetStructFieldnames) X(Mat_VarReadDataAll)                \
    X(Mat_VarReadNextInfo)
/* clang-format on */

typedef struct matio_api {
    MATIO_SYMBOLS(SUPN_LIBRARY_MEMBER)
} matio_api;

/* Both lists have room for SUPN_STORE_MAX_ARRAYS. */
typedef struct matlab_reader {
    matio_api api;
    supn_store store;
    mat_t *file;
    matvar_t **variables; /* those of the file, which own the leaves */
    matvar_t **leaves;    /* the numeric arrays in them, at any depth */
    size_t variable_count, leaf_count;
    size_t expected; /* variables, since matio gives NULL for a failure as it does at the end */
    supn_error *error;
} matlab_reader;

static void bind(supn_library *library, void *functions) {
    matio_api *api = functions;
    MATIO_SYMBOLS(SUPN_LIBRARY_FIND)
}

/* matio would print its complaints, and what it returns tells enough. */
static void ignore_message(int level, char *message) { /* NOLINT(readability-non-const-parameter) */
    (void)level, (void)message;
}

static supn_status damaged(const matlab_reader *self, const char *path) {
    return SUPN_FAIL(self->error, SUPN_ERROR_INPUT, "%s: matio cannot read %s", self->store.origin,
                     path);
}

static double number_at(const void *data, enum matio_classes class, size_t k) {
    switch (class) {
    case MAT_C_SINGLE: return ((const float *)data)[k];
    case MAT_C_INT8: return ((const int8_t *)data)[k];
    case MAT_C_UINT8: return ((const uint8_t *)data)[k];
    case MAT_C_INT16: return ((const int16_t *)data)[k];
    case MAT_C_UINT16: return ((const uint16_t *)data)[k];
    case MAT_C_INT32: return ((const int32_t *)data)[k];
    case MAT_C_UINT32: return ((const uint32_t *)data)[k];
    case MAT_C_INT64: return (double)((const int64_t *)data)[k];
    case MAT_C_UINT64: return (double)((const uint64_t *)data)[k];
    default: return ((const double *)data)[k];
    }
}

static supn_status load(void *reader, const supn_array *array, double *stored, supn_error *error) {
    (void)error; /* it is the reader's */
    const matlab_reader *self = reader;
    matvar_t *leaf = self->leaves[array->handle];
    if ((!leaf->data && self->api.Mat_VarReadDataAll(self->file, leaf) != 0) || !leaf->data)
        return damaged(self, array->path);
    const mat_complex_split_t *parts = leaf->data;
    const void *data = !leaf->isComplex ? leaf->data : array->field ? parts->Im : parts->Re;
    for (size_t k = 0; k < array->count; k++)
        stored[k] = number_at(data, leaf->class_type, k);
    return SUPN_OK;
}

static const char *refusal_of(enum matio_classes class) {
    if (class >= MAT_C_DOUBLE && class <= MAT_C_UINT64)
        return NULL;
    if (class == MAT_C_CHAR || class == MAT_C_EMPTY)
        return class == MAT_C_CHAR ? "holds text, not numbers" : "is empty";
    return class == MAT_C_SPARSE
               ? "is a sparse matrix; save it with full()"
               : "is an object, such as a table; save its numbers as plain arrays";
}

static supn_status add_leaf(matlab_reader *self, matvar_t *leaf, const char *path) {
    static const char *const parts[] = {"real", "imag"};
    const enum matio_classes class = leaf->class_type;
    supn_array *array;
    SUPN_TRY(supn_store_add(&self->store, "", path, &array, self->error));
    array->by_columns = true;
    for (int d = 0; leaf->dims && d < leaf->rank; d++)
        supn_array_extend(array, leaf->dims[d]);
    if (refusal_of(class)) {
        array->refusal = refusal_of(class);
        return SUPN_OK;
    }
    /* From MAT_C_INT8 on, the classes are signed and unsigned by turns. */
    array->kind = (char)(class < MAT_C_INT8 ? 'f' : (class - MAT_C_INT8) % 2 ? 'u' : 'i');
    array->bits = 8 * self->api.Mat_SizeOfClass(class);
    array->handle = self->leaf_count;
    self->leaves[self->leaf_count++] = leaf;
    for (size_t p = 0; leaf->isComplex && p < SUPN_LENGTH(parts); p++) {
        supn_array *part;
        SUPN_TRY(supn_store_add_field(&self->store, array, ".", parts[p], &part, self->error));
        part->field = p;
    }
    if (leaf->isComplex)
        supn_store_remove(&self->store, array);
    return SUPN_OK;
}

/* s.x is named "s/x", c{2} is "c/2", and s(2).x is "s/x/2", as in a file of version 7.3. The path
   is extended on the way down, and cut back on the way up. */
static supn_status describe(matlab_reader *self, matvar_t *variable, supn_text *path) {
    const bool cells = variable->class_type == MAT_C_CELL;
    if (path->failed)
        return SUPN_FAIL_MEMORY(self->error);
    if (!cells && variable->class_type != MAT_C_STRUCT)
        return add_leaf(self, variable, path->data);
    matvar_t **children = variable->data;
    char *const *names = cells ? NULL : self->api.Mat_VarGetStructFieldnames(variable);
    const size_t fields = cells ? 1 : names ? self->api.Mat_VarGetNumberOfFields(variable) : 0;
    const size_t count = children && fields ? variable->nbytes / sizeof(matvar_t *) : 0;
    const size_t length = path->length;
    for (size_t k = 0; k < count; k++) {
        path->length = length;
        if (names)
            supn_text_printf(path, "/%s", names[k % fields] ? names[k % fields] : "");
        if (cells || count > fields)
            supn_text_printf(path, "/%zu", k / fields + 1);
        if (children[k])
            SUPN_TRY(describe(self, children[k], path));
    }
    return SUPN_OK;
}

static supn_status describe_variables(matlab_reader *self, supn_text *path) {
    for (matvar_t *variable; self->variable_count < SUPN_STORE_MAX_ARRAYS &&
                             (variable = self->api.Mat_VarReadNextInfo(self->file));) {
        self->variables[self->variable_count++] = variable;
        const bool named = variable->name && *variable->name;
        path->length = 0;
        supn_text_puts(path, named ? variable->name : "(object)");
        /* An array without a name is where MATLAB keeps the contents of objects. */
        if (named || variable->class_type == MAT_C_OPAQUE)
            SUPN_TRY(describe(self, variable, path));
    }
    return SUPN_OK;
}

static supn_status read_file(matlab_reader *self, const char *name, const supn_reading *reading,
                             supn_table *table) {
    self->variables = calloc(SUPN_STORE_MAX_ARRAYS, sizeof(matvar_t *));
    self->leaves = calloc(SUPN_STORE_MAX_ARRAYS, sizeof(matvar_t *));
    if (!self->variables || !self->leaves)
        return SUPN_FAIL_MEMORY(self->error);
    self->api.Mat_LogInitFunc("supn", ignore_message);
    self->file = self->api.Mat_Open(name, MAT_ACC_RDONLY);
    if (!self->file)
        return damaged(self, "the file");
    supn_text path = {0};
    const supn_status status = describe_variables(self, &path);
    free(path.data);
    SUPN_TRY(status);
    if (self->variable_count != self->expected)
        return damaged(self, "all the variables");
    return supn_store_tabulate(&self->store, reading, table, self->error);
}

supn_status supn_table_read_matlab(const supn_seekable *file, const supn_reading *reading,
                                   supn_table *table, supn_error *error) {
    supn_library library = {.format = "a MATLAB file",
                            .name = "libmatio",
                            .variable = "SUPN_MATIO",
                            .path = SUPN_MATIO_LIBRARY};
    matlab_reader self = {
        .store = {.origin = table->origin, .matlab = true, .load = load, .reader = &self},
        .error = error};
    SUPN_TRY(supn_matlab_verify(file, table->origin, &self.expected, error));
    SUPN_TRY(supn_library_enter(&library, bind, &self.api, table->origin, error));
    const supn_status status = read_file(&self, file->path, reading, table);
    for (size_t v = 0; v < self.variable_count; v++)
        self.api.Mat_VarFree(self.variables[v]);
    if (self.file)
        self.api.Mat_Close(self.file);
    supn_library_leave();
    supn_store_destroy(&self.store);
    free(self.variables);
    free(self.leaves);
    return status;
}
