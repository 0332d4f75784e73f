/* The processor, and the vector unit that a run is for. */
#ifndef SUPN_BENCH_MACHINE_H
#define SUPN_BENCH_MACHINE_H

#include <stdbool.h>

/* Its name, with the numbers that a virtual machine's name leaves out. */
const char *machine_name(void);
/* "AVX-512", "AVX2", "NEON" or "portable". */
const char *machine_vector_unit(void);

/* Sets, for commands, the flags that choose that unit: $NATIVE_CFLAGS for hand-written C,
   $GENERATED_CFLAGS for generated C, and $OBJECT_FLAGS for supn compile. SUPN_BENCH_AVX2=1 holds
   them to AVX2. */
void machine_export_flags(void);
/* If this run was for AVX-512, runs the program again for AVX2. False if that run fails. */
bool machine_repeat_for_avx2(char **argv);

#endif
