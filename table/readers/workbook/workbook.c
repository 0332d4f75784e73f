/* Excel's .xlsx and .xlsm: which sheets a workbook has, and which of them to read. Only the parts
   that hold cells are opened, so no macro is run and no link is followed. */
#include "readers/cell.h"
#include "readers/places.h"
#include "readers/readers.h"
#include "readers/workbook/sheet.h"
#include "spelling.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SHEETS = 4096, MOST_SHEETS_NAMED = 12 /* in a message */ };

/* What a sheet holds. Of the sheets that hold the most, the only one is read unasked. */
typedef enum contents { NO_NUMBERS, SOME_NUMBERS, HIDDEN_TABLE, TABLE } contents;

typedef struct tab {
    char *name, *relation;
    char *part; /* NULL for a chart, or for a sheet that is kept in another file */
    bool hidden;
    contents holds;
} tab;

typedef struct workbook {
    supn_zip *zip;
    supn_error *error;
    tab *tabs; /* [MOST_SHEETS] */
    size_t count;
    bool stale; /* the writer asks for every formula to be computed when the file is opened */
    char *strings_part;
    supn_strings strings;
    supn_sheet sheet;
} workbook;

static supn_status start_in_workbook(void *context, const char *name, const char **attributes) {
    workbook *book = context;
    if (strcmp(name, "calcPr") == 0)
        book->stale = strpbrk(supn_xml_attribute(attributes, "fullCalcOnLoad"), "1t");
    if (strcmp(name, "sheet") != 0)
        return SUPN_OK;
    if (book->count == MOST_SHEETS)
        return SUPN_FAIL(book->error, SUPN_ERROR_INPUT, "%s: a workbook may have %d sheets",
                         book->zip->origin, MOST_SHEETS);
    tab *t = &book->tabs[book->count++];
    *t = (tab){.name = strdup(supn_xml_attribute(attributes, "name")),
               .relation = strdup(supn_xml_attribute(attributes, "id")),
               .hidden = strstr(supn_xml_attribute(attributes, "state"), "idden")};
    return t->name && t->relation ? SUPN_OK : SUPN_FAIL_MEMORY(book->error);
}

/* A target is a name within the archive, from its root or from xl/. */
static supn_status set_part(char **part, const char *target, supn_error *error) {
    if (*part)
        return SUPN_OK;
    const bool rooted = *target == '/' || strncmp(target, "../", 3) == 0;
    if (asprintf(part, "%s%s", rooted ? "" : "xl/", target + strspn(target, "./")) >= 0)
        return SUPN_OK;
    *part = NULL;
    return SUPN_FAIL_MEMORY(error);
}

static supn_status start_in_relations(void *context, const char *name, const char **attributes) {
    workbook *book = context;
    const char *type = strrchr(supn_xml_attribute(attributes, "Type"), '/');
    const char *target = supn_xml_attribute(attributes, "Target");
    if (strcmp(name, "Relationship") != 0 || !type ||
        strcmp(supn_xml_attribute(attributes, "TargetMode"), "External") == 0)
        return SUPN_OK;
    if (strcmp(type, "/sharedStrings") == 0)
        return set_part(&book->strings_part, target, book->error);
    const char *relation = supn_xml_attribute(attributes, "Id");
    for (size_t i = 0; strcmp(type, "/worksheet") == 0 && i < book->count; i++)
        if (strcmp(book->tabs[i].relation, relation) == 0)
            return set_part(&book->tabs[i].part, target, book->error);
    return SUPN_OK;
}

static supn_status open_workbook(workbook *book) {
    SUPN_TRY(supn_xml_parse(book->zip, "xl/workbook.xml",
                            (supn_xml_handlers){.start = start_in_workbook}, book, book->error));
    SUPN_TRY(supn_xml_parse(book->zip, "xl/_rels/workbook.xml.rels",
                            (supn_xml_handlers){.start = start_in_relations}, book, book->error));
    /* A part that is named twice would be inflated twice, which no limit on its size would cover.
     */
    for (const tab *t = book->tabs; t < book->tabs + book->count; t++)
        for (const tab *other = book->tabs; t->part && other < t; other++)
            if (other->part && supn_same_word(t->part, strlen(t->part), other->part))
                return SUPN_FAIL(book->error, SUPN_ERROR_INPUT,
                                 "%s: the workbook is damaged: two sheets share the part '%s'",
                                 book->zip->origin, t->part);
    if (!book->strings_part || !supn_zip_find(book->zip, book->strings_part))
        return SUPN_OK;
    return supn_strings_read(book->zip, book->strings_part, &book->strings, book->error);
}

