#include "readers/matrix/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static supn_status reserve(supn_cellgrid *grid, size_t values) {
    if (grid->count == grid->row_capacity) {
        const size_t capacity = 2 * grid->count + 1;
        supn_cellgrid_row *rows = reallocarray(grid->rows, capacity, sizeof *rows);
        if (!rows)
            return SUPN_FAIL_MEMORY(grid->reader->error);
        grid->rows = rows;
        grid->row_capacity = capacity;
    }
    if (grid->value_count + values >= grid->value_capacity) {
        const size_t capacity = 2 * (grid->value_count + values) + 1;
        double *more = reallocarray(grid->values, capacity, sizeof *more);
        if (!more)
            return SUPN_FAIL_MEMORY(grid->reader->error);
        grid->values = more;
        grid->value_capacity = capacity;
    }
    return SUPN_OK;
}

static bool is_level(const supn_title *title) {
    return title->count == 1 && (*title->words == SUPN_TITLE_HOLE || supn_title_assigns(title, 0));
}

static supn_title title_of(const supn_reader *reader, supn_cell cell) {
    supn_title title = {0};
    supn_title_add(&title, cell.text, cell.length, reader->layout.decimal);
    return title;
}

/* Reads the last cells as numbers if they are the same words around one number each. */
static void read_labels(const supn_reader *reader, supn_cellgrid_row *row, double *values) {
    const supn_cells *cells = &reader->preview.cells;
    supn_title last = {0};
    size_t run = cells->filled;
    for (; run && isnan(values[run - 1]); run--) {
        const supn_title title = title_of(reader, cells->at[run - 1]);
        if (title.count != 1 || (last.count && !supn_title_same_words(&title, &last)))
            break;
        last = title;
        values[run - 1] = title.numbers[0];
    }
    if (cells->filled - run < 2) {
        if (run < cells->filled)
            values[run] = NAN;
        return;
    }
    row->run = (uint16_t)run;
    row->end = row->filled;
    row->numbers = (uint16_t)(row->numbers + row->end - row->run);
    row->spelling = is_level(&last) ? SUPN_SPELLING_LEVELS : SUPN_SPELLING_NAMES;
    row->numeric = true;
}

/* Parses the reader's cells, and says whether all are plain numbers or missing. */
static bool parse(const supn_reader *reader, supn_cellgrid_row *row, double *values) {
    const supn_cells *cells = &reader->preview.cells;
    size_t before = 0, after = 0; /* the cells of text, before and after the first number */
    bool plain = true;
    for (size_t c = 0; c < cells->filled; c++) {
        const supn_cell_kind kind =
            supn_cell_parse(cells->at[c], reader->layout.decimal, values + c);
        plain &= kind == SUPN_CELL_NUMBER || kind == SUPN_CELL_MISSING;
        if (kind == SUPN_CELL_TEXT)
            *(row->numbers ? &after : &before) += 1;
        if (kind >= SUPN_CELL_MISSING)
            continue;
        row->run = row->end == c ? row->run : (uint16_t)c;
        row->end = (uint16_t)(c + 1);
        row->numbers++;
    }
    row->labelled = before > 0;
    /* A row of NaN alone is one of values, unlike a row of dashes. */
    row->numeric = before + after == 0
                       ? row->numbers > 0 || (cells->filled && supn_is_letter(*cells->at[0].text))
                       : row->numbers >= 2 && row->numbers > after &&
                             (row->numbers >= 3 || row->numbers > before);
    if (row->numbers <= 1 && !plain)
        read_labels(reader, row, values);
    if (before == 1 && row->numeric && isnan(values[0])) { /* the key may be "T=300" or "300 K" */
        const supn_title key = title_of(reader, cells->at[0]);
        row->labelled_key = is_level(&key) && supn_cell_classify(cells->at[0]) == SUPN_CELL_TEXT &&
                            (strchr(key.words, '=') || supn_is_letter(key.words[key.length - 1]));
        values[0] = row->labelled_key ? key.numbers[0] : NAN;
    }
    return plain;
}

