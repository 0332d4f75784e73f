/* A matrix whose blocks carry their own axes: where each block ends, and what the axes are called.
 */
#include "readers/matrix/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Names and units stand at most this many rows above a heading. */
enum { REACH = 3 };

static bool same_levels(const supn_cellgrid *grid, const supn_heading *a, const supn_heading *b) {
    for (size_t c = 0; c < a->width && a->width == b->width; c++)
        if (supn_heading_levels(grid, a)[c] != supn_heading_levels(grid, b)[c])
            return false;
    return a->width == b->width;
}

/* Whether the keys of `row` go back from those of `last`, in a block whose first row is `first`. */
static bool restarts(const supn_cellgrid *grid, size_t position, size_t first, size_t last,
                     size_t row) {
    for (size_t c = 0; c < position; c++) {
        const double key = supn_cellgrid_value(grid, last, c);
        const double step = supn_cellgrid_value(grid, row, c) - key;
        if (fabs(step) > 0)
            return step * (key - supn_cellgrid_value(grid, first, c)) < 0;
    }
    return false;
}

static bool same_keys(const supn_cellgrid *grid, size_t position, size_t a, size_t b) {
    for (size_t c = 0; c < position; c++)
        if (fabs(supn_cellgrid_value(grid, a, c) - supn_cellgrid_value(grid, b, c)) > 0)
            return false;
    return !isnan(supn_cellgrid_value(grid, b, position - 1));
}

/* Whether `row` heads another block, after the rows that ended with `last`. */
static bool heads_again(const supn_cellgrid *grid, const supn_heading *heading, size_t last,
                        size_t row, supn_heading *next) {
    const bool broken = grid->rows[row].after_gap || row > last + 1;
    const size_t keys = heading->numeric_corner ? heading->position : 0;
    if (grid->rows[row].comment != grid->rows[heading->row].comment ||
        !supn_heading_find(grid, row, keys, next) || next->position != heading->position ||
        next->numeric_corner != heading->numeric_corner)
        return false;
    const bool same = same_levels(grid, heading, next);
    if (!same && !(broken && supn_is_monotone(supn_heading_levels(grid, next), next->period)))
        return false;
    if (!next->numeric_corner)
        return true;
    if (same && broken && same_keys(grid, 1, heading->row, row))
        return true;
    return same ? restarts(grid, heading->position, heading->body, last, next->body)
                : supn_heading_stands_out(grid, next);
}

/* Whether a row has the words of a title of the block that begins at `top`, and another number. */
static bool titles_again(const supn_cellgrid *grid, size_t top, size_t row) {
    supn_title title = {0};
    supn_cellgrid_add_to_title(grid, row, &title);
    for (size_t above = top; title.count && above-- && top - above <= REACH;) {
        supn_title first = {0};
        if (!grid->rows[above].numeric)
            supn_cellgrid_add_to_title(grid, above, &first);
        if (supn_title_same_words(&first, &title))
            return true;
    }
    return false;
}

size_t supn_headed_block_end(const supn_cellgrid *grid, const supn_heading *heading,
                             supn_heading *next) {
    const size_t first = heading->body, position = heading->position;
    size_t last = first, lone = SUPN_NO_ROW;
    bool titled = false;
    for (size_t row = first + 1; row < grid->count; row++) {
        const supn_cellgrid_row *r = &grid->rows[row];
        if (r->numeric && heads_again(grid, heading, last, row, next))
            return last + 1;
        if (!r->numeric || r->comment) {
            titled |= titles_again(grid, first, row);
        } else if (r->filled == 1 && (lone == SUPN_NO_ROW || lone + 1 != row)) {
            lone = row; /* a title if a block begins under it, and else a row without values */
        } else if (isnan(supn_cellgrid_value(grid, row, position - 1))) {
            continue;
        } else if (titled || (last > first && same_keys(grid, position, first, row)) ||
                   ((r->after_gap || row > last + 1) &&
                    restarts(grid, position, first, last, row))) {
            next->row = SUPN_NO_ROW;
            return last + 1;
        } else {
            last = row;
        }
    }
    next->row = SUPN_NO_ROW;
    return (lone != SUPN_NO_ROW && lone > last ? lone : last) + 1;
}

