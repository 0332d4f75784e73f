/* Finding the layout of a text table. Each separator is tried on the preview, and the winner is the
   one that puts the most digits into numbers on lines of equal width. A wrong separator tears
   numbers apart or leaves them stuck together. */
#include "readers/layout.h"

#include <stdlib.h>
#include <string.h>

typedef struct detector {
    supn_preview *preview;
    supn_layout trial;
    bool given;                                /* the separator is the only one to try */
    size_t digits[SUPN_TABLE_MAX_COLUMNS + 2]; /* by the width of the line */
    long balance[SUPN_TABLE_MAX_COLUMNS + 1];  /* by column: numbers less texts */
} detector;

/* Splits a line of the preview into cells. Gives NULL for a comment. */
static const supn_cells *split(supn_preview *preview, size_t line, char separator) {
    if (supn_comment_text(preview->lines[line].text))
        return NULL;
    supn_cells_split_row(preview->lines[line].text, separator, &preview->cells);
    return &preview->cells;
}

supn_tally supn_layout_tally(const supn_layout *layout, const supn_cells *cells) {
    supn_tally tally = {.fits =
                            cells->count >= layout->columns && cells->filled <= layout->columns};
    for (size_t c = 0; c < cells->filled; c++) {
        const supn_cell_kind kind = supn_cell_classify(cells->at[c]);
        tally.numbers += kind == SUPN_CELL_NUMBER;
        tally.texts += kind == SUPN_CELL_TEXT && layout->numeric[c];
        tally.words += kind == SUPN_CELL_TEXT;
    }
    return tally;
}

bool supn_layout_is_assignment(const supn_layout *layout, const supn_cells *cells) {
    if (!cells->filled || !layout->numeric[0] || !supn_is_letter(*cells->at[0].text))
        return false;
    for (size_t c = 0; c < cells->filled; c++)
        if (layout->numeric[c] && memchr(cells->at[c].text, '=', cells->at[c].length))
            return true;
    return false;
}

/* A label's digits count too, so that nothing is gained by cutting "run 1" or "50 Hz" in two. */
static size_t count_digits(const supn_cells *cells) {
    size_t in_numbers = 0, in_labels = 0;
    for (const supn_cell *cell = cells->at; cell < cells->at + cells->filled; cell++) {
        size_t digits = 0;
        for (size_t i = 0; i < cell->length; i++)
            digits += supn_is_digit(cell->text[i]);
        if (digits && (supn_is_letter(*cell->text) || supn_cell_has_units(*cell)))
            in_labels += digits;
        else if (digits && supn_cell_classify(*cell) == SUPN_CELL_NUMBER)
            in_numbers += digits;
    }
    return in_numbers ? in_numbers + in_labels : 0;
}

/* Chooses how many cells a row has, and gives the count of digits on the lines of that width. */
static size_t choose_width(detector *d) {
    supn_layout *layout = &d->trial;
    memset(d->digits, 0, sizeof d->digits);
    for (size_t line = 0; line < d->preview->count; line++) {
        const supn_cells *cells = split(d->preview, line, layout->separator);
        if (!cells || (cells->count == 1 && layout->separator != SUPN_BLANKS && !d->given))
            continue;
        d->digits[cells->count] += count_digits(cells);
        if (d->digits[cells->count] > d->digits[layout->width])
            layout->width = cells->count;
    }
    return d->digits[layout->width];
}

static void profile_columns(detector *d) {
    supn_layout *layout = &d->trial;
    memset(d->balance, 0, sizeof d->balance);
    for (size_t line = 0; line < d->preview->count; line++) {
        const supn_cells *cells = split(d->preview, line, layout->separator);
        if (!cells || cells->count != layout->width || count_digits(cells) == 0)
            continue;
        layout->columns = cells->filled > layout->columns ? cells->filled : layout->columns;
        for (size_t c = 0; c < cells->filled; c++) {
            const supn_cell_kind kind = supn_cell_classify(cells->at[c]);
            d->balance[c] += (kind == SUPN_CELL_NUMBER) - (kind == SUPN_CELL_TEXT);
            layout->numeric[c] |= kind == SUPN_CELL_NUMBER;
        }
    }
    for (size_t c = 0; c < layout->columns; c++)
        layout->numeric[c] &= d->balance[c] >= 0;
}

static supn_tally tally_line(supn_preview *preview, const supn_layout *layout, size_t line) {
    const supn_cells *cells = split(preview, line, layout->separator);
    return cells ? supn_layout_tally(layout, cells) : (supn_tally){0};
}

/* The first line from `from` on that is beyond doubt a row; failing that, the first with a number.
 */
static size_t find_sure_row(supn_preview *preview, const supn_layout *layout, size_t from) {
    size_t expected = 0, fallback = SUPN_NO_LINE;
    for (size_t c = 0; c < layout->columns; c++)
        expected += layout->numeric[c];
    for (size_t line = from; line < preview->count; line++) {
        const supn_tally tally = tally_line(preview, layout, line);
        if (tally.fits && tally.texts == 0 && 2 * tally.numbers > expected)
            return line;
        if (tally.fits && tally.numbers && fallback == SUPN_NO_LINE)
            fallback = line;
    }
    return fallback;
}

/* Whether the first "row" is rather a line of sizes, with the header under it. */
static bool precedes_header(supn_preview *preview, const supn_layout *layout) {
    const char *text = preview->lines[layout->first_row].text;
    const size_t next = layout->first_row + 1;
    if (text[strspn(text, "0123456789 \t,;")] || next + 1 >= preview->count)
        return false;
    const supn_tally tally = tally_line(preview, layout, next);
    return tally.texts && !tally.numbers && find_sure_row(preview, layout, next) != SUPN_NO_LINE;
}

