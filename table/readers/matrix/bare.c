/* Values without axes, which the reading gives, slowest first. An axis that is a range takes its
   length from the shape of the values. */
#include "readers/matrix/matrix.h"

#include <stdlib.h>
#include <string.h>

typedef struct shape {
    size_t values, rows;
    size_t width;          /* of every row, or 0 if they differ */
    size_t height;         /* of every block, or 0 if they differ or there is only one */
    size_t blocks, second; /* how many there are, and the line on which the second begins */
} shape;

static shape measure(const supn_cellgrid *grid, size_t first) {
    const supn_layout *layout = &grid->reader->layout;
    shape s = {.width = layout->columns};
    for (size_t row = first, height; row < grid->count; row++) {
        if (!supn_cellgrid_is_values(&grid->rows[row]))
            continue;
        const size_t end = supn_listed_block_end(grid, row, &height);
        s.height = s.blocks++ == 0 || height == s.height ? height : 0;
        s.second = s.blocks == 2 ? grid->rows[row].line : s.second;
        for (size_t r = row; r < end; r++) {
            const supn_cellgrid_row *line = &grid->rows[r];
            s.values += line->filled;
            if (line->cells < layout->columns || line->filled > layout->columns)
                s.width = 0;
        }
        s.rows += height;
        row = end - 1;
    }
    s.values = s.width ? s.rows * s.width : s.values;
    s.height = s.blocks > 1 ? s.height : 0;
    return s;
}

static size_t product(const size_t *counts, size_t axes, size_t *unknown) {
    size_t points = 1;
    *unknown = 0;
    for (size_t a = 0; a < axes; a++) {
        *unknown += counts[a] == 0;
        if (counts[a] && __builtin_mul_overflow(points, counts[a], &points))
            return SIZE_MAX;
    }
    return points;
}

/* Fills in the counts, and gives how many outputs stand side by side in a row. */
static supn_status find_counts(const supn_cellgrid *grid, size_t first, shape s, size_t *counts,
                               size_t *outputs) {
    const supn_reader *reader = grid->reader;
    const size_t axes = reader->reading->axis_count;
    size_t unknown;
    for (size_t a = 0; a < axes; a++)
        counts[a] = reader->reading->axes[a].count;
    const bool named = reader->layout.header.line != SUPN_NO_LINE &&
                       reader->layout.header.separator == reader->layout.separator &&
                       reader->layout.separator != SUPN_BLANKS;
    const bool by_rows =
        s.width && (axes == 1 ? s.rows > 1 && (!*counts || *counts == s.rows)
                              : product(counts, axes, &unknown) == s.rows && !unknown);
    *outputs = s.width && (by_rows || named || reader->reading->matrix == 0) ? s.width : 1;
    const size_t points = s.values / *outputs;
    if (axes > 1 && !counts[axes - 1] && s.width > *outputs)
        counts[axes - 1] = s.width;
    product(counts, axes, &unknown);
    const size_t inner = axes - 1 - (s.width > *outputs && axes > 1);
    if (unknown > 1 && !counts[inner])
        counts[inner] = s.height;
    const size_t known = product(counts, axes, &unknown);
    const size_t line = grid->rows[first].line;
    if (unknown > 1)
        return SUPN_FAIL_AT(reader->table, line, reader->error,
                            "the grid's %zu points do not show how long each axis is; list the "
                            "levels of all but one, as in --axis NAME=V,V,... or NAME=@FILE",
                            points);
    if (unknown ? points % known : points != known)
        return SUPN_FAIL_AT(reader->table, line, reader->error,
                            "the grid has %zu points in %zu rows, but its axes need %s%zu", points,
                            s.rows, unknown ? "a multiple of " : "", known);
    for (size_t a = 0; a < axes; a++)
        counts[a] = counts[a] ? counts[a] : points / known;
    return SUPN_OK;
}

static supn_status write_axes(supn_reader *reader, const size_t *counts) {
    supn_table *table = reader->table;
    for (size_t a = reader->reading->axis_count, stride = 1; a--; stride *= counts[a]) {
        const supn_axis *axis = &reader->reading->axes[a];
        double *values = table->columns[a].values;
        SUPN_TRY(supn_table_set_name(table, a, axis->name, strlen(axis->name), reader->error));
        SUPN_TRY(supn_axis_levels(axis, counts[a], table->origin, values, reader->error));
        /* The levels are spread out in place, and so from the last. */
        const size_t period = stride * counts[a];
        for (size_t level = counts[a]; level--;)
            for (size_t i = stride; i--;)
                values[level * stride + i] = values[level];
        for (size_t r = period; r < table->row_count; r++)
            values[r] = values[r - period];
    }
    return SUPN_OK;
}

