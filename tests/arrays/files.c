#include "files.h"

void expect_table(const char *arguments, const char *csv) {
    const command_result result = run(SUPN "table %s", arguments);
    cr_expect(result.status == 0 && !*result.err && strcmp(result.out, csv) == 0,
              "%s: wanted\n%sgot\n%s%s", arguments, csv, result.out, result.err);
}

void expect_refusal(const char *arguments, const char *cause) {
    const command_result result = run(SUPN "table %s", arguments);
    expect_outcome(result, 1, cause);
    cr_expect_str_empty(result.out);
}

const char *follow_suggestion(const char *arguments, const char *cause) {
    static const char lead[] = "For example: supn ";
    const command_result result = run(SUPN "table %s", arguments);
    expect_outcome(result, 1, cause);
    const char *command = strstr(result.err, lead);
    cr_assert(command, "%s", result.err);
    command += strlen(lead);
    return run_ok(SUPN "%.*s", (int)strlen(command) - 1, command);
}

hid_t h5_create(void) {
    return H5Fcreate("t.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
}

void h5_put_as(hid_t file, const char *path, hid_t type, hid_t properties, const hsize_t shape[3],
               const double *values) {
    const hid_t space = H5Screate_simple(1 + (shape[1] > 0) + (shape[2] > 0), shape, NULL);
    const hid_t links = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(links, 1);
    const hid_t dataset = H5Dcreate2(file, path, type, space, links, properties, H5P_DEFAULT);
    cr_assert(dataset >= 0);
    cr_assert(!values ||
              H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Dclose(dataset);
    H5Pclose(links);
    H5Sclose(space);
}

void h5_put(hid_t file, const char *path, hsize_t rows, hsize_t columns, const double *values) {
    h5_put_as(file, path, H5T_IEEE_F64LE, H5P_DEFAULT, (hsize_t[]){rows, columns, 0}, values);
}

static void attach(hid_t file, const char *path, const char *name, hid_t type, hsize_t count,
                   const void *values) {
    const hid_t space = H5Screate_simple(1, &count, NULL),
                object = H5Oopen(file, path, H5P_DEFAULT);
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    cr_assert(H5Awrite(attribute, type, values) >= 0);
    H5Aclose(attribute);
    H5Oclose(object);
    H5Sclose(space);
}

void h5_numbers(hid_t file, const char *path, const char *name, hsize_t count,
                const double *values) {
    attach(file, path, name, H5T_NATIVE_DOUBLE, count, values);
}

void h5_text(hid_t file, const char *path, const char *name, const char *text) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    attach(file, path, name, type, 1, &text);
    H5Tclose(type);
}

void h5_close(hid_t file) {
    cr_assert(H5Fclose(file) >= 0);
}
