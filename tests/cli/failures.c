/* What the machine can refuse: room, permission, a reader, memory. Each must give an error and a
   status, and leave earlier files whole. */
#include "program.h"

#include <linux/capability.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#define FIT "fit t.csv --threads 1 --iterations 2 "
#define SMALL_FIT FIT "--width 2 --degree 3 "
#define SWEEP "sweep t.csv --width 2 --degree 2 --seeds 2 --iterations 2 --threads 1 "

/* A table, a model of it, and in out/ an earlier file of each kind. */
static void prepare(void) {
    scratch_enter();
    cr_assert(setenv("SUPN_LLVM", "absent", 1) == 0 && setenv("OMP_NUM_THREADS", "1", 1) == 0);
    run_ok(SUPN "sample --target sum2d --count 64 -o t.csv && " SUPN SMALL_FIT "-o m.json");
    run_ok("mkdir out && cd out && for f in file m.c m.h m_mod.f90; do echo earlier > $f; done");
    run_ok(SUPN "sweep t.csv --width 2 --degree 2 --seeds 1 --iterations 2 -o out/journal");
    run_ok("cp -r out earlier");
}

TestSuite(failures, .init = prepare, .fini = scratch_leave);

/* Each writes more than 512 bytes into out/, and nothing elsewhere. */
static const char *const writers[] = {
    "sample --target abs -o out/file",
    "compile m.json -o out",
    SMALL_FIT "-o out/file",
    SMALL_FIT "-o /dev/null --report out/file",
    "compare m.json --data t.csv -o out/file",
    SWEEP "-o out/journal",
    "sweep t.csv --width 2 --degree 2 --seeds 1 --iterations 2 -o out/journal --report out/file",
};

static const char *const printers[] = {
    "--help",
    "sample --target abs",
    "info m.json",
    "eval m.json t.csv",
    "compile m.json",
    SMALL_FIT "--json",
    SMALL_FIT "-o -",
    "compare m.json --data t.csv",
    SWEEP,
};

static void expect_untouched(const char *command) {
    const command_result difference = run("diff -r earlier out");
    cr_expect(difference.status == 0, "%s\n%.500s", command, difference.out);
}

/* The limit on a file's size would apply to the messages too, but for the pipe. */
static command_result run_with_room(int blocks, const char *command) {
    return run("{ (ulimit -f %d; " SUPN "%s >/dev/null); echo $? >status; } 2>&1 | cat >&2; "
               "exit $(cat status)",
               blocks, command);
}

Test(failures, a_full_disk) {
    for (size_t i = 0; i < SUPN_LENGTH(writers); i++) {
        expect_outcome(run_with_room(1, writers[i]), 1, "cannot write: File too large");
        expect_untouched(writers[i]);
    }
    expect_outcome(run("ln -sf /dev/full out/m_mod.f90 && " SUPN "compile m.json -o out"), 1,
                   "out/m_mod.f90: cannot write: No space left");
    cr_expect_str_eq(run_ok("cd out && cat m.c m.h && ls"),
                     "earlier\nearlier\nfile\njournal\nm.c\nm.h\nm_mod.f90\n");
}

/* Once under way, a fit is worth more than its checkpoint. */
Test(failures, a_checkpoint_without_room) {
    const char *fit = FIT "--width 9 --degree 4 -o /dev/null --resume --checkpoint out/state";
    expect_outcome(run_with_room(0, fit), 1, "out/state: cannot write: File too large");
    expect_untouched(fit);
    run_ok(SUPN "%s && cp out/state earlier", fit);
    expect_outcome(run_with_room(1, fit), 0, "File too large; the fit goes on");
    expect_untouched(fit);
}

Test(failures, an_unwritable_folder) {
    prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE); /* so that root's commands obey permissions too */
    if (run("chmod a-w out out/journal && touch out/file.new").status == 0)
        cr_skip_test("permissions do not bind this user");
    for (size_t i = 0; i < SUPN_LENGTH(writers); i++) {
        const command_result result = run(SUPN "%s", writers[i]);
        expect_outcome(result, 1, "cannot write: Permission denied");
        cr_expect(!strstr(result.err, "model: ") && !*result.out, "found late: %s", writers[i]);
    }
    expect_outcome(run(SUPN SMALL_FIT "--checkpoint out/state"), 1, "Permission denied");
    expect_outcome(run(SUPN "compile m.json -o out/new"), 1, "cannot create the folder");
    expect_untouched("any of them");
    run_ok("chmod u+w out");
}

