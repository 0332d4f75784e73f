/* LLVM, CUDA, MPI and the libraries of the file formats are slow to load and often absent, so only
   a command that uses one asks for it. glibc's loader lists every library that it is asked for,
   found or not. */
#include "program.h"

static void enter(void) {
    scratch_enter();
    write_small_model("a", "b", "y", "");
    run_ok(SUPN "sample --target runge5 --count 60 -o t.csv && echo 0.1 0.2 >row");
}

TestSuite(loading, .init = enter, .fini = scratch_leave);

#define FIT "fit t.csv --inputs x --width 2 --degree 4 --iterations 3 --threads 1 -o f.json"

/* Those that the command asked for, such as "cuda" or "LLVM", a line each. */
static const char *requests(const char *command, int *status) {
    *status = run("rm -f log.*; LD_DEBUG=files LD_DEBUG_OUTPUT=log " SUPN "%s", command).status;
    return run_ok("grep -ohE 'file=([^ ]*/)?lib(cuda|LLVM|mpi|hdf5|netcdf|matio)' log.* | sed "
                  "'s/.*lib//' | sort -u");
}

Test(loading, nothing_is_loaded_unless_used) {
    static const char *const commands[] = {
        "--version",   "eval m.json row",
        "info m.json", "compile m.json --emit c,fortran,cuda,python",
        FIT,
    };
    for (size_t i = 0; i < SUPN_LENGTH(commands); i++) {
        int status;
        const char *asked = requests(commands[i], &status);
        cr_expect(status == 0 && !*asked, "%s: status %d, loaded: %s", commands[i], status, asked);
    }
}

Test(loading, each_is_loaded_alone_when_used) {
    int status;
    cr_expect_str_eq(requests("compile m.json --emit obj", &status), "LLVM\n");
    cr_expect_eq(status, 0);
    /* This fails where there is no GPU, but only after it has asked. */
    cr_expect_str_eq(requests(FIT " --device cuda", &status), "cuda\n");
}
