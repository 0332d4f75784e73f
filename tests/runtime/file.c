#include "file.h"
#include "support.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>

TestSuite(file, .init = scratch_enter, .fini = scratch_leave);

Test(file, one_failure_leaves_every_file_as_it_was) {
    write_file("a", "earlier");
    const supn_file files[] = {{"a", "new", 3}, {"b", "new", 3}, {"missing/c", "new", 3}};
    supn_error failure;
    cr_expect_eq(supn_files_write(files, 3, &failure), SUPN_ERROR_FILE);
    cr_expect_str_eq(failure.message, "missing/c: cannot write: No such file or directory");
    cr_expect_str_eq(run_ok("ls; cat a"), "a\nearlier");
    ASSERT_OK(supn_folder_create("missing/and//deeper/", &error));
    ASSERT_OK(supn_files_write(files, 3, &error));
    cr_expect_str_eq(run_ok("ls . missing/and; cat a b missing/c"),
                     ".:\na\nb\nmissing\n\nmissing/and:\ndeeper\nnewnewnew");
}

Test(file, a_write_that_runs_out_of_room_keeps_the_earlier_file) {
    write_file("a", "earlier");
    struct rlimit usual;
    cr_assert(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && getrlimit(RLIMIT_FSIZE, &usual) == 0);
    cr_assert(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max}) == 0);
    const supn_status status = supn_files_write(&(supn_file){"a", "too long", 8}, 1, NULL);
    cr_assert(setrlimit(RLIMIT_FSIZE, &usual) == 0);
    cr_expect_eq(status, SUPN_ERROR_FILE);
    cr_expect_str_eq(run_ok("ls; cat a"), "a\nearlier");
}

Test(file, replacing_keeps_links_and_permissions) {
    run_ok("echo earlier >real && chmod 640 real && ln -s real link");
    ASSERT_OK(supn_files_write(&(supn_file){"link", "new", 3}, 1, &error));
    cr_expect_str_eq(run_ok("readlink link; stat -c %%a real; cat real"), "real\n640\nnew");
}

Test(file, a_folder_is_neither_read_nor_replaced) {
    supn_error error;
    supn_model *model;
    cr_expect_eq(supn_model_load(".", &model, &error), SUPN_ERROR_FILE);
    cr_expect_str_eq(error.message, ".: cannot read: Is a directory");
    cr_expect_eq(supn_files_write(&(supn_file){".", "new", 3}, 1, &error), SUPN_ERROR_FILE);
    cr_expect_str_eq(error.message, ".: cannot write: Is a directory");
}
