/* What `supn info` shows, for the commands that make or use a model. */
#ifndef SUPN_CLI_INFO_H
#define SUPN_CLI_INFO_H

#include <supn/model.h>

/* Prints the model's description as JSON, and gives the exit status. */
int cli_print_description(const supn_model *model);
/* Prints the table of outputs with their recorded errors. */
void cli_print_errors(const supn_model *model);
/* Repeats the warnings that the model keeps from its fit. */
void cli_warn_of_findings(const supn_model *model);

#endif
