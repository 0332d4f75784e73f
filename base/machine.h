/* What the trainer asks of the machine that it runs on. */
#ifndef SUPN_BASE_MACHINE_H
#define SUPN_BASE_MACHINE_H

#include "hash.h"

#include <sys/utsname.h>
#include <unistd.h>

/* A large matrix is refused beyond this fraction of the memory. The operating system would grant
   more than it has, and end the process later. */
#define SUPN_MACHINE_USABLE 0.75

/* The machine's physical memory, in bytes. */
static inline double supn_machine_memory(void) {
    return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

/* A hash of the machine's host name. */
static inline uint64_t supn_machine_identity(void) {
    struct utsname names = {0};
    uname(&names);
    return supn_hash_bytes(0, names.nodename, strlen(names.nodename));
}

#endif
