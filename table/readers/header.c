/* Finding the header: the line above the rows that names the columns. A title, a line of units or a
   remark must not be taken for it. */
#include "readers/layout.h"

#include <string.h>

/* A header is looked for this many lines above the rows, or further if it has the rows' own
   separator. */
enum { REACH = 4 };

void supn_header_split(supn_preview *preview, supn_header header) {
    const char *line = preview->lines[header.line].text, *comment = supn_comment_text(line);
    supn_cells_split_names(comment ? comment : line, header.separator, &preview->cells);
}

static bool holds_any(supn_cell cell, const char *characters) {
    for (size_t i = 0; i < cell.length; i++)
        if (strchr(characters, cell.text[i]))
            return true;
    return false;
}

bool supn_header_is_unit(supn_cell cell) {
    static const char units[] = "-|1|%|m|mm|cm|km|um|nm|ft|in|s|ms|sec|min|hr|hz|khz|rpm|kg|lb|lbf|"
                                "lbm|kn|pa|kpa|mpa|gpa|bar|atm|psi|psia|k|degc|degf|deg|rad|kj|ev|"
                                "kev|kw|mw|mv|ma|db|mol|ppm|none|unit|units|dimensionless";
    return cell.length == 0 || strchr("([", *cell.text) || supn_cell_is_one_of(cell, units) ||
           holds_any(cell, "/^\xb0");
}

static double fraction_of_units(const supn_cells *cells) {
    size_t units = 0;
    for (size_t i = 0; i < cells->filled; i++)
        units += supn_header_is_unit(cells->at[i]);
    return (double)units / (double)cells->filled;
}

static bool is_prose(const supn_cells *cells) {
    for (size_t i = 0; i < cells->filled; i++)
        if (supn_cell_is_one_of(cells->at[i], "the|of|by|from|for|with|and|this|are|created|"
                                              "generated|written|exported|table|results"))
            return true;
    return false;
}

/* Whether the cells from `first` on are words, rather than numbers or a ruled line. */
static bool are_names(const supn_cells *cells, size_t first, bool strict) {
    size_t words = 0, numbers = 0, others = 0;
    bool word_first = false;
    for (size_t i = first; i < cells->filled; i++) {
        const supn_cell cell = cells->at[i];
        bool letters = false;
        for (size_t k = 0; k < cell.length; k++)
            letters |= supn_is_letter(cell.text[k]);
        if (cell.length == 1 && *cell.text == '=' && i + 1 < cells->filled)
            return false; /* "T = 300" */
        if (supn_cell_classify(cell) == SUPN_CELL_NUMBER)
            numbers++;
        else if (letters && !supn_cell_is_one_of(cell, "nan|-nan|inf|-inf|null|n/a|#n/a"))
            word_first |= words++ == 0 && i == first;
        else
            others += cell.length > 1;
    }
    return strict ? words > 0 && numbers + others == 0 : words > numbers || word_first;
}

/* Finds how the names in preview->cells line up with the columns. */
static bool align(const supn_preview *preview, const supn_layout *layout, bool loose, int *shift) {
    const supn_cells *cells = &preview->cells;
    if (cells->filled == 0)
        return false;
    const bool labelled = *preview->lines[layout->first_row].text == '"';
    const supn_cell first = cells->at[0];
    *shift = 0;
    if (loose && first.length && first.text[first.length - 1] == ':') /* "Data:  y  x" */
        *shift = -1;
    else if (cells->count + 1 == layout->columns && first.quote && labelled)
        *shift = 1; /* R leaves out the name of its row labels */
    const size_t named = cells->filled + (size_t)*shift, count = cells->count + (size_t)*shift;
    return count >= layout->columns && named <= layout->width && 2 * named > layout->columns;
}

/* Rates a line as a header: 0 if it cannot be one, and higher the more surely it is. */
static int rate(supn_preview *preview, const supn_layout *layout, size_t line,
                supn_header *header) {
    const char separators[] = {layout->separator, SUPN_GAPS, ',', ';', SUPN_BLANKS};
    const bool comment = supn_comment_text(preview->lines[line].text);
    for (size_t i = layout->separator == SUPN_BLANKS; i < sizeof separators; i++) {
        *header = (supn_header){line, SUPN_NO_LINE, separators[i], 0};
        const bool own = i == 0, by_words = separators[i] == SUPN_BLANKS;
        if (!own && (layout->first_row - line > REACH || layout->separator == SUPN_SHEET))
            return 0;
        supn_header_split(preview, *header);
        if (!align(preview, layout, !own, &header->shift) ||
            !are_names(&preview->cells, header->shift < 0, comment) ||
            (by_words && is_prose(&preview->cells)))
            continue;
        if (supn_layout_tally(layout, &preview->cells).numbers)
            return 1; /* it may be a row with a flaw */
        if (layout->columns == 1 && holds_any(preview->cells.at[0], " "))
            return 1; /* any title fits a single column */
        const bool like_rows = own || layout->separator == SUPN_BLANKS;
        return 2 + !comment + 2 * like_rows;
    }
    return 0;
}

/* pandas names unnamed columns 0, 1, 2, ... after a blank for its index. */
static bool counts_columns(const supn_cells *cells) {
    for (size_t i = 1; i < cells->count; i++) {
        double value;
        supn_cell_parse(cells->at[i], '.', &value);
        if (value != (double)(i - 1) || cells->at[i].length > 5)
            return false;
    }
    return cells->count > 2 && cells->at[0].length == 0;
}

supn_header supn_header_find(supn_preview *preview, const supn_layout *layout) {
    supn_header best = {SUPN_NO_LINE, SUPN_NO_LINE, 0, 0}, header;
    int best_rating = 0;
    double best_units = 0;
    for (size_t line = layout->first_row; line-- > 0;) {
        const int rating = rate(preview, layout, line, &header);
        if (rating == 0)
            continue;
        const bool adjacent = line + 1 == best.line;
        const double units = fraction_of_units(&preview->cells);
        const bool above_units = adjacent && rating > 1 && best_units >= 0.5 && units < best_units;
        if (rating > best_rating || above_units) {
            header.rival = above_units && best_units < 1 ? best.line : SUPN_NO_LINE;
            best = header;
            best_rating = rating;
            best_units = units;
        } else if (adjacent && rating == best_rating &&
                   !supn_comment_text(preview->lines[line].text)) {
            best.rival = line;
        }
    }
    if (best_rating == 0 && layout->first_row == 0) {
        header = (supn_header){0, SUPN_NO_LINE, layout->separator, 0};
        supn_header_split(preview, header);
        if (counts_columns(&preview->cells))
            return header;
    }
    return best;
}
