/* From a matrix's blocks to a table with one row for each point: the further inputs, the keys, the
   level of the column, and then the outputs. */
#include "readers/matrix/matrix.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

supn_status supn_matrix_begin_table(supn_reader *reader, size_t inputs, size_t outputs, size_t rows,
                                    supn_spot **spots) {
    supn_table *table = reader->table;
    *spots = NULL;
    SUPN_TRY(supn_table_set_columns(table, inputs + outputs, reader->error));
    SUPN_TRY(supn_table_reserve(table, rows, reader->error));
    table->row_count = rows;
    for (size_t c = 0; c < table->column_count; c++)
        table->columns[c].part = c < inputs ? SUPN_TABLE_PART_INPUT : SUPN_TABLE_PART_OUTPUT;
    if (outputs == 1 && !table->sheet)
        return SUPN_OK;
    return supn_places_by_spots(table, rows, outputs, spots, reader->error);
}

supn_spot supn_matrix_spot(const supn_cellgrid *grid, size_t row, size_t position) {
    const uint16_t *columns = grid->reader->dialect.feed.sheet_columns;
    return (supn_spot){(uint32_t)grid->rows[row].line, columns ? columns[position] : 0};
}

supn_status supn_matrix_store(const supn_cellgrid *grid, size_t row, const supn_cells *cells,
                              size_t position, size_t column, size_t table_row) {
    const supn_cellgrid_row *r = &grid->rows[row];
    grid->reader->table->columns[column].values[table_row] =
        supn_cellgrid_value(grid, row, position);
    if (position >= cells->filled || r->spelling != SUPN_SPELLING_PLAIN)
        return SUPN_OK;
    return supn_audit_cell(grid->reader, r->line, position, cells->at[position], column, true);
}

supn_status supn_matrix_name(supn_reader *reader, size_t column, supn_cell name, const char *kind,
                             size_t k, size_t count) {
    char made[48];
    if (!name.length) {
        snprintf(made, sizeof made, "%s%s", kind,
                 count > 1 ? supn_number_format((double)k + 1).text : "");
        name = (supn_cell){.text = made, .length = strlen(made)};
    }
    return supn_names_set(reader->table, column, name, reader->error);
}

static bool states_sizes(const supn_cellgrid *grid, size_t row, const size_t *sizes, size_t count) {
    for (size_t c = 0; c < grid->rows[row].end; c++) {
        const double value = supn_cellgrid_value(grid, row, c);
        bool known = isnan(value);
        for (size_t i = 0; i < count; i++)
            known |= sizes[i] > 1 && value == (double)sizes[i];
        if (!known)
            return false;
    }
    return true;
}

supn_status supn_matrix_account(const supn_cellgrid *grid, size_t first, const size_t *sizes,
                                size_t size_count) {
    supn_reader *reader = grid->reader;
    bool told = false;
    for (size_t row = 0; row < grid->count; row++) {
        const supn_cellgrid_row *r = &grid->rows[row];
        if (r->used || r->comment || (r->text && !r->text[strspn(r->text, " \t,;|-=*_+")]))
            continue;
        if (row >= first && r->text) {
            SUPN_TRY(supn_reader_leave_out(reader, r->line, r->text));
        } else if (row >= first) {
            SUPN_TRY(supn_table_warn(reader->table, r->line, reader->error,
                                     "left out, as it is not a row of the matrix"));
        } else if (!told && !states_sizes(grid, row, sizes, size_count)) {
            told = true;
            SUPN_TRY(
                supn_table_warn(reader->table, r->line, reader->error,
                                "the numbers here are no axis of the matrix, and are left out"));
        }
    }
    return SUPN_OK;
}

/* The block's first row of values from `row` on, or its end. */
static size_t next_row(const supn_matrix *matrix, const supn_block *block, size_t row) {
    for (; (row = supn_cellgrid_next_numeric(matrix->grid, row)) < block->end; row++)
        if (matrix->key_count ? !isnan(supn_cellgrid_value(matrix->grid, row,
                                                           matrix->keys[matrix->key_count - 1]))
                              : !matrix->grid->rows[row].labelled)
            return row;
    return block->end;
}

