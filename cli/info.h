/* What `supn info` shows, for the commands that make or use a model. */
#ifndef SUPN_CLI_INFO_H
#define SUPN_CLI_INFO_H

#include <jansson.h>
#include <supn/model.h>

/* All but the weights; NULL when memory runs out. */
json_t *cli_describe_model(const supn_model *model);
/* The table of outputs with their recorded errors. */
void cli_print_errors(const supn_model *model);
/* Repeats the warnings that the model keeps from its fit. */
void cli_warn_of_findings(const supn_model *model);

#endif