Test(failures, lost_output) {
    int ends[2];
    cr_assert(pipe(ends) == 0 && close(ends[0]) == 0 && dup2(ends[1], 9) == 9);
    for (size_t i = 0; i < SUPN_LENGTH(printers); i++) {
        expect_outcome(run(SUPN "%s >/dev/full", printers[i]), 1,
                       "standard output: cannot write: No space left");
        expect_outcome(run(SUPN "%s >&9", printers[i]), 1,
                       "standard output: cannot write: Broken pipe");
    }
    run_ok("yes 0.1 0.2 | head -n 20000 > long");
    expect_outcome(run(SUPN "eval m.json long >/dev/full"), 1, "No space left");
    run_ok("rm t.json && " SUPN SMALL_FIT ">&9 2>&9; " SUPN "info t.json");
}

Test(failures, a_model_cut_short_or_too_new) {
    static const char *const readers[] = {"info -", "eval - t.csv", "compile - --name m -o out",
                                          "compare - --data t.csv -o out/file"};
    for (size_t i = 0; i < SUPN_LENGTH(readers); i++) {
        expect_outcome(run("head -n 3 m.json | " SUPN "%s", readers[i]), 1,
                       "standard input:4: not a whole JSON model");
        expect_outcome(
            run("sed 's/\"version\": 1/\"version\": 999/' m.json | " SUPN "%s", readers[i]), 1,
            "use a newer supn");
        expect_untouched(readers[i]);
    }
}

/* Fails some of the command's allocations, or all of them in turn under SUPN_EXHAUSTIVE. `result`
   prints what the command made, less its timings; the command's own output is in `printed`. */
static void starve(const char *command, const char *result) {
    enum { TRIES = 24 };
    const char *line =
        format("rm -r out && cp -r earlier out && '%s' %s >printed", STARVED_PROGRAM, command);
    run_ok("%s", line);
    const char *whole = run_ok("%s", result);
    const long count = strtol(read_file("allocations"), NULL, 10);
    const long step = getenv("SUPN_EXHAUSTIVE") ? 1 : (2 * count / TRIES) | 1;
    long refusals = 0;
    for (long k = 0; k < 2 * count; k += step) {
        const long n = 1 + k / 2, lasting = k % 2;
        const char *request = format("%ld%s", n, lasting ? "+" : "");
        const command_result outcome = run("export STARVE=%s; %s", request, line);
        const bool refused = outcome.status == 1 && strstr(outcome.err, " memory") &&
                             !strstr(outcome.err, "Sanitizer");
        const bool sound =
            (refused && run("diff -r earlier out").status == 0) ||
            ((refused || outcome.status == 0) && strcmp(run("%s", result).out, whole) == 0);
        cr_expect(sound, "STARVE=%s %s: status %d\n%s", request, command, outcome.status,
                  outcome.err);
        refusals += refused;
    }
    cr_expect(refusals > 0);
}

Test(failures, no_memory_to_read) {
    starve("eval m.json t.csv", "cat printed");
    starve("info m.json", "cat printed");
    starve("sample --target abs --count 9 -o out/file", "cat out/*");
}

Test(failures, no_memory_to_compile) {
    starve("compile m.json -o out --tolerance 1e-3", "cat out/*");
}

Test(failures, no_memory_to_fit) {
    starve(SMALL_FIT "-o out/file --json", "ls out; sed '/\"provenance\"/,$d' out/file");
}

Test(failures, no_memory_to_search) {
    starve("fit t.csv --threads 1 -o out/file --tol 0.3 --time 0.3",
           "ls out; " SUPN "eval out/file t.csv | wc -l");
}

Test(failures, no_memory_to_match_the_table) {
    starve("fit t.csv --threads 1 -o out/file --tol table --family spline",
           "ls out; sed '/\"provenance\"/,$d' out/file");
}

Test(failures, no_memory_to_compare) {
    starve("compare m.json --data t.csv --baselines --iterations 2 --json -o out/file",
           "ls out; grep -c '<svg' out/file; tail -n 1 out/file");
}

Test(failures, no_memory_to_sweep) {
    starve(SWEEP "-o out/journal --json", "sed 's/\"training_seconds.*//' out/*");
}
