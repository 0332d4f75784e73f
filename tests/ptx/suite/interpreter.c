/* The interpreter must be right, and must object, before anything can be judged on it. */
#include "mixture.h"
#include "ptx.h"
#include "support.h"

#include <string.h>

static ptx_device *device;

static void begin(void) {
    scratch_enter();
    ASSERT_OK(ptx_device_create(&device, &error));
}

static void end(void) {
    ptx_device_destroy(device);
    scratch_leave();
}

TestSuite(interpreter, .init = begin, .fini = end);

static ptx_address allocate(size_t size) {
    ptx_address address;
    ASSERT_OK(ptx_allocate(device, size, &address, &error));
    return address;
}

/* Runs statements, which stand on line 2, with %a holding `memory`. Gives the error, or "". */
static const char *attempt(const char *statements, ptx_address memory) {
    const char *text = format(".visible .func f(.param .b64 p) { .reg .b64 %%a, %%r<4>; "
                              ".local .b8 frame[16]; ld.param.u64 %%a, [p];\n%s ret; }",
                              statements);
    supn_error error = {""};
    ptx_module *module;
    supn_status status = ptx_load(device, text, &module, &error);
    if (status == SUPN_OK)
        status = ptx_call(ptx_find(module, "f"), (void *[]){&memory}, NULL, &error);
    cr_assert_eq(status != SUPN_OK, error.message[0] != '\0');
    return format("%s", error.message);
}

/* (1 + e)(1 - e) - 1 is -e^2 when fused, and 0 when not. */
Test(interpreter, fma_rounds_once) {
    const ptx_address memory = allocate(24);
    cr_assert_str_empty(attempt(
        "fma.rn.f64 %r0, 0d3FF0000000000001, 0d3FEFFFFFFFFFFFFE, 0dBFF0000000000000;"
        "mul.rn.f64 %r1, 0d3FF0000000000001, 0d3FEFFFFFFFFFFFFE;"
        "add.rn.f64 %r1, %r1, 0dBFF0000000000000; st.v2.f64 [%a], {%r0, %r1};"
        "fma.rn.f32 %r2, 0f3F800001, 0f3F7FFFFE, 0fBF800000; st.f32 [%a+16], %r2;"
        /* (1 + 2^-12)^2 + 2^-100 lies just above a tie, which a detour through f64 would hit. */
        "fma.rn.f32 %r2, 0f3F800800, 0f3F800800, 0f0D800000; st.f32 [%a+20], %r2;",
        memory));
    const double *wide = ptx_map(device, memory, 16);
    const float *narrow = ptx_map(device, memory + 16, 8);
    cr_assert(wide[0] == -0x1p-104 && wide[1] == 0);
    cr_assert(narrow[0] == -0x1p-46F && narrow[1] == 1 + 0x1p-11F + 0x1p-23F);
}

Test(interpreter, faults_are_located) {
    static const char *const faults[][2] = {
        {"sin.approx.f32 %r0, %r1;", "unknown instruction 'sin.approx.f32'"},
        {"add.rz.f64 %r0, %r1, %r2;", "unknown instruction"},
        {"fma.rn.ftz.f32 %r0, %r1, %r2, %r3;", "unknown instruction"},
        {"div.f64 %r0, %r1, %r2;", "unknown instruction"},
        {"ld.shared.f64 %r0, [%a];", "unknown instruction"},
        {"mov.b64 %r4, 0;", "undeclared name '%r4'"},
        {"bra nowhere;", "undeclared name 'nowhere'"},
        {"call.uni __nv_exp, ();", "undeclared function"},
        {"add.s64 %r0, %r1;", "unexpected ';'"},
        {"st.f64 [%a+16], %r0;", "out of bounds"},
        {"ld.f64 %r0, [%a+-8];", "out of bounds"},
        {"ld.v4.f64 {%r0, %r1, %r2, %r3}, [%a];", "out of bounds"},
        {"ld.f64 %r0, [0];", "out of bounds"},
        {"st.local.f64 [frame+16], %r0;", "out of bounds"},
        {"ld.param.u32 %r0, [p+8];", "out of bounds"},
        {"ld.f64 %r0, [%a+4];", "misaligned"},
        {"ld.global.f64 %r0, [frame];", "another state space"},
        {"rem.u32 %r0, 1, 0;", "division by zero"},
        {"call f, (p);", "recursive"},
        {"trap;", "trap"},
    };
    const ptx_address memory = allocate(16);
    allocate(16); /* a neighbour for an overrun to land in */
    for (size_t k = 0; k < SUPN_LENGTH(faults); k++) {
        const char *message = attempt(faults[k][0], memory);
        cr_expect(strstr(message, "line 2: ") && strstr(message, faults[k][1]), "%s gave '%s'",
                  faults[k][0], message);
    }
    cr_assert_str_empty(attempt("st.f64 [%a+8], %r0;", memory));
    ASSERT_OK(ptx_free(device, memory, &error));
    cr_assert(strstr(attempt("st.f64 [%a+8], %r0;", memory), "out of bounds"));
    cr_assert_neq(ptx_free(device, memory, NULL), SUPN_OK);
}

