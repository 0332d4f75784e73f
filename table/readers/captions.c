/* Blocks of ordinary rows, each under a caption such as "# T = 300". Joined as they stand, they
   would give several outputs for one input, so the caption's number becomes a column. */
#include "readers/reader.h"
#include "readers/title.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of the captions above the first row, this many are tried, from the last upwards. */
enum { MOST_TRIED = 8 };

static supn_title title_of(const supn_reader *reader, const char *line) {
    const char *comment = supn_comment_text(line), *text = comment ? comment : line;
    supn_title title = {0};
    supn_title_add(&title, text, strlen(text), reader->layout.decimal);
    return title;
}

/* Whether the k-th number has a name, as in "run of May, T = 300", or in a title as short as "Re
 * 1e5". */
static bool is_named(const supn_title *title, size_t k) {
    enum { SHORT = 16 };
    return (supn_title_assigns(title, k) || (title->count == 1 && title->length <= SHORT)) &&
           supn_title_name(title, k).length && !supn_title_counts(title, k);
}

supn_status supn_captions_offer(supn_reader *reader, const supn_line *line, bool *kept) {
    *kept = false;
    if (reader->reading->matrix == 0)
        return SUPN_OK;
    const supn_title title = title_of(reader, line->text);
    for (size_t k = 0; k < title.count; k++)
        *kept |= is_named(&title, k);
    if (!*kept)
        return SUPN_OK;
    const size_t count = reader->caption_count;
    if ((count & (count - 1)) == 0) {
        supn_caption *captions = reallocarray(reader->captions, 2 * count + 1, sizeof *captions);
        if (!captions)
            return SUPN_FAIL_MEMORY(reader->error);
        reader->captions = captions;
    }
    char *text = strdup(line->text);
    reader->captions[reader->caption_count++] =
        (supn_caption){.text = text, .line = line->number, .row = reader->table->row_count};
    return text ? SUPN_OK : SUPN_FAIL_MEMORY(reader->error);
}

typedef struct extent {
    double low, high;
} extent;

static extent extent_of(const double *values, size_t from, size_t to) {
    extent e = {INFINITY, -INFINITY};
    for (size_t r = from; r < to; r++)
        e = (extent){fmin(e.low, values[r]), fmax(e.high, values[r])};
    return e;
}

/* Whether two blocks that begin at these rows cover the same ground: no column tells them apart by
   a constant, and the first that varies has values in common. */
static bool overlap(const supn_table *table, const size_t starts[3]) {
    bool decided = false, common = false;
    for (size_t c = 0; c < table->column_count; c++) {
        const extent a = extent_of(table->columns[c].values, starts[0], starts[1]);
        const extent b = extent_of(table->columns[c].values, starts[1], starts[2]);
        if (a.low == a.high && b.low == b.high && a.low != b.low)
            return false;
        if (!decided && a.low < a.high)
            common = a.low < b.high && b.low < a.high;
        decided |= a.low < a.high;
    }
    return common;
}

/* Finds which of the title's numbers are inputs, and gives their count. */
static size_t find_inputs(const supn_reader *reader, const supn_title *title, size_t *inputs) {
    const size_t rows = reader->table->row_count;
    bool varies[SUPN_TITLE_NUMBERS] = {0};
    size_t starts[3] = {0, rows, rows}, changes = 0, count = 0;
    supn_title last = *title;
    for (size_t i = 0; i < reader->caption_count; i++) {
        const supn_caption *caption = &reader->captions[i];
        const supn_title other = title_of(reader, caption->text);
        if (caption->row == 0 || caption->row == rows || !supn_title_same_words(title, &other))
            continue;
        bool changed = false;
        for (size_t k = 0; k < title->count; k++)
            if (other.numbers[k] != last.numbers[k] && is_named(title, k))
                changed = varies[k] = true;
        if (changed && changes < 2)
            starts[++changes] = caption->row;
        last = other;
    }
    for (size_t k = 0; k < title->count; k++)
        if (varies[k])
            inputs[count++] = k;
    return count && overlap(reader->table, starts) ? count : 0;
}

static supn_status make_room(supn_table *table, size_t added, supn_error *error) {
    if (table->column_count + added > SUPN_TABLE_MAX_COLUMNS)
        return SUPN_FAIL_AT(table, 0, error, "more than %d columns", SUPN_TABLE_MAX_COLUMNS);
    supn_column *columns =
        reallocarray(table->columns, table->column_count + added, sizeof *columns);
    if (!columns)
        return SUPN_FAIL_MEMORY(error);
    memmove(columns + added, columns, table->column_count * sizeof *columns);
    memset(columns, 0, added * sizeof *columns);
    table->columns = columns;
    table->column_count += added;
    for (size_t c = 0; c < added; c++) {
        columns[c].values = calloc(table->capacity, sizeof(double));
        if (!columns[c].values)
            return SUPN_FAIL_MEMORY(error);
    }
    return SUPN_OK;
}

static supn_status add_columns(supn_reader *reader, const supn_title *title, const size_t *inputs,
                               size_t count) {
    supn_table *table = reader->table;
    SUPN_TRY(make_room(table, count, reader->error));
    size_t end = table->row_count;
    for (size_t i = reader->caption_count; i--;) {
        supn_caption *caption = &reader->captions[i];
        const supn_title other = title_of(reader, caption->text);
        if (!supn_title_same_words(title, &other))
            continue;
        caption->used = true;
        for (size_t c = 0; c < count; c++)
            for (size_t r = caption->row; r < end; r++)
                table->columns[c].values[r] = other.numbers[inputs[c]];
        end = caption->row;
    }
    for (size_t c = 0; c < count; c++)
        SUPN_TRY(supn_names_set(table, c, supn_title_name(title, inputs[c]), reader->error));
    return SUPN_OK;
}

supn_status supn_captions_apply(supn_reader *reader, size_t *added) {
    size_t above = 0, inputs[SUPN_TITLE_NUMBERS];
    while (above < reader->caption_count && reader->captions[above].row == 0)
        above++;
    *added = 0;
    for (size_t i = 0; i < above && i < MOST_TRIED; i++) {
        const supn_caption *caption = &reader->captions[above - 1 - i];
        const supn_title title = title_of(reader, caption->text);
        *added = find_inputs(reader, &title, inputs);
        if (*added == 0)
            continue;
        SUPN_TRY(add_columns(reader, &title, inputs, *added));
        return supn_table_warn(reader->table, caption->line, reader->error,
                               "the number in this and later titles becomes the first column; "
                               "--matrix 0 joins the blocks without it");
    }
    return SUPN_OK;
}
