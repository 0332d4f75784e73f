#include "files.h"

#include <matio.h>

TestSuite(matlab, .init = scratch_enter, .fini = scratch_leave);

static const struct {
    enum mat_ft version;
    enum matio_compression compression;
} kinds[] = {{MAT_FT_MAT5, MAT_COMPRESSION_NONE},
             {MAT_FT_MAT5, MAT_COMPRESSION_ZLIB},
             {MAT_FT_MAT73, MAT_COMPRESSION_NONE}};

static matvar_t *matrix(const char *name, size_t rows, size_t columns, const double *values) {
    return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){rows, columns},
                         (void *)values, 0);
}

static matvar_t *container(const char *name, enum matio_classes class, matvar_t **parts) {
    const bool cells = class == MAT_C_CELL;
    return Mat_VarCreate(name, class, cells ? MAT_T_CELL : MAT_T_STRUCT, 2,
                         (size_t[]){1, cells ? 2 : 1}, parts, 0);
}

/* Takes over the variables, which end with NULL. */
static void save(size_t kind, matvar_t **variables) {
    mat_t *file = Mat_CreateVer("t.mat", NULL, kinds[kind].version);
    cr_assert(file);
    for (; *variables; variables++) {
        cr_assert_eq(Mat_VarWrite(file, *variables, kinds[kind].compression), 0);
        Mat_VarFree(*variables);
    }
    Mat_Close(file);
}

/* map.breaks = {x, y}, map.z and a remark. */
static void save_struct(size_t kind) {
    matvar_t *axes[] = {matrix(NULL, 1, 2, X), matrix(NULL, 3, 1, Y)};
    matvar_t *fields[] = {
        container("breaks", MAT_C_CELL, axes),
        Mat_VarCreate("z", MAT_C_INT16, MAT_T_INT16, 2, (size_t[]){2, 3},
                      (int16_t[]){110, 210, 120, 220, 150, 250}, 0),
        Mat_VarCreate("remark", MAT_C_CHAR, MAT_T_UINT8, 2, (size_t[]){1, 3}, "abc", 0), NULL};
    save(kind, (matvar_t *[]){container("map", MAT_C_STRUCT, fields), NULL});
}

Test(matlab, structs_and_cells) {
    for (size_t k = 0; k < SUPN_LENGTH(kinds); k++) {
        save_struct(k);
        expect_table("t.mat", "map/breaks/1,map/breaks/2,z\n" Z_ROWS);
        expect_refusal("t.mat --outputs map.remark", "holds text");
        expect_outcome(run(SUPN "fit t.mat --missing 120 --family poly --degree 1 --threads 1"), 0,
                       "t.mat: map/z(1,2): 'z' is missing");
    }
}

Test(matlab, a_square_grid_goes_by_its_indices_and_says_so) {
    for (size_t k = 0; k < SUPN_LENGTH(kinds); k += 2) {
        mat_complex_split_t q = {(double[]){105, 205, 107, 207}, (double[]){1, 2, 3, 4}};
        save(k, (matvar_t *[]){matrix("x", 1, 2, X), matrix("w", 1, 2, W),
                               Mat_VarCreate("q", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){2, 2},
                                             &q, MAT_F_COMPLEX),
                               NULL});
        expect_refusal("t.mat", "of one length");
        const command_result result = run(SUPN "table t.mat --inputs x,w --outputs q");
        expect_outcome(result, 0, "'x' is taken to run down the first index");
        cr_expect_str_eq(result.out,
                         "x,w,q.real,q.imag\n1,5,105,1\n1,7,107,3\n2,5,205,2\n2,7,207,4\n");
    }
}

Test(matlab, damage_is_refused) {
    for (size_t k = 0; k < SUPN_LENGTH(kinds); k++) {
        save_struct(k);
        run_ok("head -c -9 t.mat >short.mat");
        expect_refusal("short.mat", "cut short");
    }
    save_struct(1); /* its last bytes are the checksum */
    run_ok("head -c -4 t.mat >sum.mat && printf 1234 >>sum.mat");
    expect_refusal("sum.mat", "damaged");
    save(0, (matvar_t *[]){matrix("z", 2, 3, Z), NULL}); /* its first dimension is at byte 160 */
    run_ok("printf '\\377\\377\\377' | dd of=t.mat bs=1 seek=160 conv=notrunc");
    expect_refusal("t.mat --matrix 0", "damaged");
}
