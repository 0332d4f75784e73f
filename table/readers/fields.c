/* A minus sign shows where one number ends and the next begins, as in "5.80000-100.20000". Without
   one, only the rows in which the same fields stand apart can show it. */
#include "readers/fields.h"

#include <stdlib.h>
#include <string.h>

static bool is_value(const char *text, size_t length) {
    for (; length && *text == ' '; length--)
        text++;
    return length && !memchr(text, ' ', length) &&
           supn_cell_classify((supn_cell){.text = text, .length = length}) != SUPN_CELL_TEXT;
}

/* The bit for the count of digits that end at `at`, in a text that begins at `start`. */
static uint64_t decimals_bit(const char *start, const char *at) {
    unsigned digits = 0;
    for (; at > start && supn_is_digit(at[-1]); at--)
        digits++;
    return (uint64_t)1 << digits % 64;
}

/* Whether the sign at `at`, within a cell, begins another number. */
static bool begins_number(const supn_fields *fields, const char *line, const char *at) {
    if (*at != '-' || !(supn_is_digit(at[-1]) || at[-1] == '.' || at[-1] == '*'))
        return false;
    const size_t digits = strspn(at + 1, "0123456789");
    const bool exponent =
        digits == 3 && (at[1] == '0' || fields->exponents & decimals_bit(line, at));
    return at[1 + digits] == '.' || (digits && !exponent);
}

/* Finds where the line's cells end if they are cut at minus signs, and gives their count. Only a
   cell with a decimal point is cut, so that a date stays whole. */
static size_t cut_at_signs(supn_fields *fields, const char *line, const supn_cells *cells) {
    size_t count = 0;
    for (const supn_cell *cell = cells->at; cell < cells->at + cells->count; cell++) {
        const size_t before = count;
        const char *from = cell->text, *end = from + cell->length;
        bool numbers = memchr(from, '.', cell->length);
        for (const char *at = from + 1; numbers && at < end; at++)
            if (begins_number(fields, line, at) && count < SUPN_TABLE_MAX_COLUMNS) {
                numbers = is_value(from, (size_t)(at - from));
                fields->cuts[count++] = (size_t)(at - line);
                from = at;
            }
        if (count > before && !(numbers && is_value(from, (size_t)(end - from))))
            count = before;
        if (count >= SUPN_TABLE_MAX_COLUMNS)
            return 0;
        fields->cuts[count++] = (size_t)(end - line) + (cell->quote != 0);
    }
    return count;
}

/* Whether every field that the known ends cut from the line holds one number, or one word that they
   leave whole. */
static bool fits_ends(const supn_fields *fields, const char *line) {
    if (!fields->aligned || strlen(line) != fields->ends[fields->count - 1])
        return false;
    for (size_t i = 0, from = 0; i < fields->count; from = fields->ends[i++]) {
        const size_t end = fields->ends[i];
        const bool apart = (from == 0 || line[from] == ' ') && (line[end] == ' ' || !line[end]);
        if (line[end - 1] == ' ' || (!apart && !is_value(line + from, end - from)))
            return false;
    }
    return true;
}

const char *supn_fields_part(supn_fields *fields, const char *line, const supn_cells *cells) {
    if (cells->count >= fields->count || strpbrk(line, "\t,;|"))
        return NULL;
    const size_t *ends = cut_at_signs(fields, line, cells) == fields->count ? fields->cuts
                         : fits_ends(fields, line)                          ? fields->ends
                                                                            : NULL;
    if (!ends)
        return NULL;
    fields->parted.length = 0;
    for (size_t i = 0, from = 0; i < fields->count; from = ends[i++]) {
        supn_text_append(&fields->parted, " ", i > 0);
        supn_text_append(&fields->parted, line + from, ends[i] - from);
    }
    return fields->parted.failed ? NULL : fields->parted.data;
}

/* Splits a line that may be a row of such fields: it has no separator, and more digits than
   letters. */
static const supn_cells *split_candidate(supn_preview *preview, size_t i) {
    const char *text = preview->lines[i].text;
    long balance = 0;
    for (const char *at = text; *at; at++)
        balance += supn_is_digit(*at) - supn_is_letter(*at);
    if (balance <= 0 || strpbrk(text, "\t,;|") || supn_comment_text(text))
        return NULL;
    supn_cells_split_row(text, SUPN_BLANKS, &preview->cells);
    return &preview->cells;
}

