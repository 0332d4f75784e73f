/* What the program costs before it does any work, beyond an empty process. */
#include "clock.h"
#include "machine.h"
#include "order.h"
#include "workshop.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 201, MOST_WORDS = 5 };

static const double wanted_milliseconds = 20;

typedef struct command {
    const char *label;
    char *words[MOST_WORDS];
    double milliseconds[ROUNDS];
} command;

/* Wall time from spawning it to its exit. */
static double run(const command *c, const posix_spawn_file_actions_t *actions) {
    pid_t child;
    int status;
    const double began = supn_clock();
    if (posix_spawn(&child, c->words[0], actions, NULL, c->words, environ) != 0 ||
        waitpid(child, &status, 0) != child || status != 0)
        workshop_fail("%s failed", c->label);
    return 1e3 * (supn_clock() - began);
}

int main(void) {
    workshop_enter();
    supn_error error;
    workshop_folder folder;
    workshop_require(
        workshop_build(NULL,
                       "echo 'int main(void) { return 0; }' | $CC -O2 -x c - -o ../empty && "
                       "echo 0.1,0.2 >../row.csv && "
                       "\"$SUPN\" sample --target radial2d --count 900 -o table.csv 2>log && "
                       "\"$SUPN\" fit table.csv --inputs x1,x2 --width 9 --degree 8 "
                       "--index-set total --iterations 5 -o ../model.json >log 2>&1",
                       &folder, &error),
        &error);
    static command commands[] = {
        {.label = "an empty C program", .words = {"./empty"}},
        {.label = "`supn --version`", .words = {SUPN_PROGRAM, "--version"}},
        {.label = "`supn eval` of one row",
         .words = {SUPN_PROGRAM, "eval", "model.json", "row.csv"}},
    };
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) ||
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) ||
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO))
        workshop_fail("out of memory");
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t c = 0; c < SUPN_LENGTH(commands); c++)
            commands[c].milliseconds[round] = run(&commands[c], &actions);
    posix_spawn_file_actions_destroy(&actions);

    printf("%s, %ld cores; %d runs of each.\n\n"
           "| wall time, ms | least | median | median beyond the empty program | target |\n"
           "| --- | --- | --- | --- | --- |\n",
           machine_name(), sysconf(_SC_NPROCESSORS_ONLN), ROUNDS);
    for (command *c = commands; c < commands + SUPN_LENGTH(commands); c++) {
        supn_order_values(c->milliseconds, ROUNDS);
        const double median = c->milliseconds[ROUNDS / 2];
        const double beyond = median - commands->milliseconds[ROUNDS / 2];
        printf("| %-22s | %4.1f | %4.1f |", c->label, c->milliseconds[0], median);
        if (c == commands)
            puts(" | |");
        else
            printf(" %4.1f | %g: %s |\n", beyond, wanted_milliseconds,
                   beyond <= wanted_milliseconds ? "met" : "**missed**");
    }
    return EXIT_SUCCESS;
}
