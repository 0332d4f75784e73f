#include "data/dataset.h"
#include "targets.h"

#include <math.h>
#include <string.h>
#include <zlib.h>

static supn_table *read_as(const char *mode, const uint8_t *bytes, size_t length,
                           supn_error *error) {
    remove("table");
    gzFile file = gzopen("table", mode);
    PROMISE(file && gzfwrite(bytes, 1, length, file) == length && gzclose(file) == Z_OK);
    supn_table *table;
    const supn_status status = supn_table_read("table", &table, error);
    PROMISE(promise_verdict(status, error) == (table != NULL));
    return table;
}

static void check_same(const supn_table *a, const supn_table *b) {
    const size_t rows = supn_table_row_count(a), columns = supn_table_column_count(a);
    PROMISE(b && supn_table_row_count(b) == rows && supn_table_column_count(b) == columns);
    for (size_t c = 0; c < columns; c++)
        PROMISE(memcmp(supn_table_column_values(a, c), supn_table_column_values(b, c),
                       rows * sizeof(double)) == 0);
}

/* What a fit would train on is finite, and its model finds its inputs in the table again. */
static void check_samples(const supn_table *table) {
    const supn_data_options options = {0};
    supn_dataset data;
    supn_error error;
    if (promise_verdict(supn_dataset_create(table, &options, &data, &error), &error)) {
        const supn_samples *samples = &data.training;
        PROMISE(samples->rows > 0 && supn_model_check(data.model, NULL) == SUPN_OK);
        for (size_t k = 0; k < samples->rows * (samples->inputs + samples->outputs + 1); k++)
            PROMISE(isfinite(samples->t[k]));
        size_t columns[SUPN_MAX_INPUTS];
        PROMISE(supn_table_find_inputs(table, data.model, columns, NULL) == SUPN_OK);
        for (size_t i = 0; i < samples->inputs; i++)
            PROMISE(columns[i] == data.roles.columns[i].position);
    }
    supn_dataset_destroy(&data);
}

/* A file of arrays takes other paths when it is listed, or is given axes. */
static void check_arrays(void) {
    static const char *const axes[] = {"a=0:1", "b=1,2", "c=1:9:log"};
    supn_error error;
    supn_table_listing *listing;
    promise_verdict(supn_table_list("table", NULL, &listing, &error), &error);
    supn_table_listing_destroy(listing);
    const supn_table_options tries[] = {{.size = sizeof *tries, .axes = axes, .axis_count = 2},
                                        {.size = sizeof *tries, .axes = axes, .axis_count = 3},
                                        {.size = sizeof *tries, .inputs = "x,y"},
                                        {.size = sizeof *tries, .matrix = "1"}};
    for (size_t i = 0; i < SUPN_LENGTH(tries); i++) {
        supn_table *table;
        if (promise_verdict(supn_table_read_with("table", &tries[i], &table, &error), &error))
            promise_table(table);
        supn_table_destroy(table);
    }
}

void fuzz_table(const uint8_t *bytes, size_t length) {
    supn_error error;
    supn_table *table = read_as("wT", bytes, length, &error); /* T: as they are */
    if (length && strchr("\x93PCM", bytes[0])) /* the first byte of each format's magic string */
        check_arrays();
    if (!table)
        return;
    promise_table(table);
    check_samples(table);
    if (bytes[0] != 0x1f) { /* not gzipped already */
        supn_table *packed = read_as("w1", bytes, length, &error);
        check_same(table, packed);
        supn_table_destroy(packed);
    }
    supn_table_destroy(table);
}
