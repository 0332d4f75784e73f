/* Workbooks as libxlsxwriter saves them, and made by hand for what it never writes. */
#include "cases.h"

#include <minizip/zip.h>
#include <stdlib.h>
#include <string.h>
#include <xlsxwriter.h>

TestSuite(table_workbook, .init = scratch_enter, .fini = scratch_leave);

/* Writes "x|y\n1|2" from this cell on. What reads as a number is stored as one, unless it begins
   with an apostrophe. */
static lxw_worksheet *add_sheet(lxw_workbook *book, const char *name, lxw_row_t row, lxw_col_t left,
                                const char *cells) {
    lxw_worksheet *sheet = workbook_add_worksheet(book, name);
    for (lxw_col_t column = left; *cells;) {
        const int length = (int)strcspn(cells, "|\n");
        const char *text = format("%.*s", length, cells);
        char *end;
        const double value = strtod(text, &end);
        if (length && !*end)
            worksheet_write_number(sheet, row, column, value, NULL);
        else if (length)
            worksheet_write_string(sheet, row, column, text + (*text == '\''), NULL);
        cells += length;
        column = *cells == '\n' ? left : column + 1;
        row += *cells == '\n';
        cells += *cells != '\0';
    }
    return sheet;
}

static void save(lxw_workbook *book) {
    cr_assert_eq(workbook_close(book), LXW_NO_ERROR);
}

static const char plain[] = "x|y: 1.5 2; 3 -4.25";

Test(table_workbook, sheets_follow_the_rules_of_text) {
    static const text_case cases[] = {
        {"x|y\n1.5|2\n3|-4.25", plain, NULL},
        {"A title\n\nx|y\nm|kPa\n1.5|2\n\n3|-4.25", plain, NULL},
        {"A title\n|x||y\n|1.5||2\n|3||-4.25", plain, NULL},
        {" x |y\n'1.5|' 2\n'3|'\u22124.25", plain, NULL},
        {"x|y\n1,5|2\n3|-4.25", plain, NULL},
        {"x|y\n1.234|2\n3|4", "x|y: 1.234 2; 3 4", NULL},
        {"a, \"b\"|c\td\n1|2", "a, \"b\"|c d: 1 2", NULL},
        {"x|y\n1.5|2\n3|-4.25\nTotal|1", plain, "t: sheet 'S', row 6: left out"},
        {"x|y\n1|\n2|oops\n3|4\n4|5", "x|y: 1 nan; 2 nan; 3 4; 4 5", "row 5: 'oops' in column C"},
        {"x|y\n1,234|2\n3|4", NULL, "t: sheet 'S', row 4: the comma in '1,234'"},
        {"T\\p|2|4|6\n10|1|2|3\n20|4|5|6", "T|p|value: 10 2 1; 10 4 2;...; 20 6 6", NULL},
        {"M =|0.2\n|2|4|6\n10|1|2|3\n20|4|5|6\n\nM =|0.4\n|2|4|6\n10|7|8|9\n20|1|2|3",
         "M|row_axis|column_axis|value: 0.2 10 2 1;...; 0.4 20 6 3", NULL},
    };
    for (size_t i = 0; i < 2 * SUPN_LENGTH(cases); i++) {
        /* To save memory, the library writes each string in its cell and shares none. */
        lxw_workbook *book =
            workbook_new_opt("t", &(lxw_workbook_options){.constant_memory = i % 2, .tmpdir = "."});
        add_sheet(book, "S", 2, 1, cases[i / 2].file);
        save(book);
        check_file(cases[i / 2]);
    }
}

