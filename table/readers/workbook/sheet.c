/* SpreadsheetML's sheets and shared strings (ECMA-376, part 1, sections 18.3 and 18.4). */
#include "readers/workbook/sheet.h"

#include "readers/cell.h"
#include "readers/places.h"

#include <stdlib.h>
#include <string.h>

/* Longer text is neither a number nor a name, and is cut. */
enum { LONGEST_TEXT = 255 };

/* The text of a string or a value, which may come in pieces. */
typedef struct collector {
    char text[LONGEST_TEXT + 1];
    size_t length;
    bool open, cut;
    bool phonetic; /* within a guide to pronunciation, which is not part of the text */
} collector;

static void collect(collector *c, const char *text, size_t length) {
    if (!c->open || c->phonetic || c->cut)
        return;
    if (length > LONGEST_TEXT - c->length) {
        c->cut = true;
        for (length = LONGEST_TEXT - c->length; length && (text[length] & 0xc0) == 0x80;)
            length--;
    }
    memcpy(c->text + c->length, text, length);
    c->length += length;
}

static void note_element(collector *c, const char *name, bool opens) {
    if ((*name == 't' || *name == 'v') && !name[1])
        c->open = opens;
    else if (strcmp(name, "rPh") == 0)
        c->phonetic = opens;
}

/* Makes one line of the text, without blanks at its ends. Excel writes a control character as
   _x000D_. */
static const char *finish_text(collector *c) {
    size_t length = 0;
    c->text[c->length] = '\0';
    for (size_t i = 0; i < c->length; i++) {
        const bool escape = c->text[i] == '_' && c->length - i >= 7 && c->text[i + 6] == '_' &&
                            strncmp(c->text + i, "_x000", 5) == 0;
        c->text[length++] = (char)(escape || (unsigned char)c->text[i] < ' ' ? ' ' : c->text[i]);
        i += escape ? 6 : 0;
    }
    length = supn_text_simplify(c->text, length);
    while (length && c->text[length - 1] == ' ')
        length--;
    if (c->cut && length && supn_is_digit(c->text[length - 1]))
        c->text[length - 1] = '~'; /* so that it is not taken for the number that it began as */
    c->text[length] = '\0';
    c->length = c->cut = 0;
    return c->text + strspn(c->text, " ");
}

typedef struct strings_parse {
    collector collector; /* first, for on_text */
    supn_strings *strings;
    supn_error *error;
} strings_parse;

static void on_text(void *context, const char *text, size_t length) {
    collect(context, text, length);
}

static supn_status start_in_strings(void *context, const char *name, const char **attributes) {
    (void)attributes;
    note_element(context, name, true);
    return SUPN_OK;
}

static supn_status end_in_strings(void *context, const char *name) {
    strings_parse *p = context;
    note_element(&p->collector, name, false);
    if (strcmp(name, "si") != 0)
        return SUPN_OK;
    const char *text = finish_text(&p->collector);
    const uint32_t start = (uint32_t)p->strings->text.length;
    supn_text_append(&p->strings->starts, (const char *)&start, sizeof start);
    supn_text_append(&p->strings->text, text, strlen(text) + 1);
    return p->strings->starts.failed || p->strings->text.failed ? SUPN_FAIL_MEMORY(p->error)
                                                                : SUPN_OK;
}

supn_status supn_strings_read(supn_zip *zip, const char *part, supn_strings *strings,
                              supn_error *error) {
    strings_parse p = {.strings = strings, .error = error};
    return supn_xml_parse(zip, part, (supn_xml_handlers){start_in_strings, end_in_strings, on_text},
                          &p, error);
}

void supn_strings_destroy(supn_strings *strings) {
    free(strings->text.data);
    free(strings->starts.data);
}

typedef struct sheet_parse {
    collector collector; /* first, for on_text */
    supn_sheet *sheet;
    const char *origin, *name;
    supn_error *error;
    size_t row, next_column;
    supn_sheet_cell cell;
    enum { NUMBER, SHARED, TEXT, BOOLEAN, ERROR } type;
    bool in_data, formula;
} sheet_parse;

static supn_status refuse(const sheet_parse *p, const char *cause) {
    return SUPN_FAIL(p->error, SUPN_ERROR_INPUT, "%s: sheet '%s', row %zu: %s", p->origin, p->name,
                     p->row, cause);
}

/* Reads "AB12" and moves past it. False unless it is a cell of a sheet. */
static bool take_reference(const char **text, uint32_t *row, uint16_t *column) {
    size_t letters = 0, number = 0;
    const char *at = *text;
    for (; (*at | 0x20) >= 'a' && (*at | 0x20) <= 'z' && letters <= SUPN_TABLE_MAX_COLUMNS; at++)
        letters = 26 * letters + (size_t)((*at | 0x20) - 'a' + 1);
    for (; supn_is_digit(*at) && number <= SUPN_SHEET_MAX_ROWS; at++)
        number = 10 * number + (size_t)(*at - '0');
    *text = at;
    *row = (uint32_t)number;
    *column = (uint16_t)(letters - 1);
    return letters && letters <= SUPN_TABLE_MAX_COLUMNS && number && number <= SUPN_SHEET_MAX_ROWS;
}

