#include "launch.h"

#include "../mpi/module.h"
#include "command.h"
#include "output.h"
#include "ranks.h"

#include <dlfcn.h>
#include <limits.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Open MPI; MPICH and its kin; srun, whose SLURM_NTASKS a batch script's plain commands see too. */
static const struct {
    const char *count, *rank;
} launchers[] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                 {"PMI_SIZE", "PMI_RANK"},
                 {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};

/* A process joins MPI once, and for all of its life. */
static const supn_mpi_module *module;
static supn_mpi_world world;

static size_t number_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtoul(text, NULL, 10) : 0;
}

/* SUPN_MPI, or the file beside the program. */
static void locate_module(char *path) {
    const char *chosen = getenv("SUPN_MPI");
    char program[PATH_MAX] = "";
    const char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    if (chosen && *chosen)
        snprintf(path, PATH_MAX, "%s", chosen);
    else
        snprintf(path, PATH_MAX, "%.*s" SUPN_MPI_FILE, slash ? (int)(slash + 1 - program) : 0,
                 program);
}

static supn_status start_mpi(size_t count, supn_error *error) {
    char path[PATH_MAX];
    locate_module(path);
    /* MPI's own plug-ins look its symbols up globally. It is never unloaded. */
    void *library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
    const supn_mpi_module *found = library ? dlsym(library, SUPN_MPI_SYMBOL) : NULL;
    if (!found)
        return SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE,
                         "started as %zu ranks, but the MPI module does not load (%s); build supn "
                         "where MPI is installed, or set SUPN_MPI=none to run each process alone",
                         count, dlerror());
    if (!found->start(&world))
        return SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE, "MPI does not start");
    module = found;
    if (world.communicator.count != count)
        return SUPN_FAIL(error, SUPN_ERROR_UNAVAILABLE,
                         "started as %zu ranks, but MPI sees %zu; use the launcher of the MPI that "
                         "supn was built with",
                         count, world.communicator.count);
    return SUPN_OK;
}

bool cli_launch_join(int *status) {
    const char *chosen = getenv("SUPN_MPI");
    size_t k = 0;
    while (k < SUPN_LENGTH(launchers) && !getenv(launchers[k].count))
        k++;
    if (k == SUPN_LENGTH(launchers) || number_in(launchers[k].count) < 2 ||
        (chosen && strcmp(chosen, "none") == 0))
        return true;
    supn_error error;
    const supn_status started = start_mpi(number_in(launchers[k].count), &error);
    const size_t rank = started == SUPN_OK ? world.communicator.rank : number_in(launchers[k].rank);
    if (rank > 0)
        cli_silence();
    *status = rank > 0 ? CLI_DONE : cli_report(started, &error);
    return started == SUPN_OK;
}

int cli_launch_leave(int status) {
    if (module)
        module->finish();
    return cli_launch_leads() ? status : CLI_DONE;
}

const supn_communicator *cli_launch_communicator(void) {
    return module ? &world.communicator : NULL;
}

bool cli_launch_leads(void) {
    return world.communicator.rank == 0;
}

size_t cli_launch_threads(size_t asked) {
    if (asked || !module)
        return asked;
    const size_t allowed = (size_t)omp_get_max_threads();
    const size_t share = (size_t)sysconf(_SC_NPROCESSORS_ONLN) / world.local_count;
    return share < 1 ? 1 : share < allowed ? share : allowed;
}

supn_status cli_launch_agree(supn_status status, supn_error *error) {
    supn_ranks ranks;
    return supn_ranks_agree(supn_ranks_start(cli_launch_communicator(), &ranks), status, error);
}