Test(table_workbook, a_sheet_is_chosen_or_asked_for) {
    lxw_workbook *book = workbook_new("t");
    add_sheet(book, "Notes", 0, 0, "Saved in\n2024");
    add_sheet(book, "Air", 0, 0, "x|y\n1.5|2\n3|-4.25");
    worksheet_hide(add_sheet(book, "Old", 0, 0, "1|2\n3|4"));
    save(book);
    check_file((text_case){"one table that shows", plain, NULL});
    check_file_with((supn_table_options){.sheet = "old"}, (text_case){"", ": 1 2; 3 4", NULL});
    check_file_with((supn_table_options){.sheet = "2", .rows = "3-3"},
                    (text_case){"", ": 3 -4.25", NULL});
    check_file_with((supn_table_options){.sheet = "Steam"},
                    (text_case){"", NULL, "'Steam'; the workbook has 'Notes', 'Air', 'Old'"});
    supn_table_listing *listing;
    ASSERT_OK(supn_table_list("t", NULL, &listing, &error));
    cr_assert_eq(supn_table_listing_count(listing), 3);
    cr_assert_str_eq(supn_table_listing_entry(listing, 1)->shape, "3 x 2 (A1:B3)");
    cr_assert_str_eq(supn_table_listing_entry(listing, 2)->kind, "hidden sheet");
    supn_table_listing_destroy(listing);

    book = workbook_new("t");
    add_sheet(book, "Jo's $air", 0, 0, "1|2\n3|4");
    add_sheet(book, "Steam", 0, 0, "1|2\n3|4");
    save(book);
    check_file((text_case){"two tables", NULL,
                           "'Steam'; choose one, as in: supn table t --sheet 'Jo'\\''s $air'"});
}

static void expect_place(size_t row, size_t column, const char *expected) {
    supn_table *table;
    ASSERT_OK(supn_table_read("t", &table, &error));
    const supn_table_place place = supn_table_cell_place(table, row, column);
    cr_expect_str_eq(place.text, expected);
    supn_table_destroy(table);
}

Test(table_workbook, merged_cells_and_places) {
    lxw_workbook *book = workbook_new("t");
    lxw_worksheet *sheet =
        add_sheet(book, "S", 0, 25, "Title\na|b|2|4|6\n|5|1|2|3\n|6|4|5|6\n2|5|7|8|9\n2|6|1|2|3");
    worksheet_merge_range(sheet, 0, 25, 0, 29, "Title", NULL);
    worksheet_merge_range(sheet, 2, 25, 3, 25, "", NULL);
    worksheet_write_number(sheet, 2, 25, 1, NULL);
    save(book);
    check_file((text_case){"a merged key",
                           "a|b|column_axis|value: 1 5 2 1; 1 5 4 2; 1 5 6 3; 1 6 2 4;...", NULL});
    expect_place(4, 3, "t: sheet 'S', cell AC4");
    book = workbook_new("t");
    add_sheet(book, "S", 3, 2, "x||y\n1||2\n3||4");
    save(book);
    expect_place(1, 1, "t: sheet 'S', cell E6");
}

Test(table_workbook, formulas_give_their_saved_values) {
    for (int computed = 0; computed < 2; computed++) {
        lxw_workbook *book = workbook_new("t");
        lxw_worksheet *sheet = add_sheet(book, "S", 0, 0, "x|y\n1.5|2\n3");
        worksheet_write_formula_num(sheet, 2, 1, "=-A3-1.25", NULL, computed ? -4.25 : 0);
        save(book);
        check_file(computed ? (text_case){"a saved value", plain, NULL}
                            : (text_case){"a placeholder", "x|y: 1.5 2; 3 0",
                                          "row 3: the formula in column B was never computed"});
    }
}

static void add_member(zipFile zip, const char *name, const char *text, int repeats) {
    cr_assert_eq(zipOpenNewFileInZip(zip, name, NULL, NULL, 0, NULL, 0, NULL, Z_DEFLATED, 6),
                 ZIP_OK);
    for (int i = 0; i < repeats; i++)
        cr_assert_eq(zipWriteInFileInZip(zip, text, (unsigned)strlen(text)), ZIP_OK);
    cr_assert_eq(zipCloseFileInZip(zip), ZIP_OK);
}

