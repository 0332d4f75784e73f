/* Two single-threaded ranks against one, on 300,000 rows of aniso10d. Arguments go to mpirun. */
#include "clock.h"
#include "machine.h"
#include "text.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ROUNDS = 2 };

#define SUPN "'" SUPN_PROGRAM "' "

typedef struct timing {
    double iteration, command; /* seconds, each the least seen */
} timing;

static bool shell(const char *command) {
    return system(command) == 0;
}

/* The history leaves out the warm-up on a sample of the rows. */
static double mean_iteration(const json_t *model) {
    const json_t *history = json_object_get(model, "history");
    const json_t *seconds = json_object_get(history, "seconds");
    const size_t last = json_array_size(seconds) - 1;
    return (json_number_value(json_array_get(seconds, last)) -
            json_number_value(json_array_get(seconds, 0))) /
           json_number_value(json_array_get(json_object_get(history, "iteration"), last));
}

static bool time_fit(int ranks, char **flags, timing *best) {
    supn_text command = {0};
    supn_text_printf(&command, "mpirun -n %d", ranks);
    for (; *flags; flags++)
        supn_text_printf(&command, " %s", *flags);
    supn_text_puts(&command, " " SUPN "fit rows.csv -o model.json --width 8 --degree 2 "
                             "--iterations 4 --threads 1 >log 2>&1 || ! cat log");
    const double began = supn_clock();
    const bool ran = !command.failed && shell(command.data);
    best->command = fmin(best->command, supn_clock() - began);
    free(command.data);
    json_t *model = ran ? json_load_file("model.json", 0, NULL) : NULL;
    const double seconds = mean_iteration(model);
    json_decref(model);
    best->iteration = fmin(best->iteration, seconds);
    return seconds > 0;
}

static void print_row(const char *name, double one, double two) {
    printf("| %s | %.3f | %.3f | %.2f× |\n", name, one, two, one / two);
}

int main(int argc, char **argv) {
    (void)argc;
    char folder[] = "/tmp/supn-ranks-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0) {
        perror(folder);
        return 1;
    }
    double load = NAN;
    getloadavg(&load, 1);
    timing one = {INFINITY, INFINITY}, two = one;
    bool ran = shell(SUPN "sample --target aniso10d --count 300000 -o rows.csv");
    for (int round = 0; ran && round < ROUNDS; round++)
        ran = time_fit(1, argv + 1, &one) && time_fit(2, argv + 1, &two);
    if (ran) {
        printf("Wall seconds on %s; the load was %.1f on %ld cores.\n\n", machine_name(), load,
               sysconf(_SC_NPROCESSORS_ONLN));
        puts("| | one rank | two | ratio |\n| --- | --- | --- | --- |");
        print_row("an iteration", one.iteration, two.iteration);
        print_row("the whole command", one.command, two.command);
    }
    return shell("rm -f rows.csv model.json log") && rmdir(folder) == 0 && ran ? 0 : 1;
}
