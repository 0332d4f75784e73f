/* A matrix whose axes are listed above it, each on a line of its own or on several. An axis is
   matched to the rows, the columns or the blocks by its length. */
#include "readers/matrix/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LISTS = 8, LONG_LIST = 4 /* longer than a line of sizes */ };

typedef struct list {
    size_t first, end;        /* the grid's rows */
    size_t at, count;         /* among the numbers of all lists */
    const char *label;        /* its own, or the line above it; or "" */
    bool inline_label, apart; /* `apart`: nothing but a break comes before and after it */
} list;

typedef struct listing {
    supn_cellgrid *grid;
    list lists[MOST_LISTS];
    size_t count;
    double *numbers;
    size_t number_count;
    size_t body, width, height;
    size_t lead; /* the empty cells before the values in a row */
    const list *rows, *columns;
} listing;

size_t supn_listed_block_end(const supn_cellgrid *grid, size_t first, size_t *height) {
    size_t end = first + 1;
    while (end < grid->count && supn_cellgrid_is_values(&grid->rows[end]) &&
           !grid->rows[end].after_gap)
        end++;
    *height = end - first;
    return end;
}

/* Reads "alpha = [0, 5, 10]" or "alpha 0 5 10". Gives the count of numbers, or 0 for other text. */
static size_t parse_labelled(const char *text, char decimal, double *numbers) {
    const char *breaks = decimal == ',' ? " \t;|[]{}()\"" : " \t;|[]{}()\",";
    size_t count = 0, words_after = 0;
    for (const char *mark; (mark = strpbrk(text, "=:"));)
        text = mark + 1;
    while (*(text += strspn(text, breaks))) {
        const supn_cell word = {.text = text, .length = strcspn(text, breaks)};
        const char mark = memchr(text, ',', word.length) ? ',' : '.';
        if (supn_cell_parse(word, mark, &numbers[count]) >= SUPN_CELL_MISSING)
            words_after += count > 0;
        else if (words_after)
            return 0;
        else
            count++;
        text += word.length;
    }
    return words_after <= 1 ? count : 0; /* which may be the units */
}

static size_t copy_numbers(const supn_cellgrid *grid, size_t row, double *numbers) {
    const supn_cellgrid_row *r = &grid->rows[row];
    if (r->text)
        return parse_labelled(r->text, grid->reader->layout.decimal, numbers);
    const size_t count = r->numbers == r->end - r->run ? r->numbers : 0;
    memcpy(numbers, grid->values + r->at + r->run, count * sizeof *numbers);
    return count;
}

/* Takes the list that begins at this row, if it is one, and gives the row after it. Several lines
   are one list if they are wrapped: equally long but for the last, unlike a matrix's rows. */
static size_t take_list(listing *l, size_t row) {
    const supn_cellgrid *grid = l->grid;
    const supn_cellgrid_row *rows = grid->rows;
    double *numbers = l->numbers + l->number_count;
    const size_t own = copy_numbers(grid, row, numbers);
    size_t height, count = own, end = supn_listed_block_end(grid, row, &height);
    const bool alone = end == row + 1;
    bool wrapped = own && own != l->width && end < grid->count && !rows[row].comment;
    for (size_t r = row + 1; wrapped && r < end; r++) {
        wrapped = rows[r].numbers != l->width &&
                  (rows[r].numbers == own || (r + 1 == end && rows[r].numbers < own));
        count += wrapped ? copy_numbers(grid, r, numbers + count) : 0;
    }
    if (!wrapped || !supn_is_monotone(numbers, count)) {
        count = own;
        end = row + 1;
    }
    if (!supn_is_monotone(numbers, count))
        return end;
    const bool inline_label =
        rows[row].text && supn_is_letter(*supn_first_word(rows[row].text).text);
    const bool under_words = row && !rows[row - 1].numeric;
    const char *label = inline_label ? rows[row].text : under_words ? rows[row - 1].text : "";
    const bool apart = inline_label || rows[row].comment ||
                       (alone && (row == 0 || under_words || rows[row].after_gap));
    l->lists[l->count++] = (list){row, end, l->number_count, count, label, inline_label, apart};
    l->number_count += count;
    return end;
}