static ptx_function *compile(const char *source, const char *name) {
    write_file("k.cu", source);
    const char *text = run_ok("clang -x cuda --cuda-device-only --cuda-gpu-arch=sm_75 -nogpuinc "
                              "-nogpulib --cuda-path=. -ffreestanding -ffp-contract=off -O2 -w -S "
                              "-I'" SOURCE_DIR "/tests/ptx/suite' k.cu -o -");
    ptx_module *module;
    ASSERT_OK(ptx_load(device, text, &module, &error));
    return ptx_find(module, name);
}

Test(interpreter, agrees_with_the_host) {
    ptx_function *f = compile("#pragma clang force_cuda_host_device begin\n"
                              "#include \"mixture.h\"\n"
                              "extern \"C\" void f(int64_t a, int32_t b, double x, double y,\n"
                              "    int64_t *n, double *r) { mixture(a, b, x, y, n, r); }\n"
                              "#pragma clang force_cuda_host_device end\n",
                              "f");
    int64_t n[MIXTURE_RESULTS];
    double r[MIXTURE_RESULTS];
    ptx_address device_n = allocate(sizeof n), device_r = allocate(sizeof r);
    const int64_t *found_n = ptx_map(device, device_n, sizeof n);
    const double *found_r = ptx_map(device, device_r, sizeof r);
    supn_random random = {1};
    for (int trial = 0; trial < 2000; trial++) {
        int64_t a = (int64_t)supn_random_next(&random) >> trial % 61;
        int32_t b = (int32_t)(supn_random_next(&random) >> (33 + trial % 30)) | 1;
        double x = supn_random_uniform(&random, -100, 100);
        double y = supn_random_uniform(&random, -100, 100);
        mixture(a, b, x, y, n, r);
        ASSERT_OK(ptx_call(f, (void *[]){&a, &b, &x, &y, &device_n, &device_r}, NULL, &error));
        for (int k = 0; k < MIXTURE_RESULTS; k++)
            if (found_n[k] != n[k] || found_r[k] != r[k])
                cr_assert_fail("trial %d, result %d", trial, k);
    }
}

Test(interpreter, grid_visits_each_cell_once) {
    ptx_function *kernel = compile(
        "#define R(name) __nvvm_read_ptx_sreg_##name()\n"
        "#define EACH(i, n, x) for (int i = R(ctaid_##x) * R(ntid_##x) + R(tid_##x); i < n; "
        "i += R(nctaid_##x) * R(ntid_##x))\n"
        "extern \"C\" __attribute__((global)) void k(int rows, int columns, double *a) {\n"
        "    EACH(i, rows, y) EACH(j, columns, x) a[i * columns + j] += 100 * i + j + 1; }\n",
        "k");
    int rows = 13, columns = 29;
    const size_t size = sizeof(double) * rows * columns;
    ptx_address memory = allocate(size);
    double *a = memset(ptx_map(device, memory, size), 0, size);
    void *arguments[] = {&rows, &columns, &memory};
    const unsigned grid[] = {2, 3, 1}, block[] = {8, 2, 1}, too_large[] = {64, 32, 1};
    ASSERT_OK(ptx_launch(kernel, grid, block, arguments, &error));
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            cr_assert_eq(a[i * columns + j], 100 * i + j + 1);
    cr_assert_eq(ptx_launch(kernel, grid, too_large, arguments, NULL), SUPN_ERROR_ARGUMENT);
    rows++;
    cr_assert_eq(ptx_launch(kernel, grid, block, arguments, NULL), SUPN_ERROR_INPUT);
}
