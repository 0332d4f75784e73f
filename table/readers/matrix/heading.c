/* Telling a matrix's first row from a header, or from an ordinary first row. Either mistake would
   give a fit of nonsense, so what is not sure stays an ordinary table and raises a doubt. */
#include "readers/matrix/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_LEVELS = 3, /* any two numbers are in order */
    MANY_LEVELS = 5,  /* so many are in order by chance once in sixty times */
    MOST_TRIED = 3,   /* rows near the top that may be the heading */
    STEPS_SEEN = 3,   /* down a column, to learn how fast it changes */
    JUMP = 4          /* times the largest of those steps is no step of that column */
};

static size_t find_period(const double *levels, size_t width) {
    size_t period = 1;
    while (period < width && levels[period] != levels[0])
        period++;
    for (size_t c = period; c < width; c++)
        if (levels[c] != levels[c - period])
            return width;
    return period > 1 && width % period == 0 ? period : width;
}

bool supn_heading_find(const supn_cellgrid *grid, size_t row, size_t keys, supn_heading *heading) {
    const size_t body = supn_cellgrid_next_numeric(grid, row + 1);
    if (!grid->rows[row].numeric || body == grid->count)
        return false;
    const supn_cellgrid_row *top = &grid->rows[row], *below = &grid->rows[body];
    const size_t run = (size_t)(top->end - top->run);
    size_t position, at;
    if (grid->reader->layout.separator == SUPN_BLANKS) { /* the rows line up at their ends */
        position = keys ? keys : run < below->filled ? below->filled - run : 1;
        if (position >= below->filled || position + run < below->filled || run > below->filled)
            return false;
        at = top->end - (below->filled - position);
    } else if (top->run == 0 && top->cells < below->cells) { /* the corner is left out */
        position = (size_t)(below->cells - top->cells);
        at = 0;
    } else if (top->run == 0 && top->end + 1 == below->end) { /* and the row was padded */
        position = 1;
        at = 0;
    } else {
        const size_t least = keys ? keys : 1;
        at = position = top->run > least ? top->run : least;
    }
    if (at + 2 > top->end || isnan(supn_cellgrid_value(grid, body, position - 1)) ||
        below->spelling != SUPN_SPELLING_PLAIN)
        return false;
    *heading = (supn_heading){row, body, at, top->end - at, position, 0, at > top->run};
    heading->period = find_period(supn_heading_levels(grid, heading), heading->width);
    return true;
}

size_t supn_heading_keys(const supn_cellgrid *grid, const supn_heading *heading,
                         size_t keys[SUPN_MATRIX_MAX_KEYS]) {
    size_t count = 0;
    for (size_t c = 0; c < heading->position; c++)
        if (!isnan(supn_cellgrid_value(grid, heading->body, c))) {
            if (count == SUPN_MATRIX_MAX_KEYS)
                return 0;
            keys[count++] = c;
        }
    return count;
}

bool supn_heading_jumps(const supn_cellgrid *grid, const supn_heading *heading) {
    size_t count = 0;
    for (size_t c = 0; c < heading->width; c++) {
        const size_t position = heading->position + c;
        double step = NAN;
        for (size_t seen = 0, row = heading->body; seen < STEPS_SEEN; seen++) {
            const size_t next = supn_cellgrid_next_numeric(grid, row + 1);
            if (next == grid->count)
                break;
            step = fmax(step, fabs(supn_cellgrid_value(grid, next, position) -
                                   supn_cellgrid_value(grid, row, position)));
            row = next;
        }
        count += fabs(supn_heading_levels(grid, heading)[c] -
                      supn_cellgrid_value(grid, heading->body, position)) > JUMP * step;
    }
    return 3 * count >= 2 * heading->width;
}

/* Whether the corner could not be the first of the keys below it. */
static bool corner_is_odd(const supn_cellgrid *grid, const supn_heading *heading) {
    const size_t second = supn_cellgrid_next_numeric(grid, heading->body + 1);
    if (second == grid->count)
        return false;
    const double first = supn_cellgrid_value(grid, heading->body, heading->position - 1);
    const double corner = supn_cellgrid_value(grid, heading->row, heading->at - 1);
    const double steps =
        (first - corner) / (supn_cellgrid_value(grid, second, heading->position - 1) - first);
    return steps <= 0 || steps > JUMP;
}

