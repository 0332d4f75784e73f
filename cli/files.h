/* The files that commands are given: tables to read, and places to write to. */
#ifndef SUPN_CLI_FILES_H
#define SUPN_CLI_FILES_H

#include "command.h"

#include <supn/table.h>

/* The options of every command that reads a table. They stand together in its table of options, in
   this order. */
enum {
    CLI_READING_AXIS,
    CLI_READING_MATRIX,
    CLI_READING_SHEET,
    CLI_READING_ROWS,
    CLI_READING_DECIMAL,
    CLI_READING_ENCODING,
    CLI_READING_SEPARATOR,
    CLI_READING_MISSING,
    CLI_READING_COUNT
};

/* clang-format off */
#define CLI_READING_OPTIONS                                                                        \
    {.flag = "--axis", .kind = CLI_TEXTS, .value = "NAME=LEVELS",                                  \
     .help = "an axis that the file lacks: LO:HI, LO:HI:log, V,V,... or @FILE; one flag for "      \
             "each, slowest first"},                                                               \
    {.flag = "--matrix", .kind = CLI_TEXT, .value = "N",                                           \
     .help = "the first row is an axis, and so are the first N columns; 0 for no matrix "          \
             "(default: detected)"},                                                               \
    {.flag = "--sheet", .kind = CLI_TEXT, .value = "NAME", .help = "of a workbook"},               \
    {.flag = "--rows", .kind = CLI_TEXT, .value = "A-B",                                           \
     .help = "read only these lines of a text, or rows of a sheet"},                               \
    {.flag = "--decimal", .kind = CLI_TEXT, .value = "MARK",                                       \
     .help = "point or comma (default: detected)"},                                                \
    {.flag = "--encoding", .kind = CLI_TEXT, .value = "NAME",                                      \
     .help = "of a text, such as latin1 or shift_jis (default: detected)"},                        \
    {.flag = "--separator", .kind = CLI_TEXT, .value = "MARK",                                     \
     .help = "comma, semicolon, tab, pipe or space (default: detected)"},                          \
    {.flag = "--missing", .kind = CLI_TEXT, .value = "V,...",                                      \
     .help = "numbers that stand for a missing value in any column, such as -999,1e20"}
/* clang-format on */

typedef struct cli_reading {
    supn_table_options options;
    const char *missing; /* the text of --missing, or NULL */
} cli_reading;

/* `values` are those of CLI_READING_OPTIONS, and the result points into them. The texts of --inputs
   and --outputs may be NULL. */
cli_reading cli_reading_of(const cli_value *values, const char *inputs, const char *outputs);
/* Reads a table, marks its missing values and prints the reader's warnings. The caller destroys the
   table either way. */
supn_status cli_read_table(const char *path, const cli_reading *reading, supn_table **table,
                           supn_error *error);

/* Fails if `path` cannot be written, or is one of the files kept[count], so that the user learns of
   it before the work is done. `what` names the contents in the message, such as "the model". Any of
   the paths may be NULL. */
supn_status cli_check_destination(const char *what, const char *path, const char *const *kept,
                                  size_t count, supn_error *error);
/* If the file written to `path` went to standard output, sends whatever is printed from here on to
   standard error. The path may be NULL. */
void cli_leave_stdout_to(const char *path);

#endif
