/* What particular programs put around their rows. A dialect stands between the feed and the layout:
   it drops such lines, rewrites rows as plain numbers, and keeps the names that it comes across. */
#ifndef SUPN_TABLE_READERS_DIALECT_H
#define SUPN_TABLE_READERS_DIALECT_H

#include "readers/cell.h"
#include "readers/lines.h"

/* A place among the values of a Tecplot zone. */
typedef struct supn_cursor {
    size_t at, line;
    size_t taken; /* how many of the repeats of the value there have been handed out */
} supn_cursor;

typedef struct supn_zone {
    size_t line;        /* of its record; 0 before the first zone */
    size_t size[3];     /* I, J and K; 0 where they are not stated */
    size_t nodes;       /* of a zone of finite elements */
    size_t points;      /* as stated, or 0 */
    size_t rows;        /* that have been handed out */
    char packing;       /* 'p' for POINT, 'b' for BLOCK, or 0 */
    bool begun;         /* its values have */
    bool gathered;      /* they are not a point to a line, and pass through `values` */
    size_t value_count; /* in `values` */
} supn_zone;

typedef struct supn_tecplot {
    bool seen, in_variables;
    bool in_drawing;    /* in a record of text or geometry, whose numbers are no points */
    bool told_packing;  /* the user has been warned that it is not stated */
    size_t variables;   /* their count, once the first zone has begun */
    supn_text declared; /* the first line of the VARIABLES record */
    supn_zone zone;
    supn_text values;     /* of a gathered zone, with a newline for each line of the file */
    size_t last_line;     /* that is in `values` */
    supn_cursor *cursors; /* [variables]; a zone of POINT packing uses the first alone */
} supn_tecplot;

typedef struct supn_lammps {
    enum { SUPN_LAMMPS_NO_LOG, SUPN_LAMMPS_PROSE, SUPN_LAMMPS_HEADER, SUPN_LAMMPS_ROWS } state;
    supn_text header; /* of the first run */
    size_t header_line, footer_line;
} supn_lammps;

typedef struct supn_plot {
    bool grace, gnuplot;
    bool set_ended, told_sets;
    supn_text labels[3]; /* of x, y and z */
    supn_text legends;   /* each ends in a newline */
    size_t legend_count;
} supn_plot;

typedef struct supn_dialect {
    supn_feed feed;
    const supn_reading *reading;
    supn_table *table;
    supn_error *error;
    supn_cells *cells; /* work space */
    supn_text line;    /* holds a line that a dialect has made */
    bool ended;
    bool restarted;    /* the lines so far have turned out to be no part of the table */
    supn_text names;   /* of the columns, each ending in a newline */
    size_t names_line; /* or 0 */
    supn_text vectors; /* a byte for each item of OpenFOAM's first row: its count of numbers */
    supn_tecplot tecplot;
    supn_lammps lammps;
    supn_plot plot;
} supn_dialect;

/* Gives the next line in the reading's range that is not blank, and that no dialect drops. */
supn_status supn_dialect_next(supn_dialect *dialect, supn_line *line);
/* Leaves in dialect->cells the names that the program gave in its own way, or none. `comment` is
   the text of the last comment above the rows, or NULL. */
supn_status supn_dialect_names(supn_dialect *dialect, const char *comment, size_t columns);
void supn_dialect_destroy(supn_dialect *dialect);

/* Adds names from a list in which they may be quoted, and are separated by commas or blanks. */
void supn_dialect_add_names(supn_text *names, const char *list);
/* The first word of a line, which ends at a blank, a comma or an equals sign. */
supn_cell supn_first_word(const char *line);

/* Each dialect sees each line, and may rewrite it. It drops one by setting its text to NULL. */
supn_status supn_lammps_filter(supn_dialect *dialect, supn_line *line);
supn_status supn_plot_filter(supn_dialect *dialect, supn_line *line);
supn_status supn_fluent_filter(supn_dialect *dialect, supn_line *line);
supn_status supn_foam_filter(supn_dialect *dialect, supn_line *line);
supn_status supn_modelica_filter(supn_dialect *dialect, supn_line *line);
supn_status supn_tecplot_filter(supn_dialect *dialect, supn_line *line);

/* These write dialect->names, if they can name that many columns. */
void supn_plot_name(supn_dialect *dialect, size_t columns);
void supn_foam_name(supn_dialect *dialect, const char *comment, size_t columns);

/* Makes a line of the next point of a gathered zone; false if there is none. */
bool supn_tecplot_next_point(supn_dialect *dialect, supn_line *line);
/* These are called at the end of the file. */
supn_status supn_tecplot_end_zone(supn_dialect *dialect);
supn_status supn_lammps_end(supn_dialect *dialect);

#endif
