#include "readers/matrix/matrix.h"

#include <stdlib.h>

/* Fewer columns without names are too often unlike quantities that happen to be in order. */
enum { LEAST_BARE_WIDTH = 6 };

static supn_status read_grid(supn_cellgrid *grid, supn_doubt *doubt) {
    supn_reader *reader = grid->reader;
    const supn_reading *reading = reader->reading;
    const size_t first = supn_cellgrid_next_numeric(grid, reader->layout.first_row);
    supn_heading heading;
    if (reading->matrix < 0 && reading->axis_count == 0)
        SUPN_TRY(supn_listed_read(grid, doubt));
    if (reader->table->column_count)
        return SUPN_OK;
    if ((reading->matrix > 0 || (reading->matrix < 0 && reading->axis_count < 2)) &&
        supn_heading_detect(grid, &heading, doubt))
        return supn_headed_read(grid, heading);
    const size_t line = first < grid->count ? grid->rows[first].line : 0;
    if (reading->matrix > 0)
        return SUPN_FAIL_AT(reader->table, line, reader->error,
                            "--matrix %d needs a row with a number above each column of values, "
                            "over rows that begin with %d of their own; choose them with --rows",
                            reading->matrix, reading->matrix);
    if (reading->axis_count)
        return supn_bare_read(grid, first);
    const size_t width = reader->layout.columns;
    if (!doubt->text && line && width >= LEAST_BARE_WIDTH &&
        reader->layout.header.line == SUPN_NO_LINE &&
        supn_cellgrid_is_surface(grid, first, 1, width - 1))
        *doubt = (supn_doubt){line, "it looks like a matrix that lacks the axes of its grid; give "
                                    "them with --axis"};
    return SUPN_OK;
}

supn_status supn_matrix_read(supn_reader *reader, supn_doubt *doubt) {
    const supn_dialect *dialect = &reader->dialect;
    const bool solver = dialect->names_line || dialect->vectors.length || dialect->plot.grace ||
                        dialect->lammps.state != SUPN_LAMMPS_NO_LOG;
    if (reader->reading->axis_count == 0 &&
        (reader->reading->matrix == 0 || (reader->reading->matrix < 0 && solver)))
        return SUPN_OK;
    supn_cellgrid grid;
    supn_status status = supn_cellgrid_begin(reader, &grid);
    if (status == SUPN_OK)
        status = read_grid(&grid, doubt);
    supn_cellgrid_destroy(&grid);
    return status;
}