static supn_cell trimmed(const char *from, const char *to) {
    while (from < to && strchr(" \t", *from))
        from++;
    while (to > from && strchr(" \t", to[-1]))
        to--;
    return (supn_cell){.text = from, .length = (size_t)(to - from)};
}

/* The text before the levels. Between blanks it may be several words. */
static supn_cell corner_text(const supn_cellgrid *grid, const supn_heading *heading) {
    const supn_cells *cells = supn_cellgrid_cells(grid, heading->row);
    if (heading->at == 0 || cells->filled == 0)
        return (supn_cell){.text = ""};
    const supn_cell last = cells->at[heading->at - 1];
    if (grid->reader->layout.separator != SUPN_BLANKS || heading->at == heading->position)
        return last;
    return trimmed(cells->at[0].text, last.text + last.length);
}

/* Whether the row is a title such as "lift, M=1", whose cells do not stand over columns. */
static bool assigns(const supn_cellgrid *grid, size_t row) {
    return grid->rows[row].text && strchr(grid->rows[row].text, '=');
}

/* The row above the heading that labels its groups of columns, or SUPN_NO_ROW. */
static size_t find_upper_row(const supn_cellgrid *grid, const supn_heading *heading) {
    for (size_t row = heading->row; row-- && heading->row - row <= REACH;) {
        if (grid->reader->layout.separator == SUPN_BLANKS || grid->rows[row].comment ||
            (heading->period == heading->width && assigns(grid, row)))
            break;
        if (supn_cellgrid_word(grid, row, heading->position).length ||
            (heading->period < heading->width &&
             !isnan(supn_cellgrid_value(grid, row, heading->position))))
            return row;
    }
    return SUPN_NO_ROW;
}

/* A key's name stands in a row of names above the heading, or in a column of one label to its left,
   as pandas writes a second level. */
static supn_cell find_key_name(const supn_cellgrid *grid, const supn_heading *heading, size_t key) {
    supn_cell name = {.text = ""};
    if (key && isnan(supn_cellgrid_value(grid, heading->body, key - 1)))
        name = supn_cellgrid_word(grid, heading->body, key - 1);
    const bool lined_up = grid->reader->layout.separator != SUPN_BLANKS;
    for (size_t row = heading->row; lined_up && row-- && heading->row - row <= REACH;) {
        const supn_cell word = supn_cellgrid_word(grid, row, key);
        if (grid->rows[row].filled > 1 && !grid->rows[row].numbers && !assigns(grid, row) &&
            word.length && (!name.length || supn_header_is_unit(name)))
            name = word;
    }
    return name;
}

/* A corner may name the rows ("T"), both axes ("T\p"), or the columns ("p -->" or "p:", or any name
   if the next row names the rows). */
static void read_corner(supn_matrix *matrix, const supn_heading *heading) {
    const supn_cell corner = corner_text(matrix->grid, heading);
    const char *end = corner.text + corner.length,
               *slash = memchr(corner.text, '\\', corner.length);
    supn_cell *rows = &matrix->key_names[matrix->key_count - 1];
    if (heading->numeric_corner || supn_cell_classify(corner) != SUPN_CELL_TEXT)
        return;
    const supn_cellgrid_row *under = &matrix->grid->rows[heading->row + 1];
    const supn_cell below =
        supn_cellgrid_word(matrix->grid, heading->row + 1, heading->position - 1);
    if (slash) {
        *rows = trimmed(corner.text, slash);
        matrix->column_name = trimmed(slash + strspn(slash, "\\"), end);
    } else if (corner.length > 2 && memcmp(end - 2, "->", 2) == 0) {
        for (end--; end > corner.text && end[-1] == '-';)
            end--;
        matrix->column_name = trimmed(corner.text, end);
    } else if (corner.length && strchr(":=", end[-1])) {
        matrix->column_name = trimmed(corner.text, end - 1);
    } else if (below.length && under->filled == heading->position && *below.text != '-' &&
               !strchr("([", *below.text)) {
        *rows = below;
        matrix->column_name = corner;
    } else {
        *rows = corner.quote ? corner : trimmed(corner.text, end);
    }
}

/* Names an axis "T" after a label "T=300". */
static void name_by_label(const supn_cellgrid *grid, size_t row, size_t position, supn_title *label,
                          supn_cell *name) {
    const supn_cell word = supn_cellgrid_word(grid, row, position);
    supn_title_add(label, word.text, word.length, grid->reader->layout.decimal);
    if (label->count && supn_title_name(label, 0).length)
        *name = supn_title_name(label, 0);
}