static supn_status name_outputs(supn_reader *reader, size_t outputs) {
    const size_t axes = reader->reading->axis_count;
    const supn_header header = reader->layout.header;
    const supn_cells *cells = &reader->preview.cells;
    const bool named =
        header.line != SUPN_NO_LINE && !header.shift && outputs == reader->layout.columns;
    if (named)
        supn_header_split(&reader->preview, header);
    for (size_t k = 0; k < outputs; k++) {
        const supn_cell name = named && k < cells->filled ? cells->at[k] : (supn_cell){0};
        SUPN_TRY(supn_matrix_name(reader, axes + k, name, "value", k, outputs));
    }
    return SUPN_OK;
}

static supn_status read_flat(supn_cellgrid *grid, size_t first, shape s) {
    supn_reader *reader = grid->reader;
    supn_table *table = reader->table;
    const size_t axes = reader->reading->axis_count;
    size_t counts[SUPN_MAX_INPUTS] = {0}, outputs, stored = 0;
    SUPN_TRY(find_counts(grid, first, s, counts, &outputs));
    const supn_axis *slowest = reader->reading->axes;
    if (!slowest->count && s.blocks > 1 && (!s.height || s.blocks % counts[0]))
        SUPN_TRY(
            supn_table_warn(table, s.second, reader->error,
                            "the break above is not counted among the %zu levels of '%s'; if it "
                            "stands for missing values, write nan in their places",
                            counts[0], slowest->name));
    supn_spot *spots;
    SUPN_TRY(supn_matrix_begin_table(reader, axes, outputs, s.values / outputs, &spots));
    for (size_t row = first; row < grid->count; row++) {
        if (!supn_cellgrid_is_values(&grid->rows[row]))
            continue;
        const supn_cells *cells = supn_cellgrid_cells(grid, row);
        for (size_t c = 0; c < (s.width ? s.width : grid->rows[row].filled); c++, stored++) {
            SUPN_TRY(
                supn_matrix_store(grid, row, cells, c, axes + stored % outputs, stored / outputs));
            table->lines[stored / outputs] = grid->rows[row].line;
            if (spots)
                spots[stored] = supn_matrix_spot(grid, row, c);
        }
        grid->rows[row].used = true;
    }
    SUPN_TRY(write_axes(reader, counts));
    SUPN_TRY(name_outputs(reader, outputs));
    SUPN_TRY(supn_audit_finish(reader));
    counts[axes < SUPN_MAX_INPUTS ? axes : 0] = table->row_count;
    return supn_matrix_account(grid, first, counts, SUPN_MAX_INPUTS);
}

/* Several blocks along two axes differ by their titles, as those of a listed matrix do. */
static supn_status read_blocks(supn_matrix *matrix, size_t first, shape s, double *levels) {
    const supn_reader *reader = matrix->grid->reader;
    const supn_axis *axes = reader->reading->axes;
    const char *origin = reader->table->origin;
    SUPN_TRY(supn_axis_levels(&axes[0], s.height, origin, levels, reader->error));
    SUPN_TRY(supn_axis_levels(&axes[1], s.width, origin, levels + s.height, reader->error));
    matrix->row_levels = levels;
    matrix->key_names[0] = (supn_cell){.text = axes[0].name, .length = strlen(axes[0].name)};
    matrix->column_name = (supn_cell){.text = axes[1].name, .length = strlen(axes[1].name)};
    SUPN_TRY(supn_listed_add_blocks(matrix, first, s.height, s.width, levels + s.height));
    return supn_matrix_unfold(matrix);
}

supn_status supn_bare_read(supn_cellgrid *grid, size_t first) {
    const supn_reading *reading = grid->reader->reading;
    SUPN_TRY(supn_cellgrid_complete(grid));
    while (first < grid->count && !supn_cellgrid_is_values(&grid->rows[first]))
        first++;
    if (first >= grid->count)
        return SUPN_FAIL_AT(grid->reader->table, 0, grid->reader->error,
                            "--axis needs rows that hold nothing but the grid's values");
    const shape s = measure(grid, first);
    const supn_axis *axes = reading->axes;
    if (reading->axis_count != 2 || reading->matrix == 0 || s.height < 2 || s.width < 2 ||
        grid->rows[first].filled != s.width || (axes[0].count && axes[0].count != s.height) ||
        (axes[1].count && axes[1].count != s.width))
        return read_flat(grid, first, s);
    supn_matrix matrix = {.grid = grid};
    double *levels = calloc(s.height + s.width, sizeof *levels);
    const supn_status status =
        levels ? read_blocks(&matrix, first, s, levels) : SUPN_FAIL_MEMORY(grid->reader->error);
    free(levels);
    free(matrix.blocks);
    return status;
}