/* The label without what follows the name, as in "Pitch angle vector, 36 entries". */
static supn_cell name_of(const list *axis) {
    const char *text = axis->label + strspn(axis->label, " \t\",;-*");
    size_t length = strcspn(text, ",;:=\t\"");
    for (size_t i = 0; i < length; i++) {
        const supn_cell word = {.text = text + i, .length = strcspn(text + i, " \t,;:=")};
        if (i && text[i - 1] == ' ' && word.length &&
            (supn_cell_is_one_of(word, "-|vector|values|axis|grid|breakpoints|points") ||
             supn_cell_classify(word) == SUPN_CELL_NUMBER ||
             supn_is_digit(text[i + (text[i] == '(')])))
            length = i;
    }
    while (length && text[length - 1] == ' ')
        length--;
    return (supn_cell){.text = text, .length = length};
}

static bool mentions(const list *axis, const char *words) {
    for (const char *at = axis->label; *at;) {
        size_t length = 0;
        while (supn_is_letter(at[length]))
            length++;
        if (length && supn_cell_is_one_of((supn_cell){.text = at, .length = length}, words))
            return true;
        at += length ? length : 1;
    }
    return false;
}

/* The last list of this length, other than those already matched. */
static const list *find_list(const listing *l, size_t count) {
    for (size_t i = l->count; i--;)
        if (l->lists[i].count == count && &l->lists[i] != l->columns && &l->lists[i] != l->rows)
            return &l->lists[i];
    return NULL;
}

/* Gives the height of the first block, unless breaks within it make the blocks uneven; then that of
   all. The last may be cut short. */
static size_t count_rows(const listing *l, size_t *total, size_t *blocks) {
    const supn_cellgrid *grid = l->grid;
    size_t first_height = 0;
    bool even = true;
    *total = *blocks = 0;
    for (size_t row = l->body, height; row < grid->count;) {
        if (!supn_cellgrid_is_values(&grid->rows[row]) || grid->rows[row].filled == 1) {
            row++;
            continue;
        }
        row = supn_listed_block_end(grid, row, &height);
        first_height = first_height ? first_height : height;
        even &= height == first_height || row == grid->count;
        *total += height;
        ++*blocks;
    }
    return even ? first_height : *total;
}

/* Whether the first column holds the levels of a list, as in a table of one point a row. */
static bool repeats_a_list(const listing *l) {
    for (const list *axis = l->lists; axis < l->lists + l->count; axis++) {
        size_t found = 0;
        for (size_t row = l->body; row < l->body + LONG_LIST && row < l->grid->count; row++)
            for (size_t i = 0; i < axis->count; i++)
                found += l->numbers[axis->at + i] == supn_cellgrid_value(l->grid, row, 0);
        const double first = supn_cellgrid_value(l->grid, l->body, 0);
        if (found == LONG_LIST && first == l->numbers[axis->at] &&
            !supn_cellgrid_is_surface(l->grid, l->body, 0, l->width))
            return true;
    }
    return false;
}

/* Whether the lists so far are the axes of the values that begin at l->body. */
static bool match(listing *l) {
    size_t total, blocks;
    l->rows = l->columns = NULL;
    l->columns = find_list(l, l->width);
    if (!l->columns || l->count < 2)
        return false;
    const size_t height = count_rows(l, &total, &blocks);
    l->rows = find_list(l, height);
    l->rows = l->rows ? l->rows : find_list(l, total);
    for (const list *axis = l->lists; !l->rows && axis < l->lists + l->count; axis++) {
        if (axis == l->columns)
            continue;
        l->rows =
            axis; /* the blocks may follow one another without a break, or run past the preview */
        const bool stacked = height % axis->count == 0 && find_list(l, height / axis->count);
        const bool unseen = !l->grid->whole && blocks == 1 && axis->count >= LONG_LIST &&
                            (axis->count > height || l->count > 2);
        l->rows = stacked || unseen ? axis : NULL;
    }
    if (!l->rows || repeats_a_list(l))
        return false;
    l->height = l->rows->count;
    if (l->height == l->width)
        return l->rows->apart && l->columns->apart;
    if (l->columns->apart || l->columns->end < l->body)
        return l->height > 2 || l->rows->apart;
    /* The list for the columns may be only the first row of values, under a heading or sizes. */
    const supn_heading first = {l->columns->first, l->body,  l->lead, l->width,
                                l->lead,           l->width, false};
    const supn_cellgrid_row *row = &l->grid->rows[first.row],
                            *above = &l->grid->rows[l->rows->first];
    const bool heading = l->height + 1 == l->width || above->end == row->end;
    return l->height > 2 && row->filled == l->lead + l->width &&
           supn_heading_jumps(l->grid, &first) &&
           (!heading || supn_heading_looks_chosen(l->grid, &first));
}

