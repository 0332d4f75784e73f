/* Files as solvers and plotting programs write them. */
#include "cases.h"

#include <stdio.h>

TestSuite(table_solvers, .init = scratch_enter, .fini = scratch_leave);

Test(table_solvers, columns_that_touch) {
    static const text_case cases[] = {
        {"#  a  E\n   5.000 -99.240\n   5.800-100.200\n   5.900-100.300\n",
         "a|E: 5 -99.24; 5.8 -100.2; 5.9 -100.3", NULL},
        {"a b E\n 3.59 0.39-118.40\n 6.20 0.34-119.13\n",
         "a|b|E: 3.59 0.39 -118.4; 6.2 0.34 -119.13", NULL},
        {" 0.39 3.59-128\n 0.34 6.20-149\n", ": 0.39 3.59 -128; 0.34 6.2 -149",
         "t:1: a minus sign within a cell"},
        {" 0.39 3.59 -28\n 0.34 6.20-149\n", ": 0.39 3.59 -28; 0.34 6.2 -149", NULL},
        {"a b\n 0.39 3.59-128\n 0.34 6.20-149\n", "a|b: 0.39 3.59e-128; 0.34 6.2e-149", NULL},
        {" 0.10E+01 0.35-128\n 0.20E+01 0.62-149\n", ": 1 3.5e-129; 2 6.2e-150", NULL},
        {" 0.10E+01-0.35-128-0.50E+00\n 0.20E+01 0.62E-99 0.50E+00\n",
         ": 1 -3.5e-129 -0.5; 2 6.2e-100 0.5", NULL},
        {"   1.500  20.000\n   2.5003000.000\n   3.500********\n", ": 1.5 20; 2.5 3000; 3.5 nan",
         NULL},
        {"    1    2\n    312345\n    5    6\n", ": 1 2; 3 12345; 5 6", NULL},
        {"1.5 2\n2.25-3.125\n4 5\n", ": 1.5 2; 2.25 -3.125; 4 5", NULL},
        {"bin n\n1.5-2.5 3\n2.5-3.5 4\n", "$bin|n: nan 3; nan 4", NULL},
        {"2024-01-31 1.5\n2024-02-01 2.5\n", ": nan 1.5; nan 2.5", NULL},
        {" 1.0 2.0 3.0\n 1.0     3.0\n 1.0 2.0 3.0\n", NULL, "t:2: 2 cells"},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_solvers, columns_that_touch_only_far_down) {
    FILE *file = fopen("t", "w");
    cr_assert(file);
    for (int i = 0; i < 3000; i++)
        fprintf(file, "%8.3f%8.3f%4d\n", i / 8.0, i * 0.375, -i / 25);
    cr_assert(fclose(file) == 0);
    check_file(
        (text_case){"a long file", ": 0 0 0; 0.125 0.375 0;...; 374.875 1124.625 -119", NULL});
}

Test(table_solvers, openfoam) {
    static const text_case cases[] = {
        {"# CofR : (0 0 0)\n# Time \t(f_x f_y f_z)\n0.1 \t(1 2 3)\n0.2 \t(4 5 6)\n",
         "Time|f_x|f_y|f_z: 0.1 1 2 3; 0.2 4 5 6", NULL},
        {"# Time forces(p v)\n1 ((1 2 3) (4 5 6))\n",
         "Time|forces_p_x|forces_p_y|forces_p_z|forces_v_x|forces_v_y|forces_v_z: 1 1 2 3 4 5 6",
         NULL},
        {"# Time U p\n1 (1 2 3) 4\n", "Time|U_x|U_y|U_z|p: 1 1 2 3 4", NULL},
        {"# Probe 0 (1 2 0)\n# Probe 0\n# Time\n1 (7 8 9)\n",
         "Time|probe0_x|probe0_y|probe0_z: 1 7 8 9", NULL},
        {"# Probe 0 1 2\n# Time 0 1 2\n1 7 8 9\n2 8 9 10\n3 9 10 11\n", ": 1 7 8 9;...", NULL},
        {"(\n  (0 1.5)\n  (1 2.5)\n);\n", ": 0 1.5; 1 2.5", NULL},
    };
    check(cases, SUPN_LENGTH(cases));
}

Test(table_solvers, fluent) {
    static const text_case cases[] = {
        {"\"a-rfile\"\n\"Time Step\" \"cd etc..\"\n(\"Time Step\" \"cd\")\n1 0.5\n"
         "(\"Time Step\" \"cd\")\n2 0.25\n",
         "Time Step|cd: 1 0.5; 2 0.25", NULL},
        {"(title \"P\")\n(labels \"Position\" \"P\")\n\n((xy/key/label \"wall\")\n0\t5\n1\t6\n)\n",
         "Position|P: 0 5; 1 6", NULL},
        {"(\"a\" \"b\")\n1 2\n(\"b\" \"a\")\n3 4\n", NULL, "t:3: these names differ"},
    };
    check(cases, SUPN_LENGTH(cases));
}

#define RUN(header, rows)                                                                          \
    "Per MPI rank memory allocation (min/avg/max) = 2 | 2 | 2 Mbytes\n" header "\n" rows           \
    "Loop time of 0.7 on 1 procs\n99.9% CPU use with 1 MPI tasks\nHistogram: 1 0 0 0 0 0 0 0 0 "   \
    "0\n"

Test(table_solvers, lammps) {
    static const text_case cases[] = {
        {"LAMMPS (2 Aug 2023)\npair_coeff 1 1 1.0 1.0 2.5\n" RUN("Step Temp", "0 1.5\n")
             RUN("  Step   Temp", "50 2.5\n"),
         "Step|Temp: 0 1.5; 50 2.5", "t:6: all of this LAMMPS log but"},
        {"1 by 1 by 1 grid\n4 4\n" RUN("Step Temp", "0 1.5\n"), "Step|Temp: 0 1.5", "LAMMPS log"},
        {RUN("Step Temp", "0 1.5\n") RUN("Step Press", "50 2.5\n"), NULL,
         "t:8: this run prints other columns than the one on line 2; read the earlier runs with "
         "--rows 1-7, or the later with --rows 7-"},
        {RUN("------ Step 0 ------", "TotEng = 1 Temp = 2\n"), NULL, "thermo_style multi"},
        {"1 2\n3 4\n99.9% CPU use with 1 task\n", ": 1 2; 3 4", "t:3: left out"},
    };
    check(cases, SUPN_LENGTH(cases));
    CHECK_WITH((.rows = "7-"), {cases[2].file, "Step|Press: 50 2.5", "LAMMPS log"});
}

Test(table_solvers, plotting_programs) {
    static const text_case cases[] = {
        {"# gmx\n@    title \"E\"\n@    xaxis  label \"Time (ps)\"\n@TYPE xy\n"
         "@ view 0.15, 0.15, 0.75, 0.85\n@ s0 legend \"Kinetic En.\"\n@ s1 legend \"P\"\n0 1 "
         "2\n&\n",
         "Time (ps)|Kinetic En.|P: 0 1 2", NULL},
        {"@ xaxis label \"r\"\n@ yaxis label \"g\"\n0 1\n&\n@target G0.S1\n0 2\n", "r|g: 0 1; 0 2",
         "t:6: a further set of points"},
        {"set xlabel 'T'\nset ylabel \"k\"\nset key 1, 2\nplot '-' using 1:2\n1 2\n3 4\ne\n",
         "T|k: 1 2; 3 4", NULL},
        {"$data << EOD\n# x y\n1 2\nEOD\nplot $data\n", "x|y: 1 2", NULL},
        {"#! FIELDS time d1\n0 1.5\n", "time|d1: 0 1.5", NULL},
        {"@type,y\n1,2\n", "@type|y: 1 2", NULL},
        {"set y\n1 2\n", "set|y: 1 2", NULL},
    };
    check(cases, SUPN_LENGTH(cases));
}

#define XY "VARIABLES = \"x\", \"y\"\n"

Test(table_solvers, tecplot) {
    static const char three[] = "x|y: 1 4; 2 5; 3 6";
    static const text_case cases[] = {
        {XY "ZONE I=3, DATAPACKING=BLOCK\n1 2\n3, 4 5\n6\n", three, NULL},
        {XY "ZONE I=2 F=BLOCK\n1 2 4 5\nZONE I=1\nF=POINT\n3 6\n", three, NULL},
        {XY "ZONE I=3, F=POINT\n1 4 2\n5 3 6\n", three, NULL},
        {XY "ZONE I=2, J=2, F=BLOCK\n1 2 3*7 2*8\n9\n", "x|y: 1 7; 2 8; 7 8; 7 9", NULL},
        {XY "ZONE I=2, F=POINT\n2*1.5\n1 2\n", "x|y: 1.5 1.5; 1 2", NULL},
        {XY "ZONE I=2, F=BLOCK\n 1.0E+00-2.0E+00 3.0E+00-4.0E-01\n", "x|y: 1 3; -2 -0.4", NULL},
        {XY "ZONE N=3, E=1, F=FEPOINT, ET=TRIANGLE\n1 4\n2 5\n3 6\n1 2 3\n", three, NULL},
        {XY
         "ZONE NODES=3, ELEMENTS=1, DATAPACKING=BLOCK\nZONETYPE=FETRIANGLE\n1 2 3\n4 5 6\n1 2 3\n"
         "GEOMETRY X=0, T=LINE\n1\n2\n0 0\n1 1\n",
         three, NULL},
        {XY "ZONE I=3\n1 4\n2 5\n3 6\n", three, "t:2: the zone's packing is not stated"},
        {XY "ZONE I=3\n1 2 3\n4 5 6\n", three, "is taken for BLOCK"},
        {XY "ZONE I=2, F=POINT\n1 4\n2 5\n3 6\n", three,
         "t:2: the zone states 2 points, but has 3"},
        {XY "ZONE T=\"M=0.2\"\n1 4\n2 5\nZONE T=\"M=0.4\"\n1 6\n2 7\n",
         "M|x|y: 0.2 1 4; 0.2 2 5; 0.4 1 6; 0.4 2 7", "becomes the first column"},
        {XY "ZONE I=5, F=POINT\n1 4\n2 5\n", NULL, "t:2: the zone states 5 points and has 2, so 3"},
        {XY "ZONE I=3, F=BLOCK\n1 2 3 4\n", NULL, "but 2 of them are missing"},
        {XY "ZONE I=2, F=BLOCK\n1 2 3 4\n5\n", NULL, "t:4: more values than the 2 points"},
        {XY "ZONE I=99999, J=99999, F=BLOCK\n999999999*0\n", NULL, "may have 33554432 values"},
        {XY "ZONE I=9999999, F=BLOCK\n19999998*0\n", NULL, "mostly repeats"},
        {XY "ZONE I=3, F=BLOCK, VARLOCATION=([2]=CELLCENTERED)\n1 2 3 4 5\n", NULL,
         "with VARLOCATION cannot be read"},
        {XY "ZONE\n1 2\nVARIABLES = \"y\", \"x\"\nZONE\n3 4\n", NULL,
         "t:4: these variables differ"},
    };
    check(cases, SUPN_LENGTH(cases));
}
