#include "readers/cell.h"

#include <string.h>

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

/* Whether a comment starts here. A spreadsheet's #N/A or #DIV/0! is a cell, and not a comment. */
static bool starts_comment(const char *at) {
    if (*at != '#')
        return *at == '!' || *at == '%' || (at[0] == '/' && at[1] == '/');
    return supn_cell_classify((supn_cell){.text = at, .length = strcspn(at, " \t,;|")}) !=
           SUPN_CELL_MISSING;
}

const char *supn_comment_text(const char *line) {
    line += strspn(line, " \t");
    return starts_comment(line) ? line + strspn(line, *line == '/' ? "/" : "#!%") : NULL;
}

/* Where the row ends: at a comment after a number, but not at the unit in "5 %". */
static const char *row_end(const char *line) {
    const char *at = line;
    for (; *(at += strcspn(at, "#!%\"")); at++) {
        if (*at == '"') {
            const char *closing = strchr(at + 1, '"');
            at = closing ? closing : at;
            continue;
        }
        const char *before = at;
        while (before > line && is_blank(before[-1]))
            before--;
        if (before > line && before < at && (supn_is_digit(before[-1]) || before[-1] == '.') &&
            starts_comment(at) && (*at != '%' || supn_is_letter(at[1 + strspn(at + 1, "% ")])))
            return before;
    }
    return at;
}

static bool separates(const char *at, char separator) {
    if (separator == SUPN_GAPS)
        return *at == '\t' || (*at == ' ' && is_blank(at[1]));
    return *at == separator || (separator == SUPN_BLANKS && *at == '\t');
}

static const char *skip_blanks(const char *at, const char *end, char separator) {
    while (at < end && (*at == ' ' || (*at == '\t' && separator != '\t')))
        at++;
    return at;
}

/* The quote that closes the one at `at` and ends the cell, or NULL. */
static const char *closing_quote(const char *at, const char *end, char separator) {
    const char quote = *at++;
    for (; (at = memchr(at, quote, (size_t)(end - at))); at += 2) {
        if (at + 1 < end && at[1] == quote)
            continue;
        const char *next = skip_blanks(at + 1, end, separator);
        return next == end || separates(at + 1, separator) || *next == separator ? at : NULL;
    }
    return NULL;
}

/* Fixed-width Fortran output leaves no blank before a minus sign: 1.0E+00-2.0E+00. */
static bool abuts_number(const char *cell, const char *at) {
    return at - cell >= 6 && supn_is_digit(at[-1]) && supn_is_digit(at[-2]) &&
           (at[-3] == '+' || at[-3] == '-') && strchr("EeDd", at[-4]);
}

static const char *value_end(const char *cell, const char *end, char separator) {
    if (separator != SUPN_BLANKS) {
        const char *at = memchr(cell, separator, (size_t)(end - cell));
        return at ? at : end;
    }
    const char *at = cell;
    while (at < end && !is_blank(*at) && !(*at == '-' && abuts_number(cell, at)))
        at++;
    return at;
}

static const char *name_end(const char *at, const char *end, char separator) {
    for (; at < end; at++) {
        const bool before_units =
            separator == SUPN_BLANKS && *at == ' ' && (at[1] == '(' || at[1] == '[');
        if (separates(at, separator) && !before_units)
            break;
        if (*at == '(' || *at == '[') {
            const char *closing = at + 1 + strcspn(at + 1, "()[]");
            at = *closing == ')' || *closing == ']' ? closing : at;
        }
    }
    return at;
}

static void split(const char *at, const char *end, char separator, bool names, supn_cells *cells) {
    const bool runs = separator == SUPN_BLANKS || separator == SUPN_GAPS;
    cells->count = cells->filled = 0;
    while (cells->count < SUPN_LENGTH(cells->at)) {
        at = skip_blanks(at, end, separator);
        if (runs && at == end)
            return;
        const char *closing =
            at < end && (*at == '"' || *at == '\'') ? closing_quote(at, end, separator) : NULL;
        const char quote = closing ? *closing : '\0';
        const char *first, *last;
        if (closing) {
            first = skip_blanks(at + 1, closing, separator);
            last = closing;
            at = skip_blanks(closing + 1, end, separator);
        } else {
            first = at;
            last = at = names ? name_end(at, end, separator) : value_end(at, end, separator);
        }
        while (last > first && is_blank(last[-1]))
            last--;
        cells->at[cells->count++] = (supn_cell){first, (size_t)(last - first), quote, false};
        if (last > first)
            cells->filled = cells->count;
        if (at == end)
            return;
        at += !runs;
    }
}

static void split_sheet(const char *at, supn_cells *cells) {
    cells->count = cells->filled = 0;
    do {
        const bool typed = *at == ' ';
        const supn_cell cell = {at + typed, strcspn(at + typed, "\t"), 0, typed};
        cells->at[cells->count++] = cell;
        if (cell.length)
            cells->filled = cells->count;
        at = cell.text + cell.length;
    } while (*at++ && cells->count < SUPN_LENGTH(cells->at));
}

void supn_cells_split_row(const char *line, char separator, supn_cells *cells) {
    if (separator == SUPN_SHEET)
        split_sheet(line, cells);
    else
        split(line, row_end(line), separator, false, cells);
}

void supn_cells_split_names(const char *line, char separator, supn_cells *cells) {
    if (separator == SUPN_SHEET)
        split_sheet(line, cells);
    else
        split(line, line + strlen(line), separator, true, cells);
}

int supn_excerpt(const char *text, size_t length) {
    enum { QUOTED_BYTES = 40 };
    if (length <= QUOTED_BYTES)
        return (int)length;
    int kept = QUOTED_BYTES;
    while (kept && (text[kept] & 0xc0) == 0x80)
        kept--;
    return kept;
}
