/* Where a report may go. */
#ifndef SUPN_CLI_REPORT_H
#define SUPN_CLI_REPORT_H

#include <stdbool.h>
#include <supn/status.h>

/* Finds out before the work that `report` cannot be written, or would replace the file `kept`.
   Either may be NULL. */
supn_status cli_check_report(const char *report, const char *kept, supn_error *error);
/* Whether two paths lead to one file, which need not exist yet. */
bool cli_same_file(const char *first, const char *second);

#endif