/* Refuses a row of another length, and warns once of what stands beyond the last level. */
static supn_status check_row(const supn_matrix *matrix, const supn_block *block, size_t row,
                             bool *told) {
    supn_reader *reader = matrix->grid->reader;
    const supn_cellgrid_row *r = &matrix->grid->rows[row];
    const bool lined_up =
        reader->layout.separator != SUPN_BLANKS && r->cells == reader->layout.width;
    if (r->cells < block->cells || (r->end > block->cells && !lined_up))
        return SUPN_FAIL_AT(reader->table, r->line, reader->error,
                            "%d %s where the matrix has %zu columns%s", r->cells,
                            r->cells == 1 ? "cell" : "cells", block->cells,
                            r->cells < block->cells ? "; write NaN for a missing value" : "");
    if (r->filled <= block->cells || *told)
        return SUPN_OK;
    *told = true;
    return supn_table_warn(
        reader->table, r->line, reader->error,
        "column %s is under no level of the matrix's axis; such cells are left out",
        supn_reader_column_label(reader, r->filled - 1U).text);
}

typedef struct writer {
    supn_matrix *matrix;
    supn_sorting sorting;
    size_t inputs;
    size_t written[SUPN_MATRIX_MAX_OUTPUTS]; /* rows of each output */
    supn_spot *spots;
    bool told;
} writer;

static supn_status misfit(const writer *w, size_t row) {
    const supn_cellgrid *grid = w->matrix->grid;
    return SUPN_FAIL_AT(grid->reader->table, grid->rows[row].line, grid->reader->error,
                        "this block of the grid holds another quantity than the one on line %zu, "
                        "but not at the same points; choose one with --rows",
                        grid->rows[w->matrix->blocks->first].line);
}

/* The first output writes the inputs, and the others must agree with them. */
static supn_status write_row(writer *w, const supn_block *block, size_t row, double *x) {
    const supn_cellgrid *grid = w->matrix->grid;
    supn_table *table = grid->reader->table;
    const supn_cells *cells = supn_cellgrid_cells(grid, row);
    for (size_t k = grid->rows[row].labelled_key;
         k < w->matrix->key_count && w->matrix->keys[k] < cells->filled; k++)
        SUPN_TRY(supn_audit_cell(grid->reader, grid->rows[row].line, w->matrix->keys[k],
                                 cells->at[w->matrix->keys[k]], w->sorting.further + k, true));
    for (size_t c = 0; c < block->width; c++) {
        const size_t r = w->written[block->output]++;
        x[w->inputs - 1] = block->levels[c];
        for (size_t i = 0; i < w->inputs; i++)
            if (block->output == 0)
                table->columns[i].values[r] = x[i];
            else if (r >= table->row_count || table->columns[i].values[r] != x[i])
                return misfit(w, row);
        if (block->output == 0)
            table->lines[r] = grid->rows[row].line;
        SUPN_TRY(
            supn_matrix_store(grid, row, cells, block->position + c, w->inputs + block->output, r));
        if (w->spots)
            w->spots[r * w->sorting.outputs + block->output] =
                supn_matrix_spot(grid, row, block->position + c);
    }
    return SUPN_OK;
}

static supn_status write_block(writer *w, const supn_block *block) {
    const supn_matrix *matrix = w->matrix;
    double x[SUPN_MAX_INPUTS], *keys = x + w->sorting.further;
    memcpy(x, block->further, w->sorting.further * sizeof *x);
    for (size_t k = 0; k < matrix->key_count; k++)
        keys[k] = NAN;
    for (size_t i = 0, row = block->first; (row = next_row(matrix, block, row)) < block->end;
         i++, row++) {
        if (matrix->row_levels)
            keys[0] = matrix->row_levels[i];
        /* A slower key may be written only where it changes. */
        for (size_t k = 0; k < matrix->key_count; k++)
            if (!isnan(supn_cellgrid_value(matrix->grid, row, matrix->keys[k])))
                keys[k] = supn_cellgrid_value(matrix->grid, row, matrix->keys[k]);
            else if (supn_cellgrid_word(matrix->grid, row, matrix->keys[k]).length)
                keys[k] = NAN;
        SUPN_TRY(write_row(w, block, row, x));
        matrix->grid->rows[row].used = true;
    }
    return SUPN_OK;
}

