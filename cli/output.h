/* Everything that the commands say. Each function that takes a format writes one whole line, with
   control characters spelled out (\x1b), so users' text can be passed as it is. */
#ifndef SUPN_CLI_OUTPUT_H
#define SUPN_CLI_OUTPUT_H

#include "text.h"

#include <stdio.h>
#include <supn/fit.h>

/* To stdout. */
void cli_print(const char *format, ...) SUPN_PRINTF(1, 2);
/* To stderr: plain, after "supn: warning: " and after "supn: error: ". */
void cli_note(const char *format, ...) SUPN_PRINTF(1, 2);
void cli_warning(const char *format, ...) SUPN_PRINTF(1, 2);
void cli_error(const char *format, ...) SUPN_PRINTF(1, 2);
void cli_verror(const char *format, va_list arguments) SUPN_PRINTF(1, 0);
/* Prints a note or a warning. This is the callback for `message` in the library's options. */
void cli_message(supn_fit_message kind, const char *line, void *context);

/* Gives the exit status for a library's status, and prints the error unless that is SUPN_OK. */
int cli_report(supn_status status, const supn_error *error);

/* Appends a name as a field of CSV, in quotes if it needs them. A name that a spreadsheet would run
   as a formula gets an apostrophe in front. */
void cli_csv_field(supn_text *line, const char *name);
/* The columns that the text takes up when printed, to align tables by. */
int cli_text_width(const char *text);
/* Whether the stream is a terminal that can redraw a line. */
bool cli_is_terminal(FILE *stream);
/* Flushes stdout, and turns `status` into a failure if anything that was to be printed was lost. */
int cli_finish(int status);

/* From here on this process prints nothing. */
void cli_silence(void);

#endif
