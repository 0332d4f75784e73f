#include "program.h"

TestSuite(checkpoint, .init = scratch_enter, .fini = scratch_leave);

#define FIT SUPN "fit t.csv --threads 1 -o m.json --checkpoint c "
#define SMALL FIT "--width 3 --degree 3 "

/* Sends the signal once the checkpoint holds a state. */
static command_result signal_fit(const char *name) {
    run_ok(SUPN "sample --target abs --count 300 -o t.csv");
    return run(SMALL "--time 60 & until test -n \"$(find c -size +2)\" || ! kill -0 $!; "
                     "do sleep 0.02; done; kill -%s $!; wait $!",
               name);
}

Test(checkpoint, sigterm_keeps_the_best_model) {
    expect_outcome(signal_fit("TERM"), 130, "Interrupted");
    run_ok("grep interrupted m.json");
}

Test(checkpoint, survives_a_kill) {
    cr_assert_eq(signal_fit("KILL").status, 137);
    run_ok("test ! -e m.json");
    expect_outcome(run(SMALL "--time 0.1 --resume"), 0, "resume:  from c");
}

Test(checkpoint, refuses_what_is_not_its_own) {
    run_ok(SUPN "sample --target abs --count 300 -o t.csv");
    expect_outcome(run(SMALL "--iterations 3 --resume"), 0, "starting afresh");
    run_ok("cp c kept");
    expect_outcome(run(SMALL "--iterations 3"), 1, "c exists");
    expect_outcome(run(SMALL "--iterations 3 --resume --seed 1"), 1, "with other options");
    expect_outcome(run("sed -i '$d' t.csv && " SMALL "--iterations 3 --resume"), 1, "other data");
    run_ok("cmp c kept");
    expect_outcome(run("head -c -9 kept > c && " SMALL "--resume"), 1, "is damaged");
    expect_outcome(run("cp t.csv c && " SMALL "--resume"), 1, "is not a checkpoint");
    expect_outcome(run(SUPN "fit t.csv --resume"), 2, "no checkpoint");
    expect_outcome(run(SUPN "fit t.csv -o x --checkpoint ./x"), 2, "would replace");
    expect_outcome(run(SUPN "fit t.csv --checkpoint absent/c"), 1, "cannot write");
}
