#include "readers/dialect.h"

#include <stdlib.h>
#include <string.h>

supn_cell supn_first_word(const char *line) {
    line += strspn(line, " \t");
    return (supn_cell){.text = line, .length = strcspn(line, " \t,=")};
}

void supn_dialect_add_names(supn_text *names, const char *at) {
    while (*(at += strspn(at, " \t,"))) {
        const char *closing = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : NULL;
        const char *name = closing ? at + 1 : at;
        const size_t length = closing ? (size_t)(closing - name) : strcspn(at, " \t,");
        for (size_t i = 0; i < length; i++)
            supn_text_append(names, name[i] == '\n' ? " " : name + i, 1);
        supn_text_puts(names, "\n");
        at = name + length + (closing != NULL);
    }
}

static supn_status filter(supn_dialect *dialect, supn_line *line) {
    static supn_status (*const filters[])(supn_dialect *, supn_line *) = {
        supn_lammps_filter, supn_plot_filter,     supn_fluent_filter,
        supn_foam_filter,   supn_modelica_filter, supn_tecplot_filter};
    for (size_t i = 0; i < SUPN_LENGTH(filters) && line->text; i++)
        SUPN_TRY(filters[i](dialect, line));
    return SUPN_OK;
}

static supn_status end(supn_dialect *dialect, supn_line *line) {
    const bool cut_by_user = line->text != NULL;
    dialect->ended = true;
    line->text = NULL;
    if (!cut_by_user)
        SUPN_TRY(supn_tecplot_end_zone(dialect));
    return supn_lammps_end(dialect);
}

static supn_status next(supn_dialect *dialect, supn_line *line) {
    for (bool gap = false; !supn_tecplot_next_point(dialect, line);) {
        SUPN_TRY(dialect->feed.next(dialect->feed.context, line, dialect->error));
        if (!line->text || line->number > dialect->reading->last_row)
            return end(dialect, line);
        if (line->number < dialect->reading->first_row)
            continue;
        if (!line->text[strspn(line->text, " \t,;\"")]) {
            gap = true;
            continue;
        }
        line->after_gap |= gap;
        if (!dialect->feed.sheet_columns)
            SUPN_TRY(filter(dialect, line));
        if (line->text)
            break;
    }
    return SUPN_OK;
}

supn_status supn_dialect_next(supn_dialect *dialect, supn_line *line) {
    *line = (supn_line){0};
    if (!dialect->ended)
        SUPN_TRY(next(dialect, line));
    return dialect->line.failed || dialect->names.failed ? SUPN_FAIL_MEMORY(dialect->error)
                                                         : SUPN_OK;
}

supn_status supn_dialect_names(supn_dialect *dialect, const char *comment, size_t columns) {
    static const char plumed[] = "FIELDS ";
    comment = comment ? comment + strspn(comment, " \t") : NULL;
    if (!dialect->names.length && comment && strncmp(comment, plumed, strlen(plumed)) == 0)
        supn_dialect_add_names(&dialect->names, comment + strlen(plumed));
    if (!dialect->names.length && comment && dialect->vectors.length)
        supn_foam_name(dialect, comment, columns);
    if (!dialect->names.length)
        supn_plot_name(dialect, columns);
    if (dialect->names.failed)
        return SUPN_FAIL_MEMORY(dialect->error);
    supn_cells *cells = dialect->cells;
    cells->count = 0;
    for (size_t at = 0; at < dialect->names.length && cells->count < SUPN_LENGTH(cells->at);) {
        const char *name = dialect->names.data + at;
        cells->at[cells->count] = (supn_cell){.text = name, .length = strcspn(name, "\n")};
        at += cells->at[cells->count++].length + 1;
    }
    if (cells->count != columns && dialect->names_line)
        return SUPN_FAIL_AT(dialect->table, dialect->names_line, dialect->error,
                            "%zu variables for rows of %zu columns", cells->count, columns);
    cells->filled = cells->count = cells->count == columns ? columns : 0;
    return SUPN_OK;
}

void supn_dialect_destroy(supn_dialect *dialect) {
    free(dialect->line.data);
    free(dialect->names.data);
    free(dialect->vectors.data);
    free(dialect->tecplot.declared.data);
    free(dialect->tecplot.values.data);
    free(dialect->tecplot.cursors);
    free(dialect->lammps.header.data);
    for (size_t i = 0; i < SUPN_LENGTH(dialect->plot.labels); i++)
        free(dialect->plot.labels[i].data);
    free(dialect->plot.legends.data);
}
