#include "files.h"

#include <netcdf.h>

TestSuite(netcdf, .init = scratch_enter, .fini = scratch_leave);

#define OK(call) cr_assert_eq(call, NC_NOERR)

static const int modes[] = {NC_CLOBBER, NC_64BIT_OFFSET, NC_64BIT_DATA, NC_NETCDF4};

/* q(time, x, w) is packed, and its second value is missing. t(w, x) is its transpose, of which the
   last row was never written. Only the names of the dimensions tell x from w. */
static void write_grid(int mode) {
    int file, time, x, w, edge, v[6];
    OK(nc_create("t.nc", mode, &file));
    OK(nc_def_dim(file, "time", NC_UNLIMITED, &time));
    OK(nc_def_dim(file, "w", 2, &w));
    OK(nc_def_dim(file, "x", 2, &x));
    OK(nc_def_dim(file, "edge", 2, &edge));
    OK(nc_def_var(file, "w", NC_INT, 1, &w, &v[0]));
    OK(nc_def_var(file, "x", NC_FLOAT, 1, &x, &v[1]));
    OK(nc_def_var(file, "q", NC_SHORT, 3, (int[]){time, x, w}, &v[2]));
    OK(nc_def_var(file, "t", NC_FLOAT, 2, (int[]){w, x}, &v[3]));
    OK(nc_def_var(file, "edges", NC_DOUBLE, 2, (int[]){x, edge}, &v[4]));
    OK(nc_def_var(file, "log_x", NC_DOUBLE, 1, &x, &v[5]));
    OK(nc_put_att_text(file, v[1], "bounds", 5, "edges"));
    OK(nc_put_att_text(file, v[1], "units", 5, "m <s>"));
    OK(nc_put_att_text(file, v[2], "units", 4, "K */"));
    OK(nc_put_att_double(file, v[2], "scale_factor", NC_DOUBLE, 1, (double[]){0.5}));
    OK(nc_put_att_double(file, v[2], "add_offset", NC_DOUBLE, 1, (double[]){100}));
    OK(nc_put_att_short(file, v[2], "_FillValue", NC_SHORT, 1, (short[]){-99}));
    OK(nc_put_att_double(file, v[3], "missing_value", NC_DOUBLE, 1, (double[]){1e20}));
    OK(nc_enddef(file));
    OK(nc_put_var_double(file, v[0], W));
    OK(nc_put_var_double(file, v[1], X));
    OK(nc_put_vara_short(file, v[2], (size_t[]){0, 0, 0}, (size_t[]){1, 2, 2},
                         (short[]){10, -99, 210, 214}));
    OK(nc_put_vara_double(file, v[3], (size_t[]){0, 0}, (size_t[]){1, 2}, (double[]){1e20, 205}));
    OK(nc_put_var_double(file, v[4], (double[]){0.5, 1.5, 1.5, 2.5}));
    OK(nc_put_var_double(file, v[5], (double[]){0, 0.25}));
    OK(nc_close(file));
}

Test(netcdf, coordinates_packing_and_fill_values) {
    for (size_t m = 0; m < SUPN_LENGTH(modes); m++) {
        write_grid(modes[m]);
        expect_table("t.nc", "x,w,q,t\n1,5,105,nan\n1,7,nan,nan\n2,5,205,205\n2,7,207,nan\n");
        expect_table("t.nc --inputs w,log_x --outputs q | tail -n 2", "5,0.25,205\n7,0.25,207\n");
        expect_refusal("t.nc --outputs q,edges", "does not lie on the grid of 'q'");
    }
}

Test(netcdf, a_file_cut_short_is_refused) {
    for (size_t m = 0; m < SUPN_LENGTH(modes); m++) {
        write_grid(modes[m]);
        run_ok("head -c -2 t.nc >end.nc && head -c 90 t.nc >head.nc");
        expect_refusal("end.nc", "cut short");
        expect_refusal("head.nc", "cut short");
    }
}

Test(netcdf, gzip_and_standard_input) {
    for (size_t m = 0; m < SUPN_LENGTH(modes); m += 3) {
        write_grid(modes[m]);
        cr_expect_str_eq(
            run_ok("mkdir -p tmp && gzip <t.nc | TMPDIR=tmp " SUPN "table - && ls tmp"),
            run_ok(SUPN "table t.nc"));
    }
}

/* Were the name handed to libnetcdf as it is, it would open the empty file that the URL names. */
Test(netcdf, a_name_like_a_url_is_a_path) {
    write_grid(NC_CLOBBER);
    run_ok("mkdir -p \"file:$PWD\" && mv t.nc \"file:$PWD\" && : >t.nc");
    expect_table("\"file://$PWD/t.nc\" | tail -n 1", "2,7,207,nan\n");
}

Test(netcdf, a_fit_needs_no_more_flags_and_keeps_the_units) {
    write_grid(NC_NETCDF4);
    const command_result fit =
        run(SUPN "fit t.nc --outputs q --family poly --degree 1 --threads 1 -o m.json");
    expect_outcome(fit, 0, "inputs:  x, w\noutputs: q\n");
    expect_outcome(fit, 0, "t.nc: q[0,0,1]: 'q' is missing");
    cr_expect(strstr(run_ok(SUPN "info m.json"), "units: x [m <s>], q [K */]\n"));
    cr_expect_str_eq(run_ok(SUPN "eval m.json t.nc | awk 'NR == 3 { printf \"%%.0f\", $1 }'"),
                     "107");
    run_ok(SUPN "compile m.json -o . && cc -c m.c && grep -F '[m <s>], from 1 to 2' m.h");
    run_ok(SUPN "compare m.json --data t.nc -o r.html && grep -F 'x [m &lt;s&gt;]' r.html");
}
