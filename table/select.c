/* From what a user types, or a model records, to columns. */
#include "path.h"
#include "spelling.h"
#include "table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Ways in which a name can match a column's, from the strictest to the loosest. Only a name that
   the user typed may leave out the units. */
typedef enum likeness { EXACT, ANY_CASE, WITHOUT_UNITS } likeness;

typedef struct matches {
    size_t count, column[2];
} matches;

static bool alike(const char *word, size_t length, const char *name, likeness how) {
    if (how == EXACT)
        return strlen(name) == length && memcmp(word, name, length) == 0;
    if (how == ANY_CASE)
        return supn_same_word(word, length, name);
    char stem[256];
    size_t stem_length = strcspn(name, "([");
    while (stem_length && name[stem_length - 1] == ' ')
        stem_length--;
    snprintf(stem, sizeof stem, "%.*s", (int)stem_length, name);
    return length && supn_same_word(word, length, stem);
}

static matches match(const supn_table *table, const char *word, size_t length, likeness loosest) {
    matches found = {0};
    for (int how = EXACT; how <= (int)loosest && !found.count; how++)
        for (size_t c = 0; c < table->column_count && found.count < 2; c++)
            if (alike(word, length, table->columns[c].name, (likeness)how))
                found.column[found.count++] = c;
    return found;
}

static void describe_unknown(const supn_table *table, const char *word, size_t length,
                             supn_error *error) {
    enum { LISTED = 12 };
    supn_suggestion suggestion = {.typed = word, .typed_length = length};
    for (size_t c = 0; table->named && c < table->column_count; c++)
        supn_suggestion_offer(&suggestion, table->columns[c].name, strlen(table->columns[c].name));
    supn_text hint = {0};
    if (suggestion.best) {
        supn_text_printf(&hint, "did you mean '%s'?", suggestion.best);
    } else if (!table->named) {
        supn_text_printf(&hint, "its columns have no names, only the numbers 1 to %zu",
                         table->column_count);
    } else {
        for (size_t c = 0; c < table->column_count && c < LISTED; c++)
            supn_text_printf(&hint, "%s'%s'", c ? ", " : "it has ", table->columns[c].name);
        supn_text_puts(&hint, table->column_count > LISTED ? ", ..." : "");
    }
    supn_error_format(error, "%s has no column '%.*s'; %s", table->origin, (int)length, word,
                      hint.failed ? "" : hint.data);
    free(hint.data);
}

static supn_status require_numeric(const supn_table *table, size_t c, supn_error *error) {
    const supn_column *column = &table->columns[c];
    if (column->numeric)
        return SUPN_OK;
    if (column->texts)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: column %zu ('%s') holds text such as '%s', not numbers",
                         supn_table_line_place(table, column->first_text_line).text, c + 1,
                         column->name, column->first_text);
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: column %zu ('%s') holds no finite number",
                     table->origin, c + 1, column->name);
}

static supn_status find(const supn_table *table, const char *word, size_t length, likeness loosest,
                        size_t *column, supn_error *error) {
    const matches found = match(table, word, length, loosest);
    if (found.count == 0) {
        describe_unknown(table, word, length, error);
        return SUPN_ERROR_INPUT;
    }
    if (found.count > 1)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: '%.*s' could be the column '%s' or '%s'",
                         table->origin, (int)length, word, table->columns[found.column[0]].name,
                         table->columns[found.column[1]].name);
    *column = found.column[0];
    return SUPN_OK;
}

supn_status supn_table_find_variable(const supn_table *table, const char *name, bool exact,
                                     size_t *column, supn_error *error) {
    SUPN_TRY(find(table, name, strlen(name), ANY_CASE, column, error));
    const char *found = table->columns[*column].name;
    if (exact && strcmp(found, name) != 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s has no column '%s'; '%s' will not do, because two of the variables "
                         "differ only in case",
                         table->origin, name, found);
    return require_numeric(table, *column, error);
}

supn_status supn_table_find(const supn_table *table, const char *name, size_t *column,
                            supn_error *error) {
    return supn_table_find_variable(table, name, false, column, error);
}

bool supn_table_name_has_twin(const supn_model *model, const char *name) {
    const size_t inputs = supn_model_input_count(model);
    for (size_t v = 0; v < inputs + supn_model_output_count(model); v++) {
        const char *other = v < inputs ? supn_model_input_name(model, v)
                                       : supn_model_output_name(model, v - inputs);
        if (strcmp(name, other) != 0 && supn_same_word(name, strlen(name), other))
            return true;
    }
    return false;
}

/* Reads "3" or "3-5", which must fill the item. */
static bool read_range(const char *item, size_t length, size_t *first, size_t *last) {
    char *end;
    if (!strspn(item, "0123456789"))
        return false;
    *first = *last = strtoul(item, &end, 10);
    if (*end == '-' && strspn(end + 1, "0123456789"))
        *last = strtoul(end + 1, &end, 10);
    return end == item + length;
}

static size_t trimmed(const char *item, size_t length) {
    while (length && item[length - 1] == ' ')
        length--;
    return length;
}

/* Finds the columns first..last that came from the variable with this path, in a file of arrays. A
   matrix or a complex array makes several. */