static void find_names(supn_matrix *matrix, const supn_heading *heading, bool corner_is_title) {
    const supn_cellgrid *grid = matrix->grid;
    for (size_t k = 0; k < matrix->key_count; k++) {
        const supn_cell own = supn_cellgrid_word(grid, heading->row, matrix->keys[k]);
        const bool named = k + 1 < matrix->key_count && heading->at == heading->position;
        matrix->key_names[k] =
            named && own.length ? own : find_key_name(grid, heading, matrix->keys[k]);
    }
    if (!corner_is_title)
        read_corner(matrix, heading);
    if (grid->rows[heading->row].spelling != SUPN_SPELLING_PLAIN)
        name_by_label(grid, heading->row, heading->at, &matrix->labels[0], &matrix->column_name);
    if (grid->rows[heading->body].labelled_key)
        name_by_label(grid, heading->body, 0, &matrix->labels[1], matrix->key_names);
    const size_t upper = find_upper_row(grid, heading);
    if (upper != SUPN_NO_ROW && heading->period == heading->width)
        *(matrix->column_name.length ? &matrix->value_name : &matrix->column_name) =
            supn_cellgrid_word(grid, upper, heading->position);
}

static void add_cell_to_title(const supn_cellgrid *grid, supn_cell word, double number,
                              supn_title *title) {
    const supn_number spelled = supn_number_format(number);
    if (word.length)
        supn_title_add(title, word.text, word.length, grid->reader->layout.decimal);
    else if (!isnan(number))
        supn_title_add(title, spelled.text, strlen(spelled.text), '.');
}

static void add_corner_to_title(const supn_cellgrid *grid, const supn_heading *heading,
                                supn_title *title) {
    if (heading->at)
        add_cell_to_title(grid, corner_text(grid, heading),
                          supn_cellgrid_value(grid, heading->row, heading->at - 1), title);
}

/* The headings of the blocks, and the first row of each: its heading, or its body if it has none of
   its own. */
typedef struct stack {
    supn_heading *headings;
    size_t *tops;
} stack;

static supn_status find_blocks(supn_matrix *matrix, supn_heading heading, stack *s) {
    supn_cellgrid *grid = matrix->grid;
    for (size_t top = heading.row; heading.body < grid->count;) {
        supn_heading next;
        const size_t end = supn_headed_block_end(grid, &heading, &next);
        s->headings[matrix->block_count] = heading;
        s->tops[matrix->block_count] = top;
        for (size_t row = top; row < heading.body; row++)
            grid->rows[row].used = row == heading.row || !grid->rows[row].numbers;
        SUPN_TRY(supn_matrix_add_block(
            matrix, (supn_block){.first = heading.body,
                                 .end = end,
                                 .position = heading.position,
                                 .width = heading.period,
                                 .cells = heading.position + heading.width,
                                 .levels = supn_heading_levels(grid, &heading)}));
        if (next.row != SUPN_NO_ROW) {
            heading = next;
            top = next.row;
            continue;
        }
        for (top = supn_cellgrid_next_numeric(grid, end);
             top < grid->count && (grid->rows[top].filled == 1 ||
                                   isnan(supn_cellgrid_value(grid, top, heading.position - 1)));)
            top = supn_cellgrid_next_numeric(grid, top + 1);
        heading.body = top;
    }
    return SUPN_OK;
}

/* Corners that differ from block to block are part of the titles. */
static bool add_corners(supn_matrix *matrix, const stack *s) {
    supn_title first = {0};
    add_corner_to_title(matrix->grid, s->headings, &first);
    bool differ = false;
    for (size_t b = 1; b < matrix->block_count && !differ; b++) {
        supn_title corner = {0};
        add_corner_to_title(matrix->grid, &s->headings[b], &corner);
        differ = !supn_title_same_words(&first, &corner);
        for (size_t k = 0; k < first.count; k++)
            differ |= first.numbers[k] != corner.numbers[k];
    }
    for (size_t b = 0; differ && b < matrix->block_count; b++)
        add_corner_to_title(matrix->grid, &s->headings[b], &matrix->blocks[b].title);
    return differ;
}

