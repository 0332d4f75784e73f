/* Finding the axes, which is the same for every format. HDF5 stands for them all. */
#include "files.h"

TestSuite(axes, .init = scratch_enter, .fini = scratch_leave);

static hid_t create_z(void) {
    const hid_t file = h5_create();
    h5_put(file, "x", 2, 0, X);
    h5_put(file, "y", 3, 0, Y);
    h5_put(file, "z", 2, 3, Z);
    return file;
}

Test(axes, vectors_match_by_length) {
    const hid_t file = create_z();
    h5_put(file, "unordered", 3, 0, (double[]){1, 3, 2});
    h5_close(file);
    expect_table("t.h5", "x,y,z\n" Z_ROWS);
    expect_table("t.h5 --inputs /x --outputs Z", "x,y,z\n" Z_ROWS);
    expect_table("t.h5 --inputs y,x | head -n 3", "y,x,z\n10,1,110\n20,1,120\n");
    expect_table("t.h5 --inputs x,t --axis t=1:100:log | head -n 4",
                 "x,t,z\n1,1,110\n1,10,120\n1,100,150\n");
    expect_refusal("t.h5 --outputs unorderd", "did you mean 'unordered'");
    expect_refusal("t.h5 --axis t=1,2,3,4", "'t' has 4 levels, and fits no free dimension");
    cr_expect(strstr(run_ok(SUPN "table t.h5 --list | tr -s ' '"), "\nz float64 2 x 3 x, y\n"));
}

Test(axes, two_vectors_for_one_dimension_are_asked_about) {
    const hid_t file = create_z();
    h5_put(file, "yy's", 3, 0, (double[]){3, 2, 1});
    h5_close(file);
    cr_expect_str_eq(follow_suggestion("t.h5", "any of 'y', 'yy's'"), "x,y,z\n" Z_ROWS);
}

Test(axes, dimensions_of_one_length_are_never_guessed) {
    const hid_t file = h5_create();
    h5_put(file, "x", 2, 0, X);
    h5_put(file, "w", 2, 0, W);
    h5_put(file, "q r", 2, 2, Q);
    h5_put(file, "labelled", 2, 2, Q);
    h5_text(file, "labelled", "axes", "x:w");
    h5_close(file);
    cr_expect(strstr(follow_suggestion("t.h5 --outputs 'q r'", "of one length"), ",207\n"));
    follow_suggestion("t.h5 --outputs 'q r' --inputs x", "could be the axis of 2 dimensions");
    follow_suggestion("t.h5 --outputs 'q r' --inputs x --axis v=5,7", "could be the axis of 2");
    expect_table("t.h5 --outputs 'q r' --inputs x,w", "x,w,q r\n" Q_ROWS);
    expect_table("t.h5 --outputs labelled", "x,w,labelled\n" Q_ROWS);
    expect_table("t.h5 --outputs labelled --inputs w,x | sed -n 3p", "7,1,107\n");
}

Test(axes, mesh_grids_tell_their_dimension) {
    const hid_t file = h5_create();
    h5_put(file, "a", 2, 2, (double[]){5, 7, 5, 7});
    h5_put(file, "b", 2, 2, (double[]){1, 1, 2, 2});
    h5_put(file, "q", 2, 2, Q);
    h5_put(file, "measured/b", 2, 2, (double[]){1, 1.5, 2, 2.5});
    h5_close(file);
    expect_table("t.h5 --outputs q", "b,a,q\n" Q_ROWS);
    expect_table("t.h5 --inputs measured/b,a --outputs q | sed -n 3p", "1.5,7,107\n");
}

Test(axes, an_output_of_one_input_is_not_taken_for_its_axis) {
    const hid_t file = create_z();
    h5_put(file, "g", 2, 3, (double[]){8, 8, 8, 9, 9, 9});
    h5_close(file);
    follow_suggestion("t.h5", "any of 'g', 'x'");
    expect_table("t.h5 --outputs z,g | sed -n 5p", "2,10,210,9\n");
}