static supn_status add_line(supn_cellgrid *grid, const supn_line *line) {
    supn_reader *reader = grid->reader;
    const supn_cells *cells = &reader->preview.cells;
    const char *comment = supn_comment_text(line->text);
    const char *text = supn_reader_split(reader, comment ? comment : line->text);
    SUPN_TRY(reserve(grid, cells->filled));
    supn_cellgrid_row *row = &grid->rows[grid->count++];
    *row = (supn_cellgrid_row){.line = line->number,
                               .at = grid->value_count,
                               .cells = (uint16_t)cells->count,
                               .filled = (uint16_t)cells->filled,
                               .comment = comment,
                               .after_gap = line->after_gap};
    grid->value_count += cells->filled;
    if (parse(reader, row, grid->values + row->at) && row->numeric)
        return SUPN_OK;
    row->text = strdup(text);
    return row->text ? SUPN_OK : SUPN_FAIL_MEMORY(reader->error);
}

supn_status supn_cellgrid_begin(supn_reader *reader, supn_cellgrid *grid) {
    *grid = (supn_cellgrid){.reader = reader, .whole = reader->dialect.ended};
    for (size_t i = 0; i < reader->preview.count; i++)
        SUPN_TRY(add_line(grid, &reader->preview.lines[i]));
    return SUPN_OK;
}

supn_status supn_cellgrid_complete(supn_cellgrid *grid) {
    for (grid->whole = true;;) {
        supn_line line;
        SUPN_TRY(supn_dialect_next(&grid->reader->dialect, &line));
        if (!line.text)
            return SUPN_OK;
        SUPN_TRY(add_line(grid, &line));
    }
}

void supn_cellgrid_destroy(supn_cellgrid *grid) {
    for (size_t r = 0; r < grid->count; r++)
        free(grid->rows[r].text);
    free(grid->rows);
    free(grid->values);
}

double supn_cellgrid_value(const supn_cellgrid *grid, size_t row, size_t position) {
    return position < grid->rows[row].filled ? grid->values[grid->rows[row].at + position] : NAN;
}

const supn_cells *supn_cellgrid_cells(const supn_cellgrid *grid, size_t row) {
    supn_cells *cells = &grid->reader->preview.cells;
    cells->count = cells->filled = 0;
    if (grid->rows[row].text)
        supn_cells_split_row(grid->rows[row].text, grid->reader->layout.separator, cells);
    return cells;
}

supn_cell supn_cellgrid_word(const supn_cellgrid *grid, size_t row, size_t position) {
    const supn_cells *cells = supn_cellgrid_cells(grid, row);
    if (position < cells->filled && supn_cell_classify(cells->at[position]) == SUPN_CELL_TEXT)
        return cells->at[position];
    return (supn_cell){.text = ""};
}

void supn_cellgrid_add_to_title(const supn_cellgrid *grid, size_t row, supn_title *title) {
    const char *text = grid->rows[row].text;
    if (text) {
        text += strspn(text, " \t,;");
        supn_title_add(title, text, strlen(text), grid->reader->layout.decimal);
        return;
    }
    const supn_number number =
        supn_number_format(supn_cellgrid_value(grid, row, grid->rows[row].run));
    supn_title_add(title, number.text, strlen(number.text), '.');
}

size_t supn_cellgrid_next_numeric(const supn_cellgrid *grid, size_t from) {
    while (from < grid->count && (!grid->rows[from].numeric || grid->rows[from].comment))
        from++;
    return from;
}

bool supn_is_monotone(const double *values, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (!(values[1] > values[0] ? values[i] > values[i - 1] : values[i] < values[i - 1]))
            return false;
    return count > 1;
}

bool supn_is_counting(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (values[i] != values[0] + (double)i)
            return false;
    return values[0] == floor(values[0]);
}

/* Unrelated columns turn at two steps in three along a row, and agree with a neighbour's change at
   one in two. A surface is far from both. */
bool supn_cellgrid_is_surface(const supn_cellgrid *grid, size_t row, size_t position,
                              size_t width) {
    enum { ROWS_SEEN = 50 };
    size_t turns = 0, bends = 0, together = 0, apart = 0;
    for (size_t seen = 0; seen < ROWS_SEEN; seen++) {
        const size_t next = supn_cellgrid_next_numeric(grid, row + 1);
        if (next >= grid->count)
            break;
        double step = NAN;
        for (size_t c = position + 1; c < position + width; c++) {
            const double left = supn_cellgrid_value(grid, row, c - 1);
            const double here = supn_cellgrid_value(grid, row, c);
            const double change = (supn_cellgrid_value(grid, next, c) - here) *
                                  (supn_cellgrid_value(grid, next, c - 1) - left);
            together += change > 0;
            apart += change < 0;
            turns += step * (here - left) < 0;
            bends += !isnan(step * (here - left));
            step = here - left;
        }
        row = next;
    }
    return together > 3 * apart && 4 * turns <= bends;
}