static bool is_round(double value) {
    const double digits = value * pow(10, 2 - floor(log10(fabs(value))));
    return value == 0 || fabs(digits - round(digits)) < 1e-9;
}

bool supn_heading_looks_chosen(const supn_cellgrid *grid, const supn_heading *heading) {
    const double *x = supn_heading_levels(grid, heading), tolerance = 1e-3;
    bool even = true, geometric = true;
    size_t round_levels = 0, round_values = 0;
    for (size_t c = 0; c < heading->period; c++) {
        round_levels += is_round(x[c]);
        round_values += is_round(supn_cellgrid_value(grid, heading->body, heading->position + c));
        even &= c < 2 || fabs((x[c] - x[c - 1]) / (x[1] - x[0]) - 1) < tolerance;
        geometric &= c < 2 || fabs(x[c] / x[c - 1] / (x[1] / x[0]) - 1) < tolerance;
    }
    return even || geometric ||
           (round_levels == heading->period && 2 * round_values < round_levels);
}

bool supn_heading_stands_out(const supn_cellgrid *grid, const supn_heading *heading) {
    const bool chosen = supn_heading_looks_chosen(grid, heading),
               odd = corner_is_odd(grid, heading);
    const bool blank = supn_cellgrid_value(grid, heading->row, heading->at - 1) == 0;
    return supn_heading_jumps(grid, heading)
               ? chosen || odd
               : chosen && odd && (blank || heading->width > LEAST_LEVELS);
}

/* Counts the steps down the first block that go against the order of its keys. The slowest key is
   the first, or with `reversed` the last. */
static size_t count_disorder(const supn_cellgrid *grid, const supn_heading *heading, size_t end,
                             bool reversed, size_t *steps) {
    size_t keys[SUPN_MATRIX_MAX_KEYS], rises[SUPN_MATRIX_MAX_KEYS] = {0};
    size_t falls[SUPN_MATRIX_MAX_KEYS] = {0}, disorder = 0;
    const size_t count = supn_heading_keys(grid, heading, keys);
    double last[SUPN_MATRIX_MAX_KEYS];
    for (size_t k = 0; k < count; k++)
        last[k] = supn_cellgrid_value(grid, heading->body, keys[k]);
    *steps = 0;
    for (size_t row = heading->body;
         count && (row = supn_cellgrid_next_numeric(grid, row + 1)) < end;) {
        if (isnan(supn_cellgrid_value(grid, row, keys[count - 1])))
            continue;
        bool moved = false;
        for (size_t i = 0; i < count; i++) {
            const size_t k = reversed ? count - 1 - i : i;
            const double key = supn_cellgrid_value(grid, row, keys[k]);
            rises[k] += !moved && key > last[k];
            falls[k] += !moved && key < last[k];
            moved |= fabs(key - last[k]) > 0;
            last[k] = isnan(key) ? last[k] : key;
        }
        disorder += !moved;
        ++*steps;
    }
    for (size_t k = 0; k < count; k++)
        disorder += rises[k] < falls[k] ? rises[k] : falls[k];
    return disorder;
}

/* Whether the keys are an axis, or several that form a grid. A few may be out of order under a row
   that is plainly a heading. */
static bool keys_are_axes(const supn_cellgrid *grid, const supn_heading *heading) {
    size_t keys[SUPN_MATRIX_MAX_KEYS], steps;
    const size_t count = supn_heading_keys(grid, heading, keys);
    const size_t end = supn_headed_block_end(grid, heading, &(supn_heading){0});
    const size_t second = supn_cellgrid_next_numeric(grid, heading->body + 1);
    if (count == 0 || second >= end)
        return false;
    size_t changed = 0;
    for (size_t k = 0; k < count; k++)
        changed += fabs(supn_cellgrid_value(grid, second, keys[k]) -
                        supn_cellgrid_value(grid, heading->body, keys[k])) > 0;
    const size_t forwards = count_disorder(grid, heading, end, false, &steps);
    const size_t backwards = count_disorder(grid, heading, end, true, &steps);
    const size_t disorder = forwards < backwards ? forwards : backwards;
    return (count == 1 || changed == 1) && disorder <= (heading->numeric_corner ? 0 : steps / 10);
}