static supn_status load(workbook *book, const tab *t, supn_sheet *sheet) {
    supn_sheet_destroy(sheet);
    if (!t->part)
        return SUPN_OK;
    return supn_sheet_read(book->zip, t->part, t->name, &book->strings, sheet, book->error);
}

/* A table has two rows with two numbers each. */
static contents find_contents(const supn_sheet *sheet, bool hidden) {
    size_t rows = 0, in_row = 0, numbers = 0;
    for (size_t i = 0; i < sheet->count && rows < 2; i++) {
        const char *text = supn_sheet_text(sheet, &sheet->cells[i]);
        in_row = i && sheet->cells[i].row == sheet->cells[i - 1].row ? in_row : 0;
        if (supn_cell_classify((supn_cell){.text = text, .length = strlen(text)}) !=
            SUPN_CELL_NUMBER)
            continue;
        numbers++;
        rows += ++in_row == 2;
    }
    return rows == 2 ? (hidden ? HIDDEN_TABLE : TABLE) : numbers ? SOME_NUMBERS : NO_NUMBERS;
}

static void append_for_shell(supn_text *text, const char *word) {
    bool plain = *word && *word != '-';
    for (const char *at = word; *at; at++)
        plain &= supn_is_letter(*at) || supn_is_digit(*at) || strchr("_./-", *at);
    supn_text_append(text, "'", !plain);
    for (const char *at = word; *at; at++)
        supn_text_append(text, *at == '\'' ? "'\\''" : at, *at == '\'' ? 4 : 1);
    supn_text_append(text, "'", !plain);
}

/* Refuses with the sheets that hold at least this much, and a command that reads the first. */
static supn_status ask_for_sheet(const workbook *book, const char *trouble, contents least) {
    supn_text text = {0};
    const tab *first = NULL;
    size_t named = 0;
    for (const tab *t = book->tabs; t < book->tabs + book->count; t++) {
        if (t->holds < least || !t->part)
            continue;
        if (named++ <= MOST_SHEETS_NAMED)
            supn_text_printf(&text, named > MOST_SHEETS_NAMED ? ", ..." : "%s'%s'",
                             first ? ", " : "", t->name);
        first = first ? first : t;
    }
    supn_text_puts(&text, first ? "; choose one, as in: supn table " : "none");
    if (first) {
        append_for_shell(&text, book->zip->origin);
        supn_text_puts(&text, " --sheet ");
        append_for_shell(&text, first->name);
    }
    const supn_status status = text.failed ? SUPN_FAIL_MEMORY(book->error)
                                           : SUPN_FAIL(book->error, SUPN_ERROR_INPUT, "%s: %s %s",
                                                       book->zip->origin, trouble, text.data);
    free(text.data);
    return status;
}

/* By its name, in its own case or else in any, or by its number. */
static supn_status choose_named(workbook *book, const char *name, const tab **chosen) {
    for (int loosely = 0; loosely < 3; loosely++)
        for (size_t i = 0; i < book->count; i++) {
            const tab *t = &book->tabs[i];
            if (t->part &&
                (loosely == 0   ? strcmp(name, t->name) == 0
                 : loosely == 1 ? supn_same_word(name, strlen(name), t->name)
                                : strcmp(name, supn_number_format((double)i + 1).text) == 0)) {
                *chosen = t;
                return load(book, t, &book->sheet);
            }
        }
    supn_error trouble;
    supn_error_format(&trouble, "no sheet of cells is called '%s'; the workbook has", name);
    return ask_for_sheet(book, trouble.message, NO_NUMBERS);
}