/* A block that only goes on with the keys of the one before it, as after a page break, keeps that
   one's title. A number that its own title assigns says otherwise. */
static void join_pages(supn_matrix *matrix, const stack *s) {
    for (size_t b = 1; b < matrix->block_count; b++) {
        supn_block *block = &matrix->blocks[b];
        const supn_block *before = block - 1;
        bool own = false;
        for (size_t k = 0; k < block->title.count; k++)
            own |= !supn_title_counts(&block->title, k);
        if (!own && same_levels(matrix->grid, &s->headings[b - 1], &s->headings[b]) &&
            !same_keys(matrix->grid, block->position, before->first, block->first) &&
            !restarts(matrix->grid, block->position, before->first, before->end - 1, block->first))
            block->title = before->title;
    }
}

/* Where the levels repeat along a heading, each repeat is a block, titled by the row above. */
static supn_status split_groups(supn_matrix *matrix, const stack *s) {
    for (size_t b = 0, count = matrix->block_count; b < count; b++) {
        const supn_heading *heading = &s->headings[b];
        if (heading->period == heading->width)
            continue;
        const size_t upper = find_upper_row(matrix->grid, heading);
        const supn_block whole = matrix->blocks[b];
        for (size_t at = 0; at < heading->width; at += heading->period) {
            supn_block group = whole;
            group.position += at;
            if (upper != SUPN_NO_ROW) {
                matrix->grid->rows[upper].used = true;
                add_cell_to_title(
                    matrix->grid, supn_cellgrid_word(matrix->grid, upper, group.position),
                    supn_cellgrid_value(matrix->grid, upper, group.position), &group.title);
            }
            if (at == 0)
                matrix->blocks[b] = group;
            else
                SUPN_TRY(supn_matrix_add_block(matrix, group));
        }
    }
    return SUPN_OK;
}

static supn_status read_blocks(supn_matrix *matrix, supn_heading heading, stack *s,
                               double *levels) {
    supn_reader *reader = matrix->grid->reader;
    const supn_reading *reading = reader->reading;
    matrix->key_count = supn_heading_keys(matrix->grid, &heading, matrix->keys);
    SUPN_TRY(find_blocks(matrix, heading, s));
    supn_matrix_read_titles(matrix, s->tops);
    const bool corners = add_corners(matrix, s);
    join_pages(matrix, s);
    find_names(matrix, &heading, corners);
    const size_t line = matrix->grid->rows[heading.row].line;
    if (reading->axis_count > 1 || (reading->axis_count && heading.period < heading.width))
        return SUPN_FAIL_AT(reader->table, line, reader->error,
                            "this matrix has axes of its own; --axis can only add one, with a "
                            "level for each of the blocks that stand below one another");
    if (reading->axis_count) {
        SUPN_TRY(supn_axis_levels(reading->axes, matrix->block_count, reader->table->origin, levels,
                                  reader->error));
        matrix->block_levels = levels;
        matrix->block_name =
            (supn_cell){.text = reading->axes->name, .length = strlen(reading->axes->name)};
    }
    if (heading.numeric_corner && !corners && reading->matrix < 0)
        SUPN_TRY(supn_table_warn(
            reader->table, line, reader->error,
            "taken for an axis of a matrix, and the %s in its corner is left out; --matrix %zu "
            "confirms that, and --matrix 0 reads it as a row",
            supn_number_format(supn_cellgrid_value(matrix->grid, heading.row, heading.at - 1)).text,
            matrix->key_count));
    SUPN_TRY(split_groups(matrix, s));
    return supn_matrix_unfold(matrix);
}

supn_status supn_headed_read(supn_cellgrid *grid, supn_heading heading) {
    SUPN_TRY(supn_cellgrid_complete(grid));
    supn_matrix matrix = {.grid = grid};
    stack s = {calloc(grid->count, sizeof *s.headings), calloc(grid->count, sizeof *s.tops)};
    double *levels = calloc(grid->count, sizeof *levels);
    const supn_status status = s.headings && s.tops && levels
                                   ? read_blocks(&matrix, heading, &s, levels)
                                   : SUPN_FAIL_MEMORY(grid->reader->error);
    free(levels);
    free(s.headings);
    free(s.tops);
    free(matrix.blocks);
    return status;
}
