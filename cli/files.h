/* The files that commands are given: tables to read, and places to write to. */
#ifndef SUPN_CLI_FILES_H
#define SUPN_CLI_FILES_H

#include "command.h"

#include <supn/table.h>

/* The option of every command that reads a table. */
#define CLI_MISSING_OPTION                                                                         \
    {                                                                                              \
        .flag = "--missing", .kind = CLI_TEXT, .value = "V,...",                                   \
        .help = "numbers that stand for a missing value in any column, such as -999,1e20"          \
    }

/* Reads a table, marks its missing values and prints the reader's warnings. `missing` is the text
   of --missing, or NULL. */
supn_status cli_read_table(const char *path, const char *missing, supn_table **table,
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
