/* The man page and the shell completion, from the commands' tables, on standard output. */
#ifndef SUPN_CLI_MANUAL_H
#define SUPN_CLI_MANUAL_H

#include "command.h"

void cli_print_man_page(const cli_command *const *commands, size_t count);
void cli_print_bash_completion(const cli_command *const *commands, size_t count);

#endif
