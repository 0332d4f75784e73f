/* Running as one of several ranks, under mpirun or srun. */
#ifndef SUPN_CLI_LAUNCH_H
#define SUPN_CLI_LAUNCH_H

#include "status.h"

#include <stdbool.h>
#include <supn/communicator.h>

/* If a launcher started several of this program, loads MPI and silences all ranks but 0. False when
   MPI does not start; every rank has then said why, and *status is the one to exit with. */
bool cli_launch_join(int *status);
/* Waits for the other ranks, and gives the status to exit with, which is rank 0's on all. */
int cli_launch_leave(int status);

/* NULL in a plain run. */
const supn_communicator *cli_launch_communicator(void);
/* Whether this process is the one that writes files. */
bool cli_launch_leads(void);
/* The threads asked for; for 0, a rank's share of its machine, or still 0 in a plain run. */
size_t cli_launch_threads(size_t asked);
/* All ranks call this, and get the failure of any. It must be a command's first exchange. */
supn_status cli_launch_agree(supn_status status, supn_error *error);

#endif
