/* Tecplot's ASCII format. A zone with a point on each line passes through and is counted. The
   values of any other zone are gathered, and then handed out a point at a time. */
#include "readers/dialect.h"

#include <stdlib.h>
#include <string.h>

/* A few bytes of repeat counts could otherwise ask for any amount of memory. */
enum { MOST_GATHERED = 1 << 25, FEW_POINTS = 1000 };

/* What follows "word =", or NULL. */
static const char *assigned(supn_cell word) {
    const char *at = word.text + word.length;
    at += strspn(at, " \t");
    return *at == '=' ? at + 1 : NULL;
}

/* A value, and how often it stands: "3*0.5" is three of them. Its length is 0 at the end. */
typedef struct token {
    supn_cell value;
    size_t repeats;
} token;

static token read_token(const char *at) {
    at += strspn(at, " \t,\n");
    token t = {.value = {.text = at}, .repeats = 1};
    const size_t digits = strspn(at, "0123456789");
    if (digits && digits < 10 && *at != '0' && at[digits] == '*') {
        t.repeats = strtoul(at, NULL, 10);
        t.value.text = at += digits + 1;
    }
    /* In fixed widths, a minus sign may touch the last digit of an exponent. */
    for (bool exponent = false; *at && !strchr(" \t,\n", *at); at++) {
        if (*at == '-' && exponent && supn_is_digit(at[-1]))
            break;
        exponent |= supn_is_letter(*at);
    }
    t.value.length = (size_t)(at - t.value.text);
    return t;
}

static token token_after(token t) {
    return read_token(t.value.text + t.value.length);
}

static size_t count_values(const char *line) {
    size_t count = 0;
    for (token t = read_token(line); t.value.length; t = token_after(t))
        count += t.repeats;
    return count;
}

/* Moves past this many values, and gives the last of them. */
static supn_cell advance(const char *values, supn_cursor *cursor, size_t count) {
    token t = {0};
    while (count) {
        t = read_token(values + cursor->at);
        const size_t left = t.repeats - cursor->taken, step = count < left ? count : left;
        count -= step;
        cursor->taken += step;
        if (cursor->taken < t.repeats)
            break;
        cursor->taken = 0;
        cursor->at = (size_t)(t.value.text - values) + t.value.length;
        for (; values[cursor->at] == ' ' || values[cursor->at] == '\n'; cursor->at++)
            cursor->line += values[cursor->at] == '\n';
    }
    return t.value;
}

bool supn_tecplot_next_point(supn_dialect *dialect, supn_line *line) {
    supn_tecplot *tecplot = &dialect->tecplot;
    supn_zone *zone = &tecplot->zone;
    if (!zone->gathered || zone->value_count < zone->points * tecplot->variables ||
        zone->rows == zone->points)
        return false;
    supn_cursor *cursors = tecplot->cursors;
    const bool blocks = zone->packing == 'b';
    for (size_t v = 1; blocks && zone->rows == 0 && v < tecplot->variables; v++) {
        cursors[v] = cursors[v - 1];
        advance(tecplot->values.data, &cursors[v], zone->points);
    }
    *line = (supn_line){.number = cursors->line};
    dialect->line.length = 0;
    for (size_t v = 0; v < tecplot->variables; v++) {
        const supn_cell value = advance(tecplot->values.data, &cursors[blocks ? v : 0], 1);
        supn_text_append(&dialect->line, " ", v > 0);
        supn_text_append(&dialect->line, value.text, value.length);
    }
    line->text = dialect->line.data;
    line->length = dialect->line.length;
    zone->rows++;
    return true;
}

static size_t stated_points(const supn_zone *zone) {
    if (zone->nodes || !(zone->size[0] || zone->size[1] || zone->size[2]))
        return zone->nodes;
    size_t points = 1;
    for (size_t i = 0; i < SUPN_LENGTH(zone->size); i++)
        if (zone->size[i] && __builtin_mul_overflow(points, zone->size[i], &points))
            return SIZE_MAX;
    return points;
}

