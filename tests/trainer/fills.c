/* Fill values and holes: those that are planted are found, and honest tables raise no alarm. */
#include "random.h"
#include "support.h"
#include "text.h"
#include "trust/review.h"

#include <math.h>
#include <string.h>

enum { SIDE = 20, ROWS = SIDE * SIDE };

/* Rows of a, b and y. */
typedef struct sheet {
    size_t rows;
    double at[ROWS][3];
} sheet;

static sheet grid(void) {
    sheet made = {.rows = ROWS};
    for (size_t k = 0; k < ROWS; k++) {
        const size_t row = k / SIDE;
        const double a = (double)row, b = (double)(k % SIDE);
        memcpy(made.at[k], (double[]){a, b, sin(a / 7 + 0.1) * cos(b / 5)}, sizeof made.at[k]);
    }
    return made;
}

static sheet scatter(supn_random *random) {
    sheet made = grid();
    for (size_t k = 0; k < ROWS; k++)
        for (size_t i = 0; i < 2; i++)
            made.at[k][i] = supn_random_uniform(random, 0, SIDE - 1);
    return made;
}

/* The texts of the findings of one kind, a line for each. */
static const char *findings(const sheet *from, const char *kind) {
    supn_table *table;
    ASSERT_OK(supn_table_create(from->rows, 3, *from->at, (const char *[]){"a", "b", "y"}, "t",
                                &table, &error));
    const supn_data_options options = {.log = "none"};
    supn_dataset data;
    ASSERT_OK(supn_dataset_create(table, &options, &data, &error));
    supn_findings all = {0};
    ASSERT_OK(supn_review_table(&data, &all, &error));
    const char *texts = "";
    for (size_t f = 0; f < all.count; f++)
        if (strcmp(all.items[f].kind, kind) == 0)
            texts = format("%s%s\n", texts, all.items[f].text);
    supn_findings_destroy(&all);
    supn_dataset_destroy(&data);
    supn_table_destroy(table);
    return texts;
}

static void expect_finding(const sheet *from, const char *kind, const char *part) {
    const char *texts = findings(from, kind);
    cr_expect(strstr(texts, part), "wanted \"%s\", got: %s", part, texts);
}

Test(fills, are_named_with_their_lines_in_any_column) {
    static const double values[] = {1e20,   -999,  -9999, 9.96921e36, 1e30,   -1e99,
                                    -999.9, 99999, 1e10,  -32768,     -999.25};
    for (size_t v = 0; v < SUPN_LENGTH(values); v++)
        for (size_t column = 0; column < 3; column++) {
            const char *value = format("%s", supn_number_format(values[v]).text);
            sheet table = grid();
            table.at[6][column] = values[v];
            expect_finding(&table, "fill",
                           format("'%c' is exactly %s at line 7 (1 of", "aby"[column], value));
            for (size_t k = 100; k < 350; k++)
                table.at[k][column] = values[v];
            expect_finding(&table, "fill", "line 7, 101-350 (251 of 400 rows)");
            expect_finding(&table, "fill", format("--missing %s\n", value));
        }
}

Test(fills, do_not_hide_each_other) {
    static const double values[] = {-999, -9999, 1e30, -1e30, 7777};
    sheet table = grid();
    for (size_t k = 0; k < 2 * SUPN_LENGTH(values); k++)
        table.at[k][2] = values[k / 2];
    for (size_t v = 0; v < SUPN_LENGTH(values); v++)
        expect_finding(&table, "fill", format("exactly %s at", supn_number_format(values[v]).text));
}

Test(fills, a_conventional_one_need_not_be_far) {
    static const double ranges[][2] = {{0, 1e6}, {-500, 500}, {-5000, 5000}};
    for (size_t r = 0; r < SUPN_LENGTH(ranges); r++) {
        supn_random random = {r};
        sheet table = grid();
        for (size_t k = 0; k < ROWS; k++)
            table.at[k][2] =
                k < 5 ? -999 : supn_random_uniform(&random, ranges[r][0], ranges[r][1]);
        expect_finding(&table, "fill", "exactly -999 at line 1-5 ");
    }
}

Test(fills, honest_columns_have_none) {
    for (uint64_t seed = 0; seed < 20; seed++)
        for (size_t shape = 0; shape < 8; shape++) {
            supn_random random = {seed};
            sheet table = grid();
            for (size_t k = 0; k < ROWS; k++) {
                const double u = supn_random_uniform(&random, 0, 1), level = (double)(k % 11);
                const double shapes[] = {
                    tan(M_PI * (u - 0.5)),  /* heavy tails */
                    pow(10, 60 * u - 30),   /* many decades */
                    pow(10, 2 * level),     /* levels up to 1e20 */
                    fmax(0, u - 0.7),       /* a floor */
                    u < 0.5 ? 0 : 1e20,     /* a switch */
                    600 + (double)k,        /* whole numbers up to 999 */
                    -999 + 100 * level,     /* levels from -999 */
                    u < 0.5 ? u : 1000 + u, /* two phases */
                };
                table.at[k][2] = shapes[shape];
            }
            cr_expect_str_empty(findings(&table, "fill"), "%s", findings(&table, "fill"));
        }
}

static void drop_missing(sheet *table) {
    const size_t rows = table->rows;
    table->rows = 0;
    for (size_t k = 0; k < rows; k++)
        if (!isnan(table->at[k][2]))
            memmove(table->at[table->rows++], table->at[k], sizeof table->at[k]);
}

static void punch(sheet *table, double reach) {
    for (size_t k = 0; k < table->rows; k++)
        if (fabs(table->at[k][0] - 8) <= reach && fabs(table->at[k][1] - 12) <= reach)
            table->at[k][2] = NAN;
}

Test(holes, are_found_whether_the_rows_are_empty_or_absent) {
    for (int reach = 1; reach <= 6; reach++) {
        const int voids = (2 * reach + 1) * (2 * reach + 1);
        const char *box = format("'a' in [%d, %d], 'b' in [%d, %d]", 8 - reach, 8 + reach,
                                 12 - reach, 12 + reach);
        sheet table = grid();
        punch(&table, reach);
        expect_finding(&table, "hole", format("%d of 400 rows lack an output", voids));
        expect_finding(&table, "hole", box);
        drop_missing(&table);
        expect_finding(&table, "hole", format("%d of the grid's 400 nodes have no row", voids));
        expect_finding(&table, "hole", box);
    }
    sheet table = scatter(&(supn_random){1});
    punch(&table, 2.5);
    expect_finding(&table, "hole", "rows lack an output");
}

Test(holes, scattered_losses_are_none) {
    for (uint64_t seed = 0; seed < 60; seed++) {
        supn_random random = {seed};
        sheet table = seed % 2 ? grid() : scatter(&random);
        for (size_t k = 0; k < ROWS; k++)
            if (supn_random_uniform(&random, 0, 100) < (double)seed)
                table.at[k][2] = NAN;
        cr_expect_str_empty(findings(&table, "hole"), "seed %d", (int)seed);
        drop_missing(&table);
        cr_expect_str_empty(findings(&table, "hole"), "seed %d", (int)seed);
    }
}

Test(holes, rows_beyond_the_box_are_none) {
    sheet table = grid();
    for (size_t k = ROWS / 2; k < ROWS; k++)
        table.at[k][2] = NAN;
    cr_expect_str_empty(findings(&table, "hole"));
}