static bool find_variable(const supn_table *table, const char *word, size_t length, size_t *first,
                          size_t *last) {
    supn_path_match best = SUPN_PATH_UNLIKE;
    for (size_t c = 0; c < table->column_count; c++) {
        const char *path = table->columns[c].variable;
        const supn_path_match found =
            path ? supn_path_compare(path, word, length) : SUPN_PATH_UNLIKE;
        if (found > best)
            *first = c;
        if (found > best || (found && found == best && *last + 1 == c))
            *last = c;
        best = found > best ? found : best;
    }
    /* Names in another case are for `find`, which refuses those that are ambiguous. */
    return best > SUPN_PATH_ANY_CASE || (best && !match(table, word, length, ANY_CASE).count);
}

/* An item ends at the next comma, unless a name that holds commas reaches further. */
static size_t item_length(const supn_table *table, const char *item) {
    const size_t shortest = strcspn(item, ",");
    for (size_t length = strlen(item); length > shortest; length--)
        if ((item[length] == ',' || !item[length]) &&
            match(table, item, trimmed(item, length), ANY_CASE).count)
            return length;
    return shortest;
}

/* The columns first..last that one item names. */
static supn_status resolve(const supn_table *table, const char *item, size_t length, size_t *first,
                           size_t *last, supn_error *error) {
    if (length == 0)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "a list of columns has an empty item");
    if (read_range(item, length, first, last)) {
        if (*first > *last)
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the range %.*s runs backwards",
                             (int)length, item);
        if (*first >= 1 && *last <= table->column_count) {
            --*first, --*last;
            return SUPN_OK;
        }
        if (!match(table, item, length, EXACT).count)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s has columns 1 to %zu, not %.*s",
                             table->origin, table->column_count, (int)length, item);
    }
    if (!match(table, item, length, EXACT).count && find_variable(table, item, length, first, last))
        return SUPN_OK;
    SUPN_TRY(find(table, item, length, WITHOUT_UNITS, first, error));
    *last = *first;
    return SUPN_OK;
}

supn_status supn_table_select(const supn_table *table, const char *selection, size_t *columns,
                              size_t *count, supn_error *error) {
    *count = 0;
    for (const char *item = selection;; item++) {
        item += strspn(item, " ");
        const size_t length = item_length(table, item);
        size_t first = 0, last = 0;
        SUPN_TRY(resolve(table, item, trimmed(item, length), &first, &last, error));
        for (size_t c = first; c <= last; c++) {
            SUPN_TRY(require_numeric(table, c, error));
            for (size_t i = 0; i < *count; i++)
                if (columns[i] == c)
                    return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "column %zu ('%s') is given twice",
                                     c + 1, table->columns[c].name);
            columns[(*count)++] = c;
        }
        item += length;
        if (!*item)
            return SUPN_OK;
    }
}

/* N for "columnN", otherwise 0. */
static size_t number_in_name(const char *name) {
    size_t first, last;
    const bool numbered =
        strncmp(name, "column", 6) == 0 && read_range(name + 6, strlen(name + 6), &first, &last);
    return numbered && first == last ? first : 0;
}

static supn_status locate_inputs(const supn_table *table, const supn_model *model, size_t *columns,
                                 supn_error *error) {
    const size_t inputs = supn_model_input_count(model);
    supn_status by_name = SUPN_OK;
    bool numbered = true; /* the model was fitted on a table without names */
    bool numbers_fit = true;
    for (size_t i = 0; i < inputs; i++) {
        const char *name = supn_model_input_name(model, i);
        const size_t number = number_in_name(name);
        if (by_name == SUPN_OK)
            by_name = supn_table_find_variable(table, name, supn_table_name_has_twin(model, name),
                                               &columns[i], error);
        numbered &= number > 0;
        numbers_fit &= number > 0 && number <= table->column_count;
    }
    if (by_name == SUPN_OK || (table->named && !numbered))
        return by_name;

    size_t candidates = 0;
    for (size_t c = 0; c < table->column_count; c++) {
        const supn_column *column = &table->columns[c];
        const bool text = !column->numeric && column->texts;
        if (!text && !column->index && candidates++ < inputs)
            columns[candidates - 1] = c;
    }
    if (candidates < inputs)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s has too few numeric columns: %zu for the model's %zu inputs",
                         table->origin, candidates, inputs);
    if (numbered && candidates > inputs && !numbers_fit)
        return by_name;
    for (size_t i = 0; i < inputs; i++) {
        if (numbered && candidates > inputs)
            columns[i] = number_in_name(supn_model_input_name(model, i)) - 1;
        SUPN_TRY(require_numeric(table, columns[i], error));
    }
    return SUPN_OK;
}

supn_status supn_table_find_inputs(const supn_table *table, const supn_model *model,
                                   size_t *columns, supn_error *error) {
    SUPN_TRY(locate_inputs(table, model, columns, error));
    for (size_t i = 0; i < supn_model_input_count(model); i++)
        for (size_t j = 0; j < i; j++)
            if (columns[i] == columns[j])
                return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                                 "%s: column %zu cannot be both '%s' and '%s'", table->origin,
                                 columns[i] + 1, supn_model_input_name(model, j),
                                 supn_model_input_name(model, i));
    return SUPN_OK;
}