static supn_status choose_by_contents(workbook *book, const tab **chosen) {
    size_t equals = 0;
    for (tab *t = book->tabs; t < book->tabs + book->count; t++) {
        supn_sheet sheet = {0};
        const supn_status status = load(book, t, &sheet);
        t->holds = status == SUPN_OK ? find_contents(&sheet, t->hidden) : NO_NUMBERS;
        if (t->holds > (*chosen ? (*chosen)->holds : NO_NUMBERS)) {
            supn_sheet_destroy(&book->sheet);
            book->sheet = sheet;
            *chosen = t;
            equals = 1;
        } else {
            supn_sheet_destroy(&sheet);
            equals += *chosen && t->holds == (*chosen)->holds;
        }
        SUPN_TRY(status);
    }
    if (!*chosen)
        return SUPN_FAIL(book->error, SUPN_ERROR_INPUT, "%s: no sheet has rows of numbers",
                         book->zip->origin);
    return equals == 1 ? SUPN_OK
                       : ask_for_sheet(book, "several sheets hold tables:", (*chosen)->holds);
}

static supn_status list_sheets(workbook *book, supn_table_listing *listing) {
    const supn_sheet *sheet = &book->sheet;
    for (const tab *t = book->tabs; t < book->tabs + book->count; t++) {
        SUPN_TRY(load(book, t, &book->sheet));
        size_t left = SIZE_MAX, right = 0;
        for (size_t i = 0; i < sheet->count; i++) {
            left = sheet->cells[i].column < left ? sheet->cells[i].column : left;
            right = sheet->cells[i].column > right ? sheet->cells[i].column : right;
        }
        char shape[128] = "empty";
        if (sheet->count) {
            const size_t top = sheet->cells[0].row, bottom = sheet->cells[sheet->count - 1].row;
            snprintf(shape, sizeof shape, "%zu x %zu (%.3s%zu:%.3s%zu)", bottom - top + 1,
                     right - left + 1, supn_sheet_column_name(left).text, top,
                     supn_sheet_column_name(right).text, bottom);
        }
        const supn_table_entry entry = {
            .name = t->name, .kind = t->hidden ? "hidden sheet" : "sheet", .shape = shape};
        SUPN_TRY(supn_listing_add(listing, entry, book->error));
    }
    return SUPN_OK;
}

/* A library that writes formulas cannot compute them, and saves no value, or 0. */
static supn_status warn_of_formulas(const workbook *book, supn_table *table) {
    const supn_sheet *sheet = &book->sheet;
    const bool zeros = book->stale && sheet->computed.row && !sheet->nonzero;
    const supn_sheet_cell cell = zeros ? sheet->computed : sheet->unsaved;
    if (!cell.row)
        return SUPN_OK;
    return supn_table_warn(table, cell.row, book->error,
                           "the formula in column %s was never computed, and such cells are read "
                           "as %s; open the workbook in a spreadsheet program and save it",
                           supn_sheet_column_name(cell.column).text, zeros ? "0" : "missing");
}

static supn_status read_workbook(workbook *book, const supn_reading *reading, supn_table *table) {
    SUPN_TRY(open_workbook(book));
    if (reading->listing && !reading->sheet && book->count)
        return list_sheets(book, reading->listing);
    const tab *chosen = NULL;
    SUPN_TRY(reading->sheet ? choose_named(book, reading->sheet, &chosen)
                            : choose_by_contents(book, &chosen));
    table->sheet = chosen ? strdup(chosen->name) : NULL;
    if (!table->sheet)
        return SUPN_FAIL_MEMORY(book->error);
    SUPN_TRY(warn_of_formulas(book, table));
    return supn_sheet_read_table(&book->sheet, reading, table, book->error);
}

supn_status supn_table_read_workbook(supn_zip *zip, const supn_reading *reading, supn_table *table,
                                     supn_error *error) {
    workbook book = {.zip = zip, .error = error, .tabs = calloc(MOST_SHEETS, sizeof *book.tabs)};
    const supn_status status =
        book.tabs ? read_workbook(&book, reading, table) : SUPN_FAIL_MEMORY(error);
    for (size_t i = 0; book.tabs && i < book.count; i++) {
        free(book.tabs[i].name);
        free(book.tabs[i].relation);
        free(book.tabs[i].part);
    }
    free(book.tabs);
    free(book.strings_part);
    supn_strings_destroy(&book.strings);
    supn_sheet_destroy(&book.sheet);
    return status;
}
