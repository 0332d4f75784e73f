/* Nothing beyond the file is opened or loaded, and no stated size is believed. */
#include "files.h"

#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

TestSuite(guards, .init = scratch_enter, .fini = scratch_leave);

/* The sanitizers reserve far more address space than any cap. */
#ifdef __SANITIZE_ADDRESS__
#define CAP(kibibytes) ""
#else
#define CAP(kibibytes) "export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1; ulimit -v " #kibibytes "; "
#endif

/* Gives a descriptor that can be read once the folder, or a file in it, has been opened. */
static int watch(const char *folder) {
    const int events = inotify_init1(IN_NONBLOCK);
    cr_assert(inotify_add_watch(events, folder, IN_OPEN) >= 0);
    return events;
}

static bool was_opened(int events) {
    char buffer[4096];
    return read(events, buffer, sizeof buffer) > 0;
}

static void put_foreign(hid_t file) {
    const hsize_t shape[3] = {2, 3};
    H5Lcreate_external("other/t.h5", "z", file, "linked", H5P_DEFAULT, H5P_DEFAULT);
    H5Lcreate_soft("/linked", file, "soft", H5P_DEFAULT, H5P_DEFAULT);
    const hid_t stored = H5Pcreate(H5P_DATASET_CREATE), virtual = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_external(stored, "other/t.h5", 0, sizeof Z);
    h5_put_as(file, "stored", H5T_IEEE_F64LE, stored, shape, NULL);
    const hid_t space = H5Screate_simple(2, shape, NULL);
    H5Pset_virtual(virtual, space, "other/t.h5", "z", space);
    h5_put_as(file, "virtual", H5T_IEEE_F64LE, virtual, shape, NULL);
    const hid_t filtered = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(filtered, 2, shape);
    H5Pset_filter(filtered, 32000, H5Z_FLAG_OPTIONAL, 0, NULL);
    h5_put_as(file, "filtered", H5T_IEEE_F64LE, filtered, shape, Z);
}

Test(guards, no_other_file_is_opened) {
    hid_t file = h5_create();
    h5_put(file, "z", 2, 3, Z);
    h5_close(file);
    run_ok("mkdir other && mv t.h5 other");
    file = h5_create();
    h5_put(file, "x", 2, 0, X);
    h5_put(file, "y", 3, 0, Y);
    h5_put(file, "group/z", 2, 3, Z);
    H5Lcreate_hard(file, "/", file, "group/cycle", H5P_DEFAULT, H5P_DEFAULT);
    H5Lcreate_soft("/group/z", file, "alias", H5P_DEFAULT, H5P_DEFAULT);
    put_foreign(file);
    h5_close(file);
    setenv("HDF5_PLUGIN_PATH", "other", 1);
    const int events = watch("other");
    expect_refusal("t.h5 --outputs linked", "a link out of the file");
    expect_refusal("t.h5 --outputs soft", "a link out of the file");
    expect_refusal("t.h5 --outputs stored", "in another file");
    expect_refusal("t.h5 --outputs virtual", "a virtual dataset");
    expect_refusal("t.h5 --outputs filtered", "compressed by a plug-in");
    expect_table("t.h5 --outputs alias", "x,y,alias\n" Z_ROWS);
    run_ok(SUPN "table t.h5 --list");
    cr_expect(!was_opened(events));
    run_ok(SUPN "table other/t.h5 --list");
    cr_expect(was_opened(events));
}

Test(guards, stated_sizes_under_a_cap_on_memory) {
    const hid_t file = h5_create(), chunked = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(chunked, 2, (hsize_t[]){10, 10});
    h5_put_as(file, "vast", H5T_IEEE_F64LE, chunked, (hsize_t[]){1000000, 1000000, 0}, NULL);
    h5_put_as(file, "blank", H5T_IEEE_F64LE, chunked, (hsize_t[]){10000, 10000, 0}, NULL);
    h5_close(file);
    expect_outcome(run(CAP(600000) SUPN "table t.h5 --outputs vast"), 1,
                   "1000000 x 1000000 values, past the limit of 268435456");
    expect_outcome(run(CAP(600000) SUPN "table t.h5 --outputs blank"), 1, "never given any values");
    run_ok("printf '\\223NUMPY\\1\\0\\106\\0%%-69s\\n' "
           "\"{'descr': '<f8', 'fortran_order': False, 'shape': (20000, 20000), }\" >t.npy");
    expect_outcome(run(CAP(600000) SUPN "table t.npy"), 1, "ends within the 20000 x 20000 array");
    expect_outcome(run(CAP(600000) "cat t.npy /dev/zero | " SUPN "table -"), 1, "past the limit");
}

Test(guards, a_missing_library_is_named) {
    h5_close(h5_create());
    expect_outcome(run("SUPN_HDF5=./none.so " SUPN "table t.h5"), 1, "which needs libhdf5");
    expect_outcome(run("SUPN_HDF5=libm.so.6 " SUPN "table t.h5"), 1, "the library lacks H5open");
}