supn_status supn_listed_add_blocks(supn_matrix *matrix, size_t first, size_t height, size_t width,
                                   const double *levels) {
    supn_cellgrid *grid = matrix->grid;
    supn_reader *reader = grid->reader;
    supn_block block = {
        .position = grid->rows[first].filled - width, .width = width, .levels = levels};
    block.cells = grid->rows[first].filled;
    size_t rows = 0;
    for (size_t row = first; row < grid->count; row++) {
        if (!supn_cellgrid_is_values(&grid->rows[row]) ||
            (grid->rows[row].filled == 1 && rows == 0))
            continue;
        block.first = rows ? block.first : row;
        block.end = row + 1;
        rows = (rows + 1) % height;
        if (rows == 0)
            SUPN_TRY(supn_matrix_add_block(matrix, block));
    }
    if (rows || !matrix->block_count)
        return SUPN_FAIL_AT(reader->table, grid->rows[block.first].line, reader->error,
                            "this block of the grid has %zu rows, but their axis has %zu levels",
                            rows, height);
    size_t *tops = calloc(matrix->block_count, sizeof *tops);
    if (!tops)
        return SUPN_FAIL_MEMORY(reader->error);
    for (size_t b = 0; b < matrix->block_count; b++)
        tops[b] = matrix->blocks[b].first;
    supn_matrix_read_titles(matrix, tops);
    free(tops);
    return SUPN_OK;
}

/* Whether the user's list of inputs has this axis before the other. */
static bool is_listed_before(const char *inputs, const list *a, const list *b) {
    const supn_cell first = name_of(a), second = name_of(b);
    const char *at =
        inputs && first.length ? memmem(inputs, strlen(inputs), first.text, first.length) : NULL;
    return at && second.length && at[first.length] == ',' &&
           memmem(at + first.length, strlen(at + first.length), second.text, second.length);
}

/* Two axes of one length are told apart by their labels, or by the order of --inputs. `axes` are
   those of the blocks, the rows and the columns; the first may be NULL. */
static supn_status orient(const listing *l, const list *axes[3]) {
    static const char *const words[] = {"block|blocks|slice|slices", "row|rows", "column|columns"};
    static const size_t pairs[][2] = {{0, 1}, {0, 2}, {1, 2}};
    const supn_reader *reader = l->grid->reader;
    for (size_t p = 0; p < SUPN_LENGTH(pairs); p++) {
        const size_t i = pairs[p][0], j = pairs[p][1];
        const list *a = axes[i], *b = axes[j];
        if (!a || a->count != b->count)
            continue;
        int kept = mentions(a, words[i]) + mentions(b, words[j]) - mentions(a, words[j]) -
                   mentions(b, words[i]);
        if (kept == 0)
            kept = is_listed_before(reader->reading->inputs, a, b) -
                   is_listed_before(reader->reading->inputs, b, a);
        if (kept == 0)
            return SUPN_FAIL_AT(reader->table, l->grid->rows[a->first].line, reader->error,
                                "this axis of the grid is as long as the one on line %zu, and "
                                "nothing says which runs down the rows; name the axes in --inputs, "
                                "slowest first, or put 'rows' and 'columns' in their labels",
                                l->grid->rows[b->first].line);
        axes[i] = kept > 0 ? a : b;
        axes[j] = kept > 0 ? b : a;
    }
    return SUPN_OK;
}

/* The mean change from one row to the next where blocks of this height would meet. */
static double seam_size(const listing *l, size_t height) {
    const supn_cellgrid *grid = l->grid;
    double sum = 0, count = 0;
    for (size_t row = l->body + height; row < grid->count; row += height)
        for (size_t c = 0; c < l->width; c++) {
            const double step = fabs(supn_cellgrid_value(grid, row, l->lead + c) -
                                     supn_cellgrid_value(grid, row - 1, l->lead + c));
            sum += isnan(step) ? 0 : step;
            count += !isnan(step);
        }
    return sum / fmax(count, 1);
}

static const double *use(const listing *l, const list *axis, supn_cell *name) {
    for (size_t row = axis->first; row < axis->end; row++)
        l->grid->rows[row].used = true;
    if (*axis->label && !axis->inline_label)
        l->grid->rows[axis->first - 1].used = true;
    *name = name_of(axis);
    return l->numbers + axis->at;
}