/* Whether a cell is a dash, as in a ruled line or the unit of a pure number. */
static bool has_dash(const supn_cells *cells) {
    for (size_t c = 0; c < cells->filled; c++)
        if (cells->at[c].length && strspn(cells->at[c].text, "-") >= cells->at[c].length)
            return true;
    return false;
}

static void find_top(supn_preview *preview, supn_layout *layout) {
    layout->first_row = find_sure_row(preview, layout, 0);
    layout->header = supn_header_find(preview, layout);
    if (layout->header.line == SUPN_NO_LINE && precedes_header(preview, layout)) {
        layout->first_row = find_sure_row(preview, layout, layout->first_row + 1);
        layout->header = supn_header_find(preview, layout);
    }
    const bool named = layout->header.line != SUPN_NO_LINE;
    if (named) {
        supn_header_split(preview, layout->header);
        const size_t names = preview->cells.filled + (size_t)layout->header.shift;
        layout->columns = names > layout->columns ? names : layout->columns;
    }
    /* The rows may begin with some that have gaps or flaws. */
    const size_t top = named ? layout->header.line + 1 : 0;
    layout->first_row = top > layout->first_row ? top : layout->first_row;
    for (size_t line = layout->first_row; line-- > top;) {
        if (!split(preview, line, layout->separator))
            continue;
        const supn_tally tally = supn_layout_tally(layout, &preview->cells);
        if (!tally.numbers && has_dash(&preview->cells))
            continue;
        const bool count = preview->cells.filled == 1 && !tally.fits;
        if (tally.texts == 0 ? tally.fits || (named && tally.numbers && !count)
                             : tally.fits && tally.numbers >= tally.texts &&
                                   !supn_layout_is_assignment(layout, &preview->cells))
            layout->first_row = line;
        else if (!named)
            break;
    }
}

/* "1,5" and "0.125" show their decimal mark; "1,234" and "1.234" do not. */
static supn_status choose_decimal(supn_preview *preview, supn_layout *layout, supn_error *error) {
    size_t points = 0, commas = 0, doubtful_line = 0;
    supn_cell doubtful = {0};
    for (size_t line = layout->first_row; line < preview->count; line++) {
        const supn_cells *cells = split(preview, line, layout->separator);
        for (size_t c = 0; cells && cells->count >= layout->columns && c < cells->filled; c++) {
            if (cells->at[c].typed)
                continue;
            double with_point, with_comma;
            const bool point = supn_cell_parse(cells->at[c], '.', &with_point) < SUPN_CELL_MISSING;
            const bool comma = supn_cell_parse(cells->at[c], ',', &with_comma) < SUPN_CELL_MISSING;
            points += point && !comma;
            commas += comma && !point;
            if (point && comma && with_point != with_comma && !doubtful_line) {
                doubtful = cells->at[c];
                doubtful_line = preview->lines[line].number;
            }
        }
    }
    layout->decimal = commas > points ? ',' : '.';
    if (points || commas || !doubtful_line)
        return SUPN_OK;
    const bool has_comma = memchr(doubtful.text, ',', doubtful.length);
    if (layout->separator == ';') {
        layout->decimal = has_comma ? ',' : '.';
        layout->doubtful_line = doubtful_line;
    } else if (has_comma) {
        return SUPN_FAIL_AT(preview->table, doubtful_line, error,
                            "the comma in '%.*s' could mark decimals or thousands; give --decimal "
                            "comma or --decimal point",
                            (int)doubtful.length, doubtful.text);
    }
    return SUPN_OK;
}

/* Between separators that find as many digits, a header decides, above all one that is separated as
   the rows are. */
static size_t rate_header(const supn_layout *layout) {
    if (layout->header.line == SUPN_NO_LINE)
        return 0;
    const char own = layout->header.separator;
    return 1 + (own == layout->separator || (own == SUPN_GAPS && layout->separator == SUPN_BLANKS));
}

supn_status supn_layout_detect(supn_preview *preview, char separator, char decimal,
                               supn_layout *layout, supn_error *error) {
    static const char separators[] = {'\t', ';', ',', '|', SUPN_BLANKS};
    detector *d = malloc(sizeof *d);
    if (!d)
        return SUPN_FAIL_MEMORY(error);
    d->preview = preview;
    d->given = separator;
    size_t best = 0;
    for (size_t i = 0; i < (d->given ? 1 : sizeof separators); i++) {
        d->trial = (supn_layout){.separator = *(d->given ? &separator : &separators[i])};
        const size_t digits = choose_width(d);
        if (digits == 0 || 3 * digits + 2 <= best)
            continue;
        profile_columns(d);
        find_top(preview, &d->trial);
        const size_t score = 3 * digits + rate_header(&d->trial);
        if (score > best) {
            best = score;
            *layout = d->trial;
        }
    }
    free(d);
    if (best == 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: %s", preview->table->origin,
                         preview->count == 0                   ? "the file is empty"
                         : preview->count < SUPN_PREVIEW_LINES ? "no rows of numbers"
                                                               : "no rows of numbers near the top");
    if (layout->width > SUPN_TABLE_MAX_COLUMNS)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: more than %d columns",
                         preview->table->origin, SUPN_TABLE_MAX_COLUMNS);
    layout->decimal = decimal;
    return decimal ? SUPN_OK : choose_decimal(preview, layout, error);
}
