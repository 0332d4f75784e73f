/* A LAMMPS log. The table is the thermodynamic output of its runs, each of which stands between a
   line about memory and one about the loop's time. */
#include "readers/dialect.h"

#include <stdlib.h>
#include <string.h>

static bool begins(const char *text, const char *words) {
    return *text == *words && strncmp(text, words, strlen(words)) == 0;
}

/* Keeps the first run's header, and drops those that repeat it. */
static supn_status take_header(supn_dialect *dialect, supn_line *line) {
    supn_lammps *log = &dialect->lammps;
    if (begins(line->text, "---"))
        return SUPN_FAIL_AT(dialect->table, line->number, dialect->error,
                            "this LAMMPS run has thermo_style multi or yaml; only the styles with "
                            "one line for each step can be read");
    log->state = SUPN_LAMMPS_ROWS;
    if (!log->header_line) {
        log->header_line = line->number;
        supn_dialect_add_names(&log->header, line->text);
        return log->header.failed ? SUPN_FAIL_MEMORY(dialect->error) : SUPN_OK;
    }
    supn_text names = {0};
    supn_dialect_add_names(&names, line->text);
    const bool same = names.data && log->header.data && strcmp(names.data, log->header.data) == 0;
    free(names.data);
    line->text = NULL;
    if (names.failed)
        return SUPN_FAIL_MEMORY(dialect->error);
    if (same)
        return SUPN_OK;
    return SUPN_FAIL_AT(dialect->table, line->number, dialect->error,
                        "this run prints other columns than the one on line %zu; read the earlier "
                        "runs with --rows 1-%zu, or the later with --rows %zu-",
                        log->header_line, line->number - 1, line->number - 1);
}

supn_status supn_lammps_filter(supn_dialect *dialect, supn_line *line) {
    supn_lammps *log = &dialect->lammps;
    if (begins(line->text, "Per MPI rank memory allocation") ||
        begins(line->text, "Memory usage per processor")) {
        dialect->restarted = log->state == SUPN_LAMMPS_NO_LOG;
        log->state = SUPN_LAMMPS_HEADER;
    } else if (begins(line->text, "Loop time of ")) {
        log->state = SUPN_LAMMPS_PROSE;
        log->footer_line = log->footer_line ? log->footer_line : line->number;
    } else if (line->number == 1 && begins(line->text, "LAMMPS (")) {
        log->state = SUPN_LAMMPS_PROSE;
    } else if (log->state == SUPN_LAMMPS_HEADER && !begins(line->text, "WARNING")) {
        return take_header(dialect, line);
    } else if (log->state == SUPN_LAMMPS_NO_LOG || log->state == SUPN_LAMMPS_ROWS) {
        return SUPN_OK;
    }
    line->text = NULL;
    return SUPN_OK;
}

supn_status supn_lammps_end(supn_dialect *dialect) {
    const supn_lammps *log = &dialect->lammps;
    if (log->state == SUPN_LAMMPS_NO_LOG)
        return SUPN_OK;
    return supn_table_warn(dialect->table, log->footer_line, dialect->error,
                           "all of this LAMMPS log but its runs' rows is left out");
}