static uint64_t find_exponents(const char *text) {
    uint64_t bits = 0;
    for (const char *at = text; *at && (at = strpbrk(at + 1, "EeDd"));)
        if ((supn_is_digit(at[-1]) || at[-1] == '.') && at[1] && strchr("+-0123456789", at[1]))
            bits |= decimals_bit(text, at);
    return bits;
}

/* Boyer and Moore's vote, which finds the value that more than half of a stream has, if any does.
 */
typedef struct vote {
    size_t value, lead;
} vote;

static void cast(vote *v, size_t value) {
    v->value = v->lead ? v->value : value;
    v->lead = v->value == value ? v->lead + 1 : v->lead - 1;
}

/* Of equally long rows, the one with the most fields shows them all. Otherwise the usual count
   holds. */
static void measure(supn_preview *preview, supn_fields *fields) {
    vote length = {0}, count = {0};
    size_t rows = 0, equal = 0, most_apart = 0;
    for (size_t i = 0; i < preview->count; i++)
        if (split_candidate(preview, i)) {
            cast(&length, preview->lines[i].length);
            fields->exponents |= find_exponents(preview->lines[i].text);
        }
    for (size_t i = 0; i < preview->count; i++) {
        const supn_cells *cells = split_candidate(preview, i);
        if (!cells)
            continue;
        const size_t cuts = cut_at_signs(fields, preview->lines[i].text, cells);
        cast(&count, cuts);
        rows++;
        most_apart = cells->count > most_apart ? cells->count : most_apart;
        equal += preview->lines[i].length == length.value;
        if (preview->lines[i].length == length.value && cuts > fields->count) {
            fields->count = cuts;
            memcpy(fields->ends, fields->cuts, cuts * sizeof *fields->ends);
        }
    }
    fields->aligned =
        fields->count && (fields->count <= most_apart || fields->count == count.value);
    size_t fitting = 0;
    for (size_t i = 0; i < preview->count; i++)
        fitting += fits_ends(fields, preview->lines[i].text);
    /* Short numbers of varying width could line up by chance in a few rows, but not in most. */
    fields->aligned = fitting > 1 && 2 * fitting > rows && 10 * fitting >= 9 * equal;
    if (!fields->aligned)
        fields->count = count.value;
}

/* The count of names in the line above line i, or 0. */
static size_t count_names_above(supn_preview *preview, size_t i) {
    while (i && split_candidate(preview, i - 1))
        i--;
    if (i == 0)
        return 0;
    supn_header_split(preview, (supn_header){.line = i - 1, .separator = SUPN_BLANKS});
    return preview->cells.filled;
}

supn_status supn_fields_find(supn_preview *preview, supn_fields *fields, supn_error *error) {
    measure(preview, fields);
    size_t first = SUPN_NO_LINE, unparted = 0;
    bool borne_out = false; /* by a row whose fields all stand apart */
    for (size_t i = 0; i < preview->count; i++) {
        const supn_cells *cells = split_candidate(preview, i);
        borne_out |= cells && cells->count == fields->count;
        if (cells && first == SUPN_NO_LINE &&
            supn_fields_part(fields, preview->lines[i].text, cells)) {
            first = i;
            unparted = cells->count;
        }
    }
    if (first != SUPN_NO_LINE && !borne_out) {
        const size_t names = count_names_above(preview, first);
        if (names == unparted)
            fields->count = 0; /* such cells are ranges, or have exponents */
        else if (names != fields->count)
            fields->doubtful_line = preview->lines[first].number;
    }
    for (size_t i = first; i < preview->count; i++) {
        supn_line *line = &preview->lines[i];
        const supn_cells *cells = split_candidate(preview, i);
        const char *parted = cells ? supn_fields_part(fields, line->text, cells) : NULL;
        if (!parted)
            continue;
        char *copy = strdup(parted);
        if (!copy)
            return SUPN_FAIL_MEMORY(error);
        free(line->text);
        line->text = copy;
        line->length = strlen(copy);
    }
    return fields->parted.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}