static supn_status read_matched(listing *l, supn_matrix *matrix) {
    size_t blocks, total;
    const size_t height = count_rows(l, &total, &blocks);
    const list *axes[] = {find_list(l, total / l->height), l->rows, l->columns};
    /* A pair of numbers may as well be the sizes. */
    if (axes[0] && axes[0]->count == 2 && !*axes[0]->label)
        axes[0] = NULL;
    /* Where no break shows the blocks, the values do: they jump back at the end of each. */
    if (axes[0] && height != l->height && seam_size(l, axes[0]->count) > seam_size(l, l->height)) {
        axes[1] = axes[0];
        axes[0] = l->rows;
    }
    SUPN_TRY(orient(l, axes));
    matrix->row_levels = use(l, axes[1], matrix->key_names);
    const double *levels = use(l, axes[2], &matrix->column_name);
    if (axes[0])
        matrix->block_levels = use(l, axes[0], &matrix->block_name);
    SUPN_TRY(supn_listed_add_blocks(matrix, l->body, axes[1]->count, l->width, levels));
    if (axes[0] && matrix->block_count != axes[0]->count)
        return SUPN_FAIL_AT(l->grid->reader->table, l->grid->rows[axes[0]->first].line,
                            l->grid->reader->error, "this axis has %zu levels, for %zu blocks",
                            axes[0]->count, matrix->block_count);
    return supn_matrix_unfold(matrix);
}

static bool find_body(listing *l) {
    const supn_cellgrid *grid = l->grid;
    for (size_t row = 0, wide = 0; row < grid->count && l->count < MOST_LISTS;) {
        const supn_cellgrid_row *r = &grid->rows[row];
        const bool values = supn_cellgrid_is_values(r) && r->filled == l->lead + l->width;
        l->body = row;
        if (values && match(l))
            return true;
        const size_t count = l->count;
        row = take_list(l, row);
        /* One line as wide as the values may be an axis, and more only if each stands apart. */
        if (values && (l->count == count || (!l->lists[count].apart && wide++)))
            break;
        wide += values && l->lists[count].apart;
    }
    return false;
}

/* Lists that stand above the first row, and match nothing, may still be axes. */
static void raise_doubt(const listing *l, supn_doubt *doubt) {
    const supn_cellgrid *grid = l->grid;
    size_t above = 0;
    if (grid->reader->layout.header.line != SUPN_NO_LINE)
        return;
    for (const list *axis = l->lists; axis < l->lists + l->count; axis++) {
        const bool unlike_rows = axis->first < grid->reader->layout.first_row || axis->apart;
        const bool counting = supn_is_counting(l->numbers + axis->at, axis->count);
        if (!unlike_rows || axis->count < LONG_LIST ||
            (grid->rows[axis->first].comment && (counting || !axis->inline_label)))
            continue;
        if (above++ == 0)
            doubt->line = grid->rows[axis->first].line;
        if (above > 1 || !grid->rows[axis->first].comment || axis->count == l->width ||
            axis->count + 1 == l->width)
            doubt->text = "it looks like a grid with an axis here that does not match its values; "
                          "choose them with --rows, and give each axis with --axis";
    }
}

/* An axis may be wider than the values, so they are measured on the last rows. */
static void measure(listing *l) {
    const supn_cellgrid *grid = l->grid;
    size_t seen = 0, end = 0;
    l->lead = SIZE_MAX;
    for (size_t row = grid->count; row-- && seen < 2;) {
        const supn_cellgrid_row *r = &grid->rows[row];
        if (!supn_cellgrid_is_values(r) || r->filled == 1)
            continue;
        seen++;
        end = r->filled > end ? r->filled : end;
        l->lead = r->run < l->lead ? r->run : l->lead;
    }
    if (seen == 0 || grid->reader->layout.separator == SUPN_BLANKS || l->lead > 1)
        l->lead = 0;
    l->width = end - l->lead;
}

supn_status supn_listed_read(supn_cellgrid *grid, supn_doubt *doubt) {
    const supn_preview *preview = &grid->reader->preview;
    size_t room = 1; /* a number and the break after it take two bytes */
    for (size_t i = 0; i < preview->count; i++)
        room += preview->lines[i].length / 2 + 1;
    listing l = {.grid = grid, .numbers = calloc(room, sizeof *l.numbers)};
    if (!l.numbers)
        return SUPN_FAIL_MEMORY(grid->reader->error);
    measure(&l);
    supn_matrix matrix = {.grid = grid};
    supn_status status = SUPN_OK;
    if (l.width && find_body(&l)) {
        status = supn_cellgrid_complete(grid);
        if (status == SUPN_OK)
            status = read_matched(&l, &matrix);
    } else {
        raise_doubt(&l, doubt);
    }
    free(matrix.blocks);
    free(l.numbers);
    return status;
}