static supn_status start_cell(sheet_parse *p, const char **attributes) {
    const char *reference = supn_xml_attribute(attributes, "r");
    const char *type = supn_xml_attribute(attributes, "t");
    p->cell = (supn_sheet_cell){.row = (uint32_t)p->row, .column = (uint16_t)p->next_column};
    if (*reference ? !take_reference(&reference, &p->cell.row, &p->cell.column)
                   : p->next_column >= SUPN_TABLE_MAX_COLUMNS || p->row == 0)
        return refuse(p, "a cell lies outside A1:XFD1048576");
    p->row = p->cell.row;
    p->next_column = p->cell.column + 1U;
    p->type = !*type || *type == 'n'   ? NUMBER
              : strcmp(type, "s") == 0 ? SHARED
              : *type == 'b'           ? BOOLEAN
              : *type == 'e'           ? ERROR
                                       : TEXT;
    p->formula = false;
    p->collector.length = p->collector.cut = 0;
    return SUPN_OK;
}

static supn_status add_merge(sheet_parse *p, const char *text) {
    supn_sheet_range range = {0};
    if (!take_reference(&text, &range.top, &range.left) || *text++ != ':' ||
        !take_reference(&text, &range.bottom, &range.right))
        return SUPN_OK; /* it joins nothing */
    supn_text_append(&p->sheet->merges, (const char *)&range, sizeof range);
    return p->sheet->merges.failed ? SUPN_FAIL_MEMORY(p->error) : SUPN_OK;
}

static supn_status start_in_sheet(void *context, const char *name, const char **attributes) {
    sheet_parse *p = context;
    if (!p->in_data) {
        p->in_data = strcmp(name, "sheetData") == 0;
        return strcmp(name, "mergeCell") == 0 ? add_merge(p, supn_xml_attribute(attributes, "ref"))
                                              : SUPN_OK;
    }
    if (*name == 'c' && !name[1])
        return start_cell(p, attributes);
    p->formula |= *name == 'f' && !name[1];
    note_element(&p->collector, name, true);
    if (strcmp(name, "row") != 0)
        return SUPN_OK;
    const char *number = supn_xml_attribute(attributes, "r");
    p->row = *number ? strtoul(number, NULL, 10) : p->row + 1;
    p->next_column = 0;
    return p->row > SUPN_SHEET_MAX_ROWS ? refuse(p, "a sheet ends at row 1048576") : SUPN_OK;
}

static supn_status add_cell(sheet_parse *p) {
    supn_sheet *sheet = p->sheet;
    const supn_sheet_cell *last = sheet->count ? &sheet->cells[sheet->count - 1] : NULL;
    if (last &&
        (p->cell.row < last->row || (p->cell.row == last->row && p->cell.column <= last->column)))
        return refuse(p, "the cells are out of order, so the file is damaged");
    if (sheet->count == SUPN_SHEET_MAX_CELLS)
        return refuse(p, "a sheet may have 33554432 cells; save it as CSV");
    if (!sheet->cells || sheet->count == sheet->capacity) {
        const size_t capacity = 2 * sheet->count + 1;
        supn_sheet_cell *cells = reallocarray(sheet->cells, capacity, sizeof *cells);
        if (!cells)
            return SUPN_FAIL_MEMORY(p->error);
        sheet->cells = cells;
        sheet->capacity = capacity;
    }
    sheet->cells[sheet->count++] = p->cell;
    return sheet->text.failed ? SUPN_FAIL_MEMORY(p->error) : SUPN_OK;
}

static supn_status end_cell(sheet_parse *p) {
    supn_sheet *sheet = p->sheet;
    const char *text = finish_text(&p->collector);
    if (p->formula && p->type == NUMBER) {
        supn_sheet_cell *first = *text ? &sheet->computed : &sheet->unsaved;
        *first = first->row ? *first : p->cell;
        sheet->nonzero |= *text && strcmp(text, "0") != 0;
        text = *text ? text : "#N/A";
    }
    if (!*text)
        return SUPN_OK;
    if (p->type == SHARED) {
        const supn_strings *strings = sheet->strings;
        const size_t index = supn_is_digit(*text) ? strtoul(text, NULL, 10) : SIZE_MAX;
        if (index >= strings->starts.length / sizeof p->cell.text)
            return refuse(p, "a cell refers to a string that the workbook lacks");
        memcpy(&p->cell.text, strings->starts.data + index * sizeof p->cell.text,
               sizeof p->cell.text);
        p->cell.shared = true;
        return strings->text.data[p->cell.text] ? add_cell(p) : SUPN_OK;
    }
    if (p->type == BOOLEAN)
        text = *text == '0' ? "FALSE" : "TRUE";
    else if (p->type == ERROR)
        text = "#N/A";
    p->cell.typed = p->type == NUMBER;
    p->cell.text = (uint32_t)sheet->text.length;
    supn_text_append(&sheet->text, text, strlen(text) + 1);
    return add_cell(p);
}

static supn_status end_in_sheet(void *context, const char *name) {
    sheet_parse *p = context;
    if (p->in_data && *name == 'c' && !name[1])
        return end_cell(p);
    note_element(&p->collector, name, false);
    p->in_data &= strcmp(name, "sheetData") != 0;
    return SUPN_OK;
}

supn_status supn_sheet_read(supn_zip *zip, const char *part, const char *name,
                            const supn_strings *strings, supn_sheet *sheet, supn_error *error) {
    *sheet = (supn_sheet){.strings = strings};
    sheet_parse p = {.sheet = sheet, .origin = zip->origin, .name = name, .error = error};
    return supn_xml_parse(zip, part, (supn_xml_handlers){start_in_sheet, end_in_sheet, on_text}, &p,
                          error);
}

void supn_sheet_destroy(supn_sheet *sheet) {
    free(sheet->text.data);
    free(sheet->cells);
    free(sheet->merges.data);
    *sheet = (supn_sheet){0};
}
