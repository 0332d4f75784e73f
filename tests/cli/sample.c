#include "program.h"

TestSuite(sample, .init = scratch_enter, .fini = scratch_leave);

Test(sample, fit_finds_the_weights) {
    run_ok(SUPN "sample --target runge5 --count 60 -o t.csv");
    expect_outcome(run(SUPN "fit t.csv --iterations 1 --threads 1"), 0,
                   "inputs:  x\noutputs: y\nweights: weight\n");
}

Test(sample, a_wing_weight_stays_an_output) {
    write_file("t.csv", "span,weight\n1,200\n2,410\n3,650\n");
    expect_outcome(run(SUPN "fit t.csv --iterations 1 --threads 1"), 0, "outputs: weight\n");
}

Test(sample, refuses_bad_requests) {
    expect_outcome(run(SUPN "sample --count 5"), 2, "give --domain and --count");
    expect_outcome(run(SUPN "sample --target runge2"), 2, "did you mean");
    expect_outcome(run(SUPN "sample --domain 0:1 --count 5 --log x"), 2, "above zero");
    expect_outcome(run(SUPN "sample --domain 0:1,0:1 --count 3"), 2, "the smallest");
    expect_outcome(run(SUPN "sample --domain 0:1,0:1 --count 4 --names a"), 2, "a name for each");
    expect_outcome(run(SUPN "sample --domain 0:1 --count 4 --names weight"), 2, "two columns");
}
