#include "json.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct feed {
    const char *next, *end;
    bool starved;
} feed;

static bool is_exhausted(void) {
    json_t *probe = json_array();
    const bool exhausted = !probe;
    json_decref(probe);
    return exhausted;
}

/* Gives Jansson one byte at a time, so that errno can be read before parsing the next number clears
   it. If memory has run out, the text ends there; otherwise Jansson would abort at the end of the
   token. */
static size_t feed_byte(void *buffer, size_t room, void *context) {
    feed *from = context;
    from->starved |= errno == ENOMEM;
    if (from->next == from->end || room == 0 || (errno == ENOMEM && is_exhausted()))
        return 0;
    *(char *)buffer = *from->next++;
    return 1;
}

/* When an allocation fails, Jansson reports a fault of syntax, or drops a byte of a long token and
   goes on. As malloc may set errno and still succeed, a second reading decides. */
static supn_status parse(const char *text, size_t length, size_t flags, json_t **root,
                         json_error_t *syntax) {
    feed from = {text, text + length, false};
    errno = 0;
    *root = json_load_callback(feed_byte, &from, flags, syntax);
    if (!from.starved && errno != ENOMEM)
        return *root ? SUPN_OK : SUPN_ERROR_INPUT;
    json_t *again = *root ? json_loadb(text, length, flags, NULL) : NULL;
    if (!json_equal(*root, again)) {
        json_decref(*root);
        *root = NULL;
    }
    json_decref(again);
    return *root ? SUPN_OK : SUPN_ERROR_MEMORY;
}

supn_status supn_json_parse(const char *text, size_t length, json_t **root, json_error_t *syntax) {
    locale_t previous = supn_locale_enter();
    supn_status status = parse(text, length, JSON_REJECT_DUPLICATES, root, syntax);
    /* Other programs may write 1e20 as 21 digits, which overflow Jansson's integers. */
    if (status == SUPN_ERROR_INPUT && json_error_code(syntax) == json_error_numeric_overflow)
        status =
            parse(text, length, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, root, syntax);
    supn_locale_leave(previous);
    return status;
}

supn_status supn_json_read_length(const json_t *object, const char *key, size_t *length,
                                  supn_error *error) {
    *length = json_array_size(json_object_get(object, key));
    if (*length == 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "\"%s\" is missing, empty or not an array", key);
    return SUPN_OK;
}

supn_json_name supn_json_label(const char *label, size_t index) {
    supn_json_name name;
    snprintf(name.text, sizeof name.text, "%.40s[%zu]", label, index);
    return name;
}

supn_status supn_json_read_vector(const json_t *array, const char *label, size_t count,
                                  double *values, supn_error *error) {
    if (json_array_size(array) != count)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s has %zu numbers; expected %zu", label,
                         json_array_size(array), count);
    for (size_t k = 0; k < count; k++) {
        if (!json_is_number(json_array_get(array, k)))
            return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s[%zu] is not a finite number", label, k);
        values[k] = json_number_value(json_array_get(array, k));
    }
    return SUPN_OK;
}

supn_status supn_json_read_matrix(const json_t *array, const char *label, size_t rows,
                                  size_t columns, double *values, supn_error *error) {
    if (json_array_size(array) != rows)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "\"%s\" has %zu rows; expected %zu", label,
                         json_array_size(array), rows);
    for (size_t r = 0; r < rows; r++)
        SUPN_TRY(supn_json_read_vector(json_array_get(array, r), supn_json_label(label, r).text,
                                       columns, values + r * columns, error));
    return SUPN_OK;
}

bool supn_json_is_count(const json_t *value, size_t limit) {
    const double number = json_number_value(value);
    return json_is_number(value) && number >= 0 && number <= (double)limit &&
           number == floor(number);
}

bool supn_json_set(json_t *object, const char *key, json_t *value) {
    return json_object_set_new(object, key, value) == 0;
}

json_t *supn_json_push(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *supn_json_string(const char *text) {
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (!ascii)
        return string;
    for (char *c = ascii; *c; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

double supn_json_or_nan(const json_t *value) {
    return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *supn_json_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *supn_json_vector(size_t count, const double *values) {
    json_t *array = json_array();
    for (size_t k = 0; k < count; k++)
        array = supn_json_push(array, supn_json_number(values[k]));
    return array;
}

json_t *supn_json_matrix(size_t rows, size_t columns, const double *values) {
    json_t *array = json_array();
    for (size_t r = 0; r < rows; r++)
        array = supn_json_push(array, supn_json_vector(columns, values + r * columns));
    return array;
}

static int append(const char *bytes, size_t length, void *text) {
    supn_text_append(text, bytes, length);
    return 0;
}

void supn_json_append(const json_t *value, size_t flags, supn_text *text) {
    const bool dumped = json_dump_callback(value, append, text, JSON_ENCODE_ANY | flags) == 0;
    text->failed |= !dumped;
}

/* Takes over `scalar`. */
static void print_scalar(json_t *scalar, supn_text *text) {
    if (json_is_real(scalar)) {
        const supn_number number = supn_number_format(json_real_value(scalar));
        supn_text_puts(text, number.text);
        supn_text_puts(text, strpbrk(number.text, ".e") ? "" : ".0"); /* keeps the sign of -0 */
    } else {
        supn_json_append(scalar, 0, text);
    }
    json_decref(scalar);
}

static bool is_container(const json_t *value) {
    return json_is_array(value) || json_is_object(value);
}

static bool holds_container(json_t *value) {
    for (size_t k = 0; k < json_array_size(value); k++)
        if (is_container(json_array_get(value, k)))
            return true;
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        if (is_container(json_object_iter_value(at)))
            return true;
    return false;
}

static void print_value(json_t *value, int indent, supn_text *text) {
    if (!is_container(value)) {
        print_scalar(json_incref(value), text);
        return;
    }
    const bool tall = holds_container(value), keyed = json_is_object(value);
    const size_t count = keyed ? json_object_size(value) : json_array_size(value);
    void *at = json_object_iter(value);
    supn_text_puts(text, keyed ? "{" : "[");
    for (size_t k = 0; k < count; k++, at = json_object_iter_next(value, at)) {
        if (tall)
            supn_text_printf(text, "%s\n%*s", k ? "," : "", indent + 2, "");
        else if (k)
            supn_text_puts(text, ", ");
        if (keyed) {
            print_scalar(json_string(json_object_iter_key(at)), text);
            supn_text_puts(text, ": ");
        }
        print_value(keyed ? json_object_iter_value(at) : json_array_get(value, k), indent + 2,
                    text);
    }
    if (tall)
        supn_text_printf(text, "\n%*s", indent, "");
    supn_text_puts(text, keyed ? "}" : "]");
}

supn_status supn_json_print(json_t *value, char **text, supn_error *error) {
    supn_text printed = {.failed = !value};
    if (value)
        print_value(value, 0, &printed);
    supn_text_puts(&printed, "\n");
    json_decref(value);
    if (printed.failed)
        free(printed.data);
    *text = printed.failed ? NULL : printed.data;
    return *text ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}
