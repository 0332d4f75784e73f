#include "cases.h"

#include <string.h>

static const char *summarise(const supn_table *table) {
    const char *text = "";
    const size_t columns = supn_table_column_count(table);
    for (size_t c = 0; supn_table_has_names(table) && c < columns; c++)
        text = format(
            "%s%s%s%s%s", text, c ? "|" : "", supn_table_column_is_numeric(table, c) ? "" : "$",
            supn_table_column_is_index(table, c) ? "@" : "", supn_table_column_name(table, c));
    for (size_t r = 0; r < supn_table_row_count(table); r++)
        for (size_t c = 0; c < columns; c++)
            text = format("%s%s %.9g", text,
                          c   ? ""
                          : r ? ";"
                              : ":",
                          supn_table_column_values(table, c)[r]);
    return text;
}

static bool matches(const char *got, const char *expected) {
    const char *gap = strstr(expected, "...");
    if (!gap)
        return strcmp(got, expected) == 0;
    const size_t head = (size_t)(gap - expected), tail = strlen(gap + 3), length = strlen(got);
    return length >= head + tail && strncmp(got, expected, head) == 0 &&
           strcmp(got + length - tail, gap + 3) == 0;
}

void check_file_with(supn_table_options options, text_case expected) {
    options.size = sizeof options;
    supn_table *table;
    supn_error error = {""};
    const supn_status status = supn_table_read_with("t", &options, &table, &error);
    const char *message = status != SUPN_OK                 ? error.message
                          : supn_table_warning_count(table) ? supn_table_warning(table, 0)
                                                            : "";
    const char *got = table ? summarise(table) : "refused";
    cr_expect(matches(got, expected.table ? expected.table : "refused") &&
                  (expected.message ? strstr(message, expected.message) != NULL : !*message),
              "\n%s\ngave %s [%s]", expected.file, got, message);
    supn_table_destroy(table);
}

void check_file(text_case expected) {
    check_file_with((supn_table_options){0}, expected);
}

void check_with(supn_table_options options, const text_case *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        write_file("t", cases[i].file);
        check_file_with(options, cases[i]);
    }
}

void check(const text_case *cases, size_t count) {
    check_with((supn_table_options){0}, cases, count);
}