Test(axes, attributes_and_groups) {
    const hid_t file = h5_create();
    static const char *const paths[] = {"O2/Array/rho", "N2/Array/rho"};
    for (size_t i = 0; i < 2; i++) {
        h5_put(file, paths[i], 2, 3, Z);
        h5_numbers(file, paths[i], "Dimension", 2, (double[]){2, 3});
        h5_numbers(file, paths[i], "y", 3, Y);
    }
    h5_put(file, "O2/x", 2, 0, X);
    h5_put(file, "N2/x", 2, 0, W);
    h5_close(file);
    expect_table("t.h5 --outputs O2/Array/rho", "x,y,rho\n" Z_ROWS);
    expect_table("t.h5 --inputs O2/x,y --outputs O2.Array.rho", "x,y,rho\n" Z_ROWS);
    expect_refusal("t.h5 --outputs rho", "give its whole path");
    expect_refusal("t.h5 --outputs O2/Array/rho,N2/Array/rho", "lie on different grids");
    cr_expect(strstr(follow_suggestion("t.h5", "the values could be"), "\n7,50,250\n"));
}

Test(axes, flat_values_need_their_order) {
    enum { SLOW = 7, FAST = 11 };
    double slow[SLOW], fast[FAST], values[SLOW * FAST];
    for (int k = 0; k < SLOW * FAST; k++)
        values[k] = 100 * (slow[k / FAST] = (int)(k / FAST)) + (fast[k % FAST] = k % FAST);
    const hid_t file = h5_create();
    h5_put(file, "fast", FAST, 0, fast);
    h5_put(file, "slow", SLOW, 0, slow);
    h5_put(file, "v", SLOW * FAST, 0, values);
    h5_close(file);
    cr_expect(strstr(follow_suggestion("t.h5 --outputs v", "a flat grid"), "\n3,9,309\n"));
    expect_table("t.h5 --inputs slow,fast | tail -n 1", "6,10,610\n");
    expect_table("t.h5 --inputs s,fast --axis s=0:3 --outputs v | tail -n 1", "3,10,610\n");
    expect_outcome(run(SUPN "table t.h5 --inputs fast,slow"), 0, "in the order slow,fast");
    expect_refusal("t.h5 --inputs slow --outputs v", "a grid of 7 nodes, but 'v' has 77");
}

Test(axes, missing_axes_are_asked_for) {
    const hid_t file = h5_create();
    h5_put(file, "z", 2, 3, Z);
    h5_close(file);
    write_file("y.txt", "10\n20\n50\n");
    cr_expect(strstr(follow_suggestion("t.h5", "has no axis"), "\n2,3,250\n"));
    expect_table("t.h5 --axis x=1:2 --axis y=@y.txt", "x,y,z\n" Z_ROWS);
    expect_table("t.h5 --matrix 0", "z_1,z_2,z_3\n110,120,150\n210,220,250\n");
    expect_table("t.h5 --matrix 1", "z_1,z_2,z_3\n210,120,220\n210,150,250\n");
    expect_outcome(run(SUPN "table t.h5 --axis x=1:"), 2, "--axis takes NAME=LO:HI");
    expect_outcome(run(SUPN "table t.h5 --axis x=0:1:log"), 2, "must be above zero");
}

Test(axes, points_and_stacked_outputs) {
    hid_t file = h5_create();
    h5_put(file, "X", 3, 2, (double[]){1, 9, 3, 2, 2, 4});
    h5_put(file, "y", 3, 0, Y);
    h5_close(file);
    expect_table("t.h5 --inputs X --outputs y", "X_1,X_2,y\n1,9,10\n3,2,20\n2,4,50\n");
    expect_table("t.h5 --inputs X_2 --outputs y", "X_2,y\n9,10\n2,20\n4,50\n");
    file = h5_create();
    h5_put(file, "x", 2, 0, X);
    h5_put(file, "w", 2, 0, W);
    h5_put_as(file, "v", H5T_STD_I16BE, H5P_DEFAULT, (hsize_t[]){2, 2, 3},
              (double[]){1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, -12});
    h5_close(file);
    const command_result result = run(SUPN "table t.h5 --inputs x,w");
    expect_outcome(result, 0, "is read as 3 outputs");
    cr_expect_str_eq(result.out,
                     "x,w,v_1,v_2,v_3\n1,5,1,2,3\n1,7,4,5,6\n2,5,7,8,9\n2,7,10,11,-12\n");
}
