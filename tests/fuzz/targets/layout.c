#include "status.h"
#include "targets.h"

#include <string.h>

void fuzz_options(const char *path, size_t choice) {
    static const char *const axes[] = {"a=1:2", "b=1:100:log", "c=1,2,3"};
    static const supn_table_options choices[] = {
        {.matrix = "1"},
        {.matrix = "2", .rows = "2-"},
        {.axes = axes, .axis_count = 1},
        {.axes = axes, .axis_count = 2},
        {.axes = axes, .axis_count = 3},
        {.inputs = "T,p", .outputs = "3", .rows = "1-9"},
        {.matrix = "0", .decimal = "comma", .separator = "space", .encoding = "latin1"},
    };
    for (int given = 0; given < 2; given++) {
        supn_table_options options =
            given ? choices[choice % SUPN_LENGTH(choices)] : (supn_table_options){0};
        options.size = sizeof options;
        supn_table *table;
        supn_error error;
        if (promise_verdict(supn_table_read_with(path, &options, &table, &error), &error))
            promise_table(table);
        supn_table_destroy(table);
    }
}

void fuzz_layout(const uint8_t *bytes, size_t length) {
    if (memchr(bytes, 0, length)) /* no text has one, and the marks of binary formats do */
        return;
    FILE *file = fopen("table", "w");
    PROMISE(file && fputs("\n", file) >= 0); /* so that no first bytes claim another format */
    PROMISE(fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
    fuzz_options("table", length);
}