supn_status supn_tecplot_end_zone(supn_dialect *dialect) {
    const supn_zone *zone = &dialect->tecplot.zone;
    const size_t points = stated_points(zone), values = points * dialect->tecplot.variables;
    if (zone->gathered && zone->value_count < values)
        return SUPN_FAIL_AT(dialect->table, zone->line, dialect->error,
                            "the zone states %zu points, which need %zu values, but %zu of them "
                            "are missing",
                            points, values, values - zone->value_count);
    if (zone->rows < points)
        return SUPN_FAIL_AT(dialect->table, zone->line, dialect->error,
                            "the zone states %zu points and has %zu, so %zu rows are missing; the "
                            "file is cut short, or the count is wrong",
                            points, zone->rows, points - zone->rows);
    if (points && zone->rows > points)
        return supn_table_warn(dialect->table, zone->line, dialect->error,
                               "the zone states %zu points, but has %zu; all are read", points,
                               zone->rows);
    return SUPN_OK;
}

/* Decides by the zone's first line of values how they are to be read. */
static supn_status begin_values(supn_dialect *dialect, const supn_line *line) {
    supn_tecplot *tecplot = &dialect->tecplot;
    supn_zone *zone = &tecplot->zone;
    zone->begun = true;
    zone->points = stated_points(zone);
    tecplot->variables = 0;
    for (size_t i = 0; i < dialect->names.length; i++)
        tecplot->variables += dialect->names.data[i] == '\n';
    if (!zone->points || !tecplot->variables)
        return zone->packing != 'b'
                   ? SUPN_OK
                   : SUPN_FAIL_AT(dialect->table, zone->line, dialect->error,
                                  "a zone of BLOCK packing needs VARIABLES, and a count such as I");
    supn_cells_split_row(line->text, SUPN_BLANKS, dialect->cells); /* in case of decimal commas */
    const bool by_lines = count_values(line->text) == tecplot->variables ||
                          (dialect->cells->count == tecplot->variables &&
                           !strstr(line->text, ", ") && !strchr(line->text, '*'));
    if (!zone->packing && zone->points > 1 && tecplot->variables > 1 && !tecplot->told_packing) {
        tecplot->told_packing = true;
        SUPN_TRY(supn_table_warn(dialect->table, zone->line, dialect->error,
                                 "the zone's packing is not stated, and is taken for %s; if that "
                                 "is wrong, add DATAPACKING=%s",
                                 by_lines ? "POINT" : "BLOCK", by_lines ? "BLOCK" : "POINT"));
    }
    if (!zone->packing)
        zone->packing = by_lines ? 'p' : 'b';
    if (zone->packing == 'p' && by_lines)
        return SUPN_OK;
    const size_t room = MOST_GATHERED / tecplot->variables, rows = dialect->table->row_count;
    if (zone->points > room || rows > room - zone->points)
        return SUPN_FAIL_AT(dialect->table, zone->line, dialect->error,
                            "the zone states %zu points; zones without a line for each point may "
                            "have %d values in all",
                            zone->points, MOST_GATHERED);
    free(tecplot->cursors);
    tecplot->cursors = calloc(tecplot->variables, sizeof *tecplot->cursors);
    if (!tecplot->cursors)
        return SUPN_FAIL_MEMORY(dialect->error);
    zone->gathered = true;
    tecplot->values.length = 0;
    tecplot->cursors->line = tecplot->last_line = line->number;
    return SUPN_OK;
}