/* Whether a header above the row gives each column of values a name of its own. */
static bool is_under_names(const supn_cellgrid *grid, const supn_heading *heading) {
    supn_reader *reader = grid->reader;
    const supn_header header = reader->layout.header;
    if (header.line >= heading->row)
        return false;
    supn_header_split(&reader->preview, header);
    const supn_cells *cells = &reader->preview.cells;
    for (size_t c = heading->position; c < heading->position + heading->width; c++) {
        const supn_cell name = cells->at[c], left = cells->at[c - 1];
        if (c >= cells->filled || !name.length ||
            (name.length == left.length && memcmp(name.text, left.text, name.length) == 0))
            return false;
    }
    /* Between blanks, a title may have as many words by chance, but not above an empty corner. */
    return reader->layout.separator != SUPN_BLANKS || heading->numeric_corner;
}

/* Whether the user chose columns as those of an ordinary table: the keys as the only inputs, or an
   output by a level or a number that the matrix's three columns do not have. */
static bool is_chosen_as_columns(const supn_reading *reading, size_t keys) {
    size_t inputs = 1;
    for (const char *at = reading->inputs; at && *at; at++)
        inputs += *at == ',' || *at == '-';
    if (reading->inputs && inputs <= keys)
        return true;
    for (const char *at = reading->outputs; at && *at;) {
        const supn_cell word = {.text = at, .length = strcspn(at, ",-")};
        double number;
        supn_cell_parse(word, '.', &number);
        if (number > (double)keys + 2 || number > floor(number))
            return true;
        at += word.length + (at[word.length] != '\0');
    }
    return false;
}

typedef enum verdict { NO_MATRIX, DOUBTFUL, MATRIX } verdict;

static verdict judge_numbers(const supn_cellgrid *grid, const supn_heading *heading) {
    if (!keys_are_axes(grid, heading))
        return NO_MATRIX;
    if (heading->width < LEAST_LEVELS)
        return supn_heading_jumps(grid, heading) && corner_is_odd(grid, heading) &&
                       !is_under_names(grid, heading)
                   ? DOUBTFUL
                   : NO_MATRIX;
    supn_heading next;
    supn_headed_block_end(grid, heading, &next);
    if (supn_heading_stands_out(grid, heading) || next.row != SUPN_NO_ROW)
        return is_under_names(grid, heading) && next.row == SUPN_NO_ROW ? DOUBTFUL : MATRIX;
    const bool hinted = supn_heading_jumps(grid, heading) || corner_is_odd(grid, heading) ||
                        (heading->width > LEAST_LEVELS && supn_heading_looks_chosen(grid, heading));
    return hinted && !is_under_names(grid, heading) ? DOUBTFUL : NO_MATRIX;
}

static verdict judge_labels(const supn_cellgrid *grid, const supn_heading *heading) {
    const supn_cellgrid_row *top = &grid->rows[heading->row];
    const double *levels = supn_heading_levels(grid, heading);
    const bool counting = supn_is_counting(levels, heading->width);
    const bool names = top->spelling == SUPN_SPELLING_NAMES;
    if ((counting && (names || top->comment)) || is_under_names(grid, heading) ||
        (heading->width < LEAST_LEVELS && (heading->at == 0 || names || top->comment)))
        return NO_MATRIX;
    if (heading->at == 0 && top->cells >= grid->rows[heading->body].cells &&
        !supn_heading_jumps(grid, heading))
        return NO_MATRIX; /* a row whose last cell is missing */
    if (!keys_are_axes(grid, heading))
        return top->comment || names || heading->at == 0 ? NO_MATRIX : DOUBTFUL;
    /* pandas numbers columns and rows from 0 where they have no labels. */
    const bool indexed =
        supn_cell_is_one_of(supn_cellgrid_word(grid, heading->row, 0),
                            "id|index|run|case|sample") ||
        (counting && levels[0] == 0 && supn_cellgrid_value(grid, heading->body, 0) == 0 &&
         supn_cellgrid_value(grid, supn_cellgrid_next_numeric(grid, heading->body + 1), 0) == 1 &&
         !top->labelled);
    const bool overhung = grid->rows[heading->body].end > heading->position + heading->width;
    if (names || indexed || overhung || (heading->width < LEAST_LEVELS && top->labelled))
        return DOUBTFUL;
    /* A comment, or a line that does not line up, may be any list of numbers. */
    const bool loose = top->comment || heading->at != heading->position;
    if (loose && (top->comment || heading->width < MANY_LEVELS) &&
        !supn_cellgrid_is_surface(grid, heading->body, heading->position, heading->width))
        return DOUBTFUL;
    return MATRIX;
}

