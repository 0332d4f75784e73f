/* A long job's bar on stderr, drawn on a terminal only, and the user's wish to stop it. */
#ifndef SUPN_CLI_PROGRESS_H
#define SUPN_CLI_PROGRESS_H

#include <stdbool.h>

/* Starts as {0}. */
typedef struct cli_progress {
    bool drawn;
    double drawn_at;
} cli_progress;

/* Redraws at most ten times a second. `left` may be NaN; the detail is ASCII. */
void cli_progress_draw(cli_progress *bar, double seconds, double left, const char *detail);
void cli_progress_erase(cli_progress *bar);

/* From here on Ctrl-C or SIGTERM only sets a flag; another, over a second later, ends the program.
 */
void cli_interrupt_catch(void);
bool cli_interrupted(void);

#endif