/* A matrix that names nothing makes a table without names, whose columns go by position. */
static supn_status name_columns(writer *w) {
    const supn_matrix *matrix = w->matrix;
    supn_reader *reader = matrix->grid->reader;
    const size_t further = w->sorting.further, keys = w->inputs - further - 1;
    size_t letters = matrix->column_name.length + matrix->value_name.length;
    for (size_t i = 0; i < further; i++)
        letters += w->sorting.names[i].length;
    for (size_t k = 0; k < keys; k++)
        letters += matrix->key_names[k].length;
    if (!letters && w->sorting.outputs == 1)
        return SUPN_OK;
    for (size_t i = 0; i < further; i++)
        SUPN_TRY(supn_matrix_name(reader, i, w->sorting.names[i], "block_axis", i, further));
    for (size_t k = 0; k < keys; k++)
        SUPN_TRY(supn_matrix_name(reader, further + k, matrix->key_names[k], "row_axis", k, keys));
    SUPN_TRY(supn_matrix_name(reader, w->inputs - 1, matrix->column_name, "column_axis", 0, 1));
    for (size_t k = 0; k < w->sorting.outputs; k++) {
        supn_cell name = w->sorting.outputs == 1 ? matrix->value_name : (supn_cell){0};
        if (!name.length && !w->sorting.repeated_line && w->sorting.outputs > 1)
            name = supn_title_subject(&matrix->blocks[w->sorting.leaders[k]].title);
        SUPN_TRY(supn_matrix_name(reader, w->inputs + k, name, "value", k, w->sorting.outputs));
    }
    return SUPN_OK;
}

/* Checks the rows' lengths before any memory is spent on them, and counts the points. */
static supn_status count_points(writer *w, size_t *points) {
    const supn_matrix *matrix = w->matrix;
    *points = 0;
    for (supn_block *block = matrix->blocks; block < matrix->blocks + matrix->block_count;
         block++) {
        for (size_t row = block->first; (row = next_row(matrix, block, row)) < block->end; row++) {
            SUPN_TRY(check_row(matrix, block, row, &w->told));
            block->height++;
        }
        w->written[block->output] += block->height * block->width;
    }
    *points = w->written[0];
    for (size_t k = 0; k < w->sorting.outputs; k++)
        if (w->written[k] != *points)
            return misfit(w, matrix->blocks[w->sorting.leaders[k]].first);
    memset(w->written, 0, sizeof w->written);
    return SUPN_OK;
}

supn_status supn_matrix_unfold(supn_matrix *matrix) {
    supn_reader *reader = matrix->grid->reader;
    writer w = {.matrix = matrix};
    size_t points;
    SUPN_TRY(supn_matrix_sort_blocks(matrix, &w.sorting));
    SUPN_TRY(count_points(&w, &points));
    w.inputs = w.sorting.further + (matrix->row_levels ? 1 : matrix->key_count) + 1;
    SUPN_TRY(supn_matrix_begin_table(reader, w.inputs, w.sorting.outputs, points, &w.spots));
    for (int later = 0; later < 2; later++)
        for (size_t b = 0; b < matrix->block_count; b++)
            if ((matrix->blocks[b].output > 0) == later)
                SUPN_TRY(write_block(&w, &matrix->blocks[b]));
    SUPN_TRY(name_columns(&w));
    SUPN_TRY(supn_audit_finish(reader));
    if (w.sorting.repeated_line)
        SUPN_TRY(
            supn_table_warn(reader->table, w.sorting.repeated_line, reader->error,
                            "this block of the grid covers the same points again, and is taken "
                            "for another output; if the blocks are levels of a further input, "
                            "give it with --axis"));
    const supn_block *first = matrix->blocks;
    const size_t sizes[] = {
        first->height,       first->width, first->height + 1,           first->cells,
        matrix->block_count, points,       first->height * first->width};
    return supn_matrix_account(matrix->grid, first->first, sizes, SUPN_LENGTH(sizes));
}