static void write_by_hand(const char *target, const char *sheet, int repeats) {
    zipFile zip = zipOpen("t", APPEND_STATUS_CREATE);
    add_member(zip, "xl/workbook.xml", "<x:workbook><x:sheet name='S' r:id='a'/></x:workbook>", 1);
    add_member(zip, "xl/_rels/workbook.xml.rels",
               format("<R><Relationship Id='a' Type='t/worksheet' %s/>"
                      "<Relationship Id='b' Type='t/sharedStrings' Target='s.xml'/></R>",
                      target),
               1);
    add_member(zip, "xl/s.xml",
               "<sst><si><r><t>T</t></r><r><t>_x000D_in</t></r><rPh><t>no</t></rPh></si></sst>", 1);
    add_member(zip, "xl/a.xml", sheet, repeats);
    cr_assert_eq(zipClose(zip, NULL), ZIP_OK);
}

#define SHEET(rows) "<x:worksheet><x:sheetData>" rows "</x:sheetData></x:worksheet>"
#define ONE "<c><v>1</v></c>"

Test(table_workbook, what_other_writers_save) {
    static const text_case cases[] = {
        {SHEET("<row><c t='s'><v>0</v></c><c t='str'><f>A</f><v>p&amp;q</v></c></row>"
               "<row>" ONE "<c t='e'><v>#SPILL!</v></c></row><row>" ONE ONE "</row>"),
         "T in|p&q: 1 nan; 1 1", NULL},
        {SHEET("<row>" ONE ONE "</row><row>" ONE "<c><f>A1</f><v/></c></row>"), ": 1 1; 1 nan",
         "row 2: the formula in column B was never computed"},
        {SHEET("<row>" ONE "<c t='b'><v>1</v></c></row>"), ": 1 nan", NULL},
        {SHEET("<row><c t='s'><v>1</v></c></row>"), NULL, "a string that the workbook lacks"},
        {SHEET("<row><c r='XFE1'><v>1</v></c></row>"), NULL, "outside A1:XFD1048576"},
        {SHEET("<row r='2'>" ONE "</row><row r='1'>" ONE "</row>"), NULL, "out of order"},
        {"<worksheet><sheetData><row>" ONE, NULL, "'xl/a.xml' in the workbook is damaged"},
        {"<!DOCTYPE w [<!ENTITY e '1'>]>" SHEET("<row><c><v>&e;</v></c></row>"), NULL,
         "declares a document type"},
    };
    for (size_t i = 0; i < SUPN_LENGTH(cases); i++) {
        write_by_hand("Target='/xl/a.xml'", cases[i].file, 1);
        check_file(cases[i]);
    }
}

Test(table_workbook, limits_and_links) {
    const char *sheet = SHEET("<row>" ONE "</row>");
    write_file("a.xml", sheet);
    write_by_hand("Target='a.xml' TargetMode='External'", sheet, 1);
    check_file((text_case){"a link to another file", NULL, "no sheet has rows of numbers"});
    write_by_hand("Target='a.xml'", format("%65536s", ""), 300);
    check_file((text_case){"a part that inflates too far", NULL, "would inflate to 19 MiB"});
    write_by_hand("Target='a.xml'", "<a>", 100);
    check_file((text_case){"deep elements", NULL, "nest too deeply"});
    write_by_hand("Target='a.xml'", format("<a b='%2000000s'/>", ""), 1);
    check_file((text_case){"a long tag", NULL, "longer than 1 MiB"});
    write_by_hand("Target='a.xml'", sheet, 1);
    run_ok("head -c 300 t > cut && mv cut t");
    check_file((text_case){"half a workbook", NULL, "cut short"});
}

Test(table_workbook, other_spreadsheets_are_refused_by_name) {
    write_file("t", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1");
    check_file((text_case){"an old workbook", NULL, "an old .xls workbook"});
    zipFile zip = zipOpen("t", APPEND_STATUS_CREATE);
    add_member(zip, "mimetype", "application/vnd.oasis.opendocument.spreadsheet", 1);
    add_member(zip, "content.xml", "<a/>", 1);
    cr_assert_eq(zipClose(zip, NULL), ZIP_OK);
    check_file((text_case){"an OpenDocument", NULL, ".ods"});
}