static supn_status gather(supn_dialect *dialect, const supn_line *line) {
    supn_tecplot *tecplot = &dialect->tecplot;
    supn_zone *zone = &tecplot->zone;
    for (; tecplot->last_line < line->number; tecplot->last_line++)
        supn_text_puts(&tecplot->values, "\n");
    const char *from = line->text;
    for (token t = read_token(from); t.value.length; t = token_after(t)) {
        if (supn_cell_classify(t.value) == SUPN_CELL_TEXT)
            return SUPN_FAIL_AT(dialect->table, line->number, dialect->error,
                                "'%.*s' among the zone's values is not a number",
                                supn_excerpt(t.value.text, t.value.length), t.value.text);
        zone->value_count += t.repeats;
        from += strspn(from, " \t,\n");
        supn_text_append(&tecplot->values, from, (size_t)(t.value.text - from) + t.value.length);
        supn_text_puts(&tecplot->values, " ");
        from = t.value.text + t.value.length;
    }
    if (zone->value_count > zone->points * tecplot->variables && !zone->nodes)
        return SUPN_FAIL_AT(dialect->table, line->number, dialect->error,
                            "more values than the %zu points that line %zu states", zone->points,
                            zone->line);
    /* Some variable differs from point to point, and takes a byte for each. */
    if (zone->value_count >= zone->points * tecplot->variables && zone->points > FEW_POINTS &&
        zone->points > tecplot->values.length && !tecplot->values.failed)
        return SUPN_FAIL_AT(dialect->table, zone->line, dialect->error,
                            "the zone's %zu points are mostly repeats of one another",
                            zone->points);
    return tecplot->values.failed ? SUPN_FAIL_MEMORY(dialect->error) : SUPN_OK;
}

/* Writes out the repeats in one point's line. */
static void expand(supn_dialect *dialect, supn_line *line) {
    const char *separator = strchr(line->text, ',') ? "," : " ";
    dialect->line.length = 0;
    for (token t = read_token(line->text); t.value.length; t = token_after(t))
        for (size_t i = 0; i < t.repeats; i++) {
            supn_text_append(&dialect->line, separator, dialect->line.length > 0);
            supn_text_append(&dialect->line, t.value.text, t.value.length);
        }
    line->text = dialect->line.data;
    line->length = dialect->line.length;
}

static supn_status take_values(supn_dialect *dialect, supn_line *line) {
    supn_tecplot *tecplot = &dialect->tecplot;
    supn_zone *zone = &tecplot->zone;
    if (!zone->begun && supn_cell_classify(read_token(line->text).value) == SUPN_CELL_TEXT)
        return SUPN_OK; /* a header or a remark */
    if (!zone->begun)
        SUPN_TRY(begin_values(dialect, line));
    const bool elements = zone->nodes && zone->rows == zone->nodes;
    if (!elements && zone->gathered)
        SUPN_TRY(gather(dialect, line));
    if (elements || zone->gathered) {
        line->text = NULL;
        return SUPN_OK;
    }
    zone->rows += supn_cell_classify(read_token(line->text).value) != SUPN_CELL_TEXT ||
                  supn_is_digit(line->text[line->length - 1]);
    if (tecplot->variables && strchr(line->text, '*') &&
        count_values(line->text) == tecplot->variables)
        expand(dialect, line);
    return SUPN_OK;
}

static supn_status take_setting(supn_dialect *dialect, supn_cell key, const char *value,
                                size_t line) {
    supn_zone *zone = &dialect->tecplot.zone;
    const supn_cell word = supn_first_word(value);
    const size_t count = supn_is_digit(*word.text) ? strtoul(word.text, NULL, 10) : 0;
    if (supn_cell_is_one_of(key, "i|j|k"))
        zone->size[(*key.text | 0x20) - 'i'] = count;
    else if (supn_cell_is_one_of(key, "n|nodes"))
        zone->nodes = count;
    else if (supn_cell_is_one_of(key, "f|datapacking"))
        zone->packing = supn_cell_is_one_of(word, "block|feblock") ? 'b' : 'p';
    else if (supn_cell_is_one_of(key, "varsharelist|passivevarlist|d") ||
             (supn_cell_is_one_of(key, "varlocation") && strcasestr(value, "cellcentered")))
        return SUPN_FAIL_AT(dialect->table, line, dialect->error,
                            "a Tecplot zone with %.*s cannot be read; write every variable at "
                            "every node",
                            (int)key.length, key.text);
    return SUPN_OK;
}