static verdict judge(const supn_cellgrid *grid, const supn_heading *heading) {
    size_t keys[SUPN_MATRIX_MAX_KEYS];
    const size_t count = supn_heading_keys(grid, heading, keys);
    const supn_reading *reading = grid->reader->reading;
    if (reading->matrix > 0)
        return count == (size_t)reading->matrix ? MATRIX : NO_MATRIX;
    if (heading->numeric_corner && grid->rows[heading->row].spelling != SUPN_SPELLING_PLAIN)
        return NO_MATRIX; /* the first column is named as the others are */
    if (!supn_is_monotone(supn_heading_levels(grid, heading), heading->period))
        return NO_MATRIX;
    const verdict v =
        heading->numeric_corner ? judge_numbers(grid, heading) : judge_labels(grid, heading);
    const size_t end = supn_headed_block_end(grid, heading, &(supn_heading){0});
    const bool alone = supn_cellgrid_next_numeric(grid, end) == grid->count;
    return v == MATRIX && alone && heading->period == heading->width &&
                   is_chosen_as_columns(reading, count)
               ? DOUBTFUL
               : v;
}

/* Whether a row without a header above it has a corner and then numbers, like an axis with a flaw.
 */
static bool has_corner(const supn_cellgrid *grid, size_t row) {
    const supn_cellgrid_row *top = &grid->rows[row];
    const supn_layout *layout = &grid->reader->layout;
    return !top->comment && top->spelling == SUPN_SPELLING_PLAIN && top->numbers >= LEAST_LEVELS &&
           top->filled == layout->columns && layout->header.line >= row &&
           isnan(supn_cellgrid_value(grid, row, 0)) && (layout->numeric[0] || !top->labelled);
}

static bool try_row(const supn_cellgrid *grid, size_t row, supn_heading *heading,
                    supn_doubt *doubt) {
    const int keys = grid->reader->reading->matrix;
    const verdict v = supn_heading_find(grid, row, keys > 0 ? (size_t)keys : 0, heading)
                          ? judge(grid, heading)
                          : NO_MATRIX;
    if (v != MATRIX && !doubt->text && (v == DOUBTFUL || has_corner(grid, row)))
        *doubt = (supn_doubt){grid->rows[row].line,
                              "it looks like a matrix with an axis in this row; --matrix N reads "
                              "it as a grid whose first N columns are axes too"};
    return v == MATRIX;
}

bool supn_heading_detect(const supn_cellgrid *grid, supn_heading *heading, supn_doubt *doubt) {
    const supn_layout *layout = &grid->reader->layout;
    size_t usual = 0, tried = 0; /* numbers in a row */
    for (size_t c = 0; c < layout->columns; c++)
        usual += layout->numeric[c];
    for (size_t row = supn_cellgrid_next_numeric(grid, 0); row < grid->count && tried < MOST_TRIED;
         row = supn_cellgrid_next_numeric(grid, row + 1)) {
        const supn_cellgrid_row *candidate = &grid->rows[row];
        if (2 * (size_t)candidate->numbers < usual)
            continue;
        const bool full = candidate->numbers >= usual;
        const bool commented = row && grid->rows[row - 1].comment && full &&
                               grid->rows[row - 1].numbers < candidate->numbers;
        if ((commented && try_row(grid, row - 1, heading, doubt)) ||
            try_row(grid, row, heading, doubt))
            return true;
        tried = full ? MOST_TRIED : tried + 1;
    }
    return false;
}
