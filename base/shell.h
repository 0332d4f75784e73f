/* Commands that a user can paste into a POSIX shell. */
#ifndef SUPN_BASE_SHELL_H
#define SUPN_BASE_SHELL_H

#include "text.h"

/* Appends a space and the word, quoted if it needs to be. The result is UTF-8 whatever the word. */
void supn_shell_append(supn_text *line, const char *word);

#endif