/* A zone's title and time may hold a further input, so they go on as a comment. */
static supn_status take_settings(supn_dialect *dialect, supn_line *line) {
    dialect->line.length = 0;
    for (const char *at = line->text; *(at += strspn(at, " \t,="));) {
        const supn_cell word = supn_first_word(at);
        const char *value = *at == '"' ? NULL : assigned(word);
        if (value)
            SUPN_TRY(take_setting(dialect, word, value, line->number));
        const char *title = value ? value + strspn(value, " \t") : "";
        if (*title == '"' && supn_cell_is_one_of(word, "t"))
            supn_text_printf(&dialect->line, "# %.*s ", (int)strcspn(title + 1, "\""), title + 1);
        else if (value && supn_cell_is_one_of(word, "solutiontime"))
            supn_text_printf(&dialect->line, "# time=%.*s ", (int)strcspn(title, " \t,"), title);
        const char *closing = *at == '"' ? strchr(at + 1, '"') : NULL;
        at = closing ? closing + 1 : at + word.length;
    }
    line->length = dialect->line.length;
    line->text = line->length && dialect->names_line ? dialect->line.data : NULL;
    return SUPN_OK;
}

static supn_status take_variables(supn_dialect *dialect, const char *list, size_t line) {
    supn_tecplot *tecplot = &dialect->tecplot;
    tecplot->in_variables = true;
    if (!tecplot->declared.data) {
        supn_text_puts(&tecplot->declared, list);
        supn_dialect_add_names(&dialect->names, list);
        dialect->names_line = line;
        return tecplot->declared.failed ? SUPN_FAIL_MEMORY(dialect->error) : SUPN_OK;
    }
    if (strcmp(list, tecplot->declared.data) == 0)
        return SUPN_OK;
    return SUPN_FAIL_AT(dialect->table, line, dialect->error,
                        "these variables differ from those on line %zu", dialect->names_line);
}

static supn_status take_record(supn_dialect *dialect, supn_cell word, supn_line *line) {
    supn_tecplot *tecplot = &dialect->tecplot;
    tecplot->seen = true;
    if (supn_cell_is_one_of(word, "zone")) {
        SUPN_TRY(supn_tecplot_end_zone(dialect));
        tecplot->zone = (supn_zone){.line = line->number};
        tecplot->in_drawing = false;
    }
    tecplot->in_drawing |= supn_cell_is_one_of(word, "text|geometry");
    if (supn_cell_is_one_of(word, "variables"))
        SUPN_TRY(take_variables(dialect, assigned(word), line->number));
    else if (tecplot->zone.line && !tecplot->zone.begun && !tecplot->in_drawing &&
             !supn_cell_is_one_of(word, "auxdata"))
        return take_settings(dialect, line);
    line->text = NULL;
    return SUPN_OK;
}

static bool is_record(supn_cell word, const char *line, bool after_record) {
    if (supn_cell_is_one_of(word, "zone|auxdata|datasetauxdata|varauxdata"))
        return after_record || strchr(line, '=');
    if (supn_cell_is_one_of(word, "text|geometry"))
        return after_record && strchr(line, '=');
    return assigned(word) && (after_record || supn_cell_is_one_of(word, "variables"));
}

supn_status supn_tecplot_filter(supn_dialect *dialect, supn_line *line) {
    supn_tecplot *tecplot = &dialect->tecplot;
    const char *text = line->text;
    while (*text == ' ' || *text == '\t' || (*text == ',' && tecplot->seen))
        text++;
    if (tecplot->in_variables && *text == '"') {
        if (!tecplot->zone.line && !tecplot->variables)
            supn_dialect_add_names(&dialect->names, text);
        line->text = NULL;
        return SUPN_OK;
    }
    tecplot->in_variables = false;
    if (supn_is_letter(*text) && is_record(supn_first_word(text), text, tecplot->seen))
        return take_record(dialect, supn_first_word(text), line);
    if (tecplot->in_drawing)
        line->text = NULL;
    else if (tecplot->zone.line && !supn_comment_text(text))
        return take_values(dialect, line);
    return SUPN_OK;
}
