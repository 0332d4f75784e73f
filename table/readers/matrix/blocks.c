/* What sets a matrix's blocks apart. Titles with other words head other outputs, and a number that
   changes under the same words is a further input. */
#include "readers/matrix/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TITLE_LINES = 3 };

supn_status supn_matrix_add_block(supn_matrix *matrix, supn_block block) {
    const size_t count = matrix->block_count;
    if ((count & (count - 1)) == 0) {
        supn_block *blocks = reallocarray(matrix->blocks, 2 * count + 1, sizeof *blocks);
        if (!blocks)
            return SUPN_FAIL_MEMORY(matrix->grid->reader->error);
        matrix->blocks = blocks;
    }
    matrix->blocks[matrix->block_count++] = block;
    return SUPN_OK;
}

/* Finds the last rows from `from` to `to` - 1 that may be titles, and gives their count. */
static size_t find_title_rows(const supn_cellgrid *grid, size_t from, size_t to, size_t most,
                              size_t *rows) {
    size_t count = 0;
    for (size_t row = to; row-- > from && count < most;) {
        const supn_cellgrid_row *r = &grid->rows[row];
        if (r->used || (r->numeric && !r->text && r->numbers > 1))
            break;
        if (!r->text || r->text[strspn(r->text, " \t,;|-=*#_+")]) /* not a ruled line */
            rows[count++] = row;
    }
    return count;
}

void supn_matrix_read_titles(supn_matrix *matrix, const size_t *tops) {
    supn_cellgrid *grid = matrix->grid;
    size_t rows[MOST_TITLE_LINES];
    if (matrix->block_count < 2)
        return;
    const size_t above_first = find_title_rows(grid, 0, tops[0], MOST_TITLE_LINES, rows);
    const size_t most = find_title_rows(grid, matrix->blocks[0].end, tops[1],
                                        above_first ? above_first : MOST_TITLE_LINES, rows);
    for (size_t b = 0; b < matrix->block_count; b++) {
        supn_block *block = &matrix->blocks[b];
        size_t count = find_title_rows(grid, b ? block[-1].end : 0, tops[b], most, rows);
        if (count == 0 && b)
            block->title = block[-1].title;
        while (count--) {
            supn_cellgrid_add_to_title(grid, rows[count], &block->title);
            grid->rows[rows[count]].used = true;
        }
    }
}

/* Marks the numbers that change among the titles with the words of this one. Those that only count
   are left out, if any other changes. */
static size_t find_changes(const supn_matrix *matrix, const supn_title *title, size_t *changing) {
    size_t count = 0;
    for (int counters = 0; counters < 2 && count == 0; counters++)
        for (size_t k = 0; k < title->count; k++) {
            bool changes = false;
            for (size_t b = 0; b < matrix->block_count && !changes; b++)
                changes = matrix->blocks[b].title.numbers[k] != title->numbers[k] &&
                          supn_title_same_words(&matrix->blocks[b].title, title);
            if (changes && (counters || !supn_title_counts(title, k)))
                changing[count++] = k;
        }
    return count;
}

static bool begin_alike(const supn_matrix *matrix, const supn_block *a, const supn_block *b,
                        size_t further) {
    for (size_t i = 0; i < further; i++)
        if (a->further[i] != b->further[i])
            return false;
    for (size_t k = 0; k < matrix->key_count; k++)
        if (supn_cellgrid_value(matrix->grid, a->first, matrix->keys[k]) !=
            supn_cellgrid_value(matrix->grid, b->first, matrix->keys[k]))
            return false;
    return a->levels[0] == b->levels[0];
}

/* The latest output whose titles have the block's words, or `outputs`. */
static size_t find_output(const supn_matrix *matrix, const supn_block *block, const size_t *leaders,
                          size_t outputs) {
    for (size_t k = outputs; k--;)
        if (supn_title_same_words(&matrix->blocks[leaders[k]].title, &block->title))
            return k;
    return outputs;
}

supn_status supn_matrix_sort_blocks(supn_matrix *matrix, supn_sorting *sorting) {
    supn_reader *reader = matrix->grid->reader;
    *sorting = (supn_sorting){0};
    for (size_t b = 0; matrix->block_levels && b < matrix->block_count; b++) {
        matrix->blocks[b].further[0] = matrix->block_levels[b];
        sorting->further = sorting->outputs = 1;
        sorting->names[0] = matrix->block_name;
    }
    size_t changing[SUPN_MATRIX_MAX_OUTPUTS][SUPN_TITLE_NUMBERS] = {{0}};
    for (size_t b = 0; !matrix->block_levels && b < matrix->block_count; b++) {
        supn_block *block = &matrix->blocks[b];
        const size_t line = matrix->grid->rows[block->first].line;
        const size_t known = find_output(matrix, block, sorting->leaders, sorting->outputs);
        size_t own[SUPN_TITLE_NUMBERS] = {0};
        if (known < sorting->outputs) {
            memcpy(own, changing[known], sizeof own);
        } else {
            const size_t further = find_changes(matrix, &block->title, own);
            if (b && further != sorting->further)
                return SUPN_FAIL_AT(reader->table, line, reader->error,
                                    "the title of this block of the grid is not like the first's; "
                                    "choose blocks with --rows, or give their levels with --axis");
            sorting->further = further;
        }
        for (size_t i = 0; i < sorting->further; i++) {
            block->further[i] = block->title.numbers[own[i]];
            if (b == 0)
                sorting->names[i] = supn_title_name(&block->title, own[i]);
        }
        const bool repeats =
            known < sorting->outputs &&
            begin_alike(matrix, &matrix->blocks[sorting->leaders[known]], block, sorting->further);
        block->output = repeats ? sorting->outputs : known;
        if (block->output < sorting->outputs)
            continue;
        if (sorting->outputs == SUPN_MATRIX_MAX_OUTPUTS)
            return SUPN_FAIL_AT(
                reader->table, line, reader->error,
                "more than %d blocks of the grid cover the same points; if they are "
                "levels of a further input, give it with --axis",
                SUPN_MATRIX_MAX_OUTPUTS);
        if (repeats && !sorting->repeated_line)
            sorting->repeated_line = line;
        memcpy(changing[sorting->outputs], own, sizeof own);
        sorting->leaders[sorting->outputs++] = b;
    }
    return SUPN_OK;
}
